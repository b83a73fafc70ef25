"""What the evaluator needs to know about a language.

To add a language:

1. Write `languages/NAME.py` (or a package) that exports `LANGUAGE`, and enter it in `READERS` in `__init__.py` and,
   with what tells it apart in pasted text, in `guessing.py`.
2. Its `parse` turns text into the nodes of `syntax.py`; `parsing.Parser` is a base for that. It never drops anything.
   An expression that is not followed becomes `Opaque`, a statement `Unfollowed`, and a block that may or may not run
   `Perhaps`. A syntax error is an `Unfollowed` too. Prompts are gone by then, and line numbers are kept.
3. Give the operators and functions their meaning, from `arithmetic.py` and `shaping.py` or as plain functions of the
   values in `values.py`. They are called with the script's arguments and keywords, and only if those fit the signature
   and are known (though an item of a list may be `Unknown`, and a name without a value comes as a `Symbol`). They
   raise `NotFollowed` when in doubt, and call `check_size` before making an array.

The evaluator does the rest. It follows the script's own functions and bounded loops. A function that is in none of
the tables gives an unknown result and, unless the language `copies`, makes its arguments unknown.

An undefined dotted name is looked up whole, so `np.inf` is a key of `constants` and `np.array` one of `functions`.
`import numpy as xp` is an `Assign` of `Constant(Symbol("np"))`. Undefined names that are tokens, such as `eps`, `inf`
and `oo`, have that meaning in every language.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from tropsolve.readers.scripts import arithmetic, shaping
from tropsolve.readers.scripts.indexing import Indexing
from tropsolve.readers.scripts.syntax import Node
from tropsolve.readers.scripts.values import Items, Value

Builtin: TypeAlias = Callable[..., Value]


@dataclass(frozen=True)
class Language:
    """The grammar and the rules of one language. In the tables of names, a method has a dot in front: ".append".

    Attributes:
        name: As a message calls it.
        parse: The function from text to statements.
        indexing: The rules for subscripts.
        copies: Whether assigning or passing an array copies it. Otherwise it makes an alias.
        binary: The meaning of each operator. One that is left out gives an unknown result.
        unary: The meaning of each prefix or postfix operator.
        parse_typed: The parser for text that comes from no script file, and may use our own notation.
        constants: The values of names that the script does not define.
        functions: The functions that are followed. A method is given its object first.
        attributes: Functions of an array, such as "T" or "shape".
        mutators: The functions and methods that change their first argument and no other, followed or not.
        harmless: The functions that are not followed and change nothing. A result may share entries with an argument.
        fresh: The harmless functions whose result shares nothing.
        trusted: The functions that change nothing to judge by their names alone. Relying on that gives a note.
        trusted_for_results: The functions that are trusted only where the result of the call is used.
        appliers: The functions that call another, which they are given, on the parts of an array, such as "map".
        dangerous: The functions that may change any variable, such as "eval" and "load".
        products: The operators and functions that may stand for ⊗ in a stated system.
        sums: The operators and functions that may stand for ⊕ in a stated system.
        solvers: The operators and functions that solve a system, given A and b. Each has its relation, or "star" for
            x = A ⊗ x ⊕ b.
        round_subscripts: Whether A(1, 2) is an entry, if A is a variable.
        sees_outer: Whether a function can read the variables around it.
        bare_calls: Whether an undefined name is a call without arguments, and alone in a statement may run a script.
        truth: Whether a value counts as true.
        elements: What a loop over a value runs through.
        make_range: The value of a `Range`, from its numbers.
        make_list: The value of a `ListOf` or a `Comprehension`, from its `Items`.
        concatenate: The value of a `Concatenation`, from its rows of values.
    """

    name: str
    parse: Callable[[str], Sequence[Node]]
    indexing: Indexing
    copies: bool
    binary: Mapping[str, arithmetic.Operation]
    unary: Mapping[str, Callable[[Value], Value]]
    parse_typed: Callable[[str], Sequence[Node]] | None = None
    constants: Mapping[str, Value] = field(default_factory=dict)
    functions: Mapping[str, Builtin] = field(default_factory=dict)
    attributes: Mapping[str, Callable[[Value], Value]] = field(default_factory=dict)
    mutators: Container[str] = ()
    harmless: Container[str] = ()
    fresh: Container[str] = ()
    trusted: Container[str] = ()
    trusted_for_results: Container[str] = ()
    appliers: Container[str] = ()
    dangerous: Container[str] = ()
    products: Container[str] = ("*",)
    sums: Container[str] = ("+",)
    solvers: Mapping[str, str] = field(default_factory=dict)
    round_subscripts: bool = False
    sees_outer: bool = True
    bare_calls: bool = False
    truth: Callable[[Value], bool] = arithmetic.truth
    elements: Callable[[Value], Sequence[Value]] = shaping.elements
    make_range: Callable[[list[Value]], Value] = Items
    make_list: Callable[[Items], Value] = lambda items: items
    concatenate: Callable[[Sequence[Sequence[Value]]], Value] = shaping.concatenated
