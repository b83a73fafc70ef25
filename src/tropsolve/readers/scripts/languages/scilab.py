"""Scilab and ScicosLab, with the max-plus type of the latter."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar

from tropsolve.readers.scripts import arithmetic, shaping, syntax
from tropsolve.readers.scripts.language import Builtin
from tropsolve.readers.scripts.languages import matlab
from tropsolve.readers.scripts.languages.matlab import functions, grammar, operations
from tropsolve.readers.scripts.languages.matlab.statements import Statements
from tropsolve.readers.scripts.parsing import token_pattern
from tropsolve.readers.scripts.syntax import Node
from tropsolve.readers.scripts.values import EPSILON, INFINITY, NAN, Matrix, NotFollowed, Tropical, Value

_HARMLESS = "clc clf disp format lines mode pause scf tic timer toc who whos xbasc xdel xgrid"


class _Parser(Statements):
    TOKENS = token_pattern(
        skip=r"//[^\n]*+|/\*(?:[^*]|\*(?!/))*+(?:\*/)?|\.\.++[ \t]*+(?://[^\n]*+)?\n",
        operators=grammar.OPERATORS + " <> $ .*.",
        string=r'"(?:[^"\n]|"")*+"',
        name=r"(?:[^\W\d]|[%#])[\w#]*+",
        number=r"(?:[0-9]++(?:\.(?!\.)[0-9]*+)?|\.[0-9]++)(?:[eEdD][-+]?[0-9]++)?",
    )
    BINARY: ClassVar[Mapping[str, int]] = {**Statements.BINARY, ".*.": Statements.BINARY["*"]}
    KEYWORDS = Statements.KEYWORDS | {"then", "select"}
    THEN = ("then", "do")
    PLAIN_ROW = re.compile(r"(?:[^\[\];\n/]++|/(?![/*]))*+")

    def operand(self) -> Node:
        line = self.line
        if self.accept("$"):
            return syntax.End(line)
        if self.accept("%eps"):
            return syntax.Opaque(line, "%eps is Scilab's machine precision (write -%inf for ε)")
        return super().operand()

    def plain_entry(self, word: str, line: int) -> Node | None:
        if word == "-%inf":
            return syntax.Constant(line, -INFINITY)
        if word in ("%0", "%1"):
            return syntax.Name(line, word)
        return None if "%" in word else super().plain_entry(word, line)

    def exponent(self) -> Node:
        """Parse an exponent. In Scilab 2^3^2 is 2^(3^2)."""
        exponent = super().exponent()
        if not self.at("^", "**"):
            return exponent
        line = self.line
        self.advance()
        if isinstance(exponent, syntax.Unary):
            return syntax.Opaque(line, "a tower of powers with a sign is not followed", [self.exponent()])
        with self.nested():
            return syntax.Binary(line, "^", exponent, self.exponent())


def _shape(sizes: tuple[Value, ...]) -> list[int]:
    """The shape that the arguments of `zeros` give. A single one is an array whose shape is taken: zeros(3) is 1×1."""
    if len(sizes) == 2:
        return functions.extents(sizes)
    if len(sizes) != 1:
        raise NotFollowed("only vectors and matrices are followed")
    return list(functions.numeric(sizes[0]).shape)


def _maker(diagonal: Value, elsewhere: Value, semiring: str | None = None) -> Builtin:
    def make(*sizes: Value) -> Value:
        if semiring is None and shaping.common_semiring(sizes):
            raise NotFollowed("this function of a max-plus matrix is not followed")
        height, width = _shape(sizes)
        return replace(shaping.identity(height, width, diagonal, elsewhere), semiring=semiring)

    return make


def _maxplus(value: Value) -> Value:
    """The value in max-plus. What a sparse matrix does not store becomes ε."""
    if isinstance(value, Matrix) and value.kind == "sparse" and value.semiring is None:
        value = arithmetic.mapped(lambda entry: EPSILON if entry == 0 else entry, value)
    return shaping.declared(value, "maxplus")


def _of_kind(kind: str) -> Builtin:
    return lambda value: replace(shaping.as_matrix(value), kind=kind)


def _plustimes(value: Value) -> Value:
    return arithmetic.mapped(lambda entry: -INFINITY if entry == EPSILON else entry, shaping.declared(value, None))


def _size(value: Value, axis: Value = None) -> Value:
    if axis == "*":
        return functions.numeric(value).size
    return functions.size(value, {"r": 1, "c": 2}.get(axis, axis) if isinstance(axis, str) else axis)


def _extreme(operation: arithmetic.Operation) -> Builtin:
    """Scilab's max or min: entry by entry for two matrices, and over all entries for one."""

    def extreme(first: Value, second: Value = None) -> Value:
        if second is not None:
            return arithmetic.entrywise(operation)(first, second)
        return functions.reduced(operation, functions.reshape(first, 1, -1))

    return extreme


LANGUAGE = replace(
    matlab.LANGUAGE,
    name="Scilab",
    parse=lambda text: _Parser(text).script(),
    parse_typed=lambda text: _Parser(text, is_typed=True).script(),
    binary={**operations.BINARY, ".*.": functions.COMMON["kron"]},
    constants={
        "%0": Tropical(EPSILON, "maxplus"),
        "%1": Tropical(0, "maxplus"),
        "%top": Tropical(INFINITY, "maxplus"),
        "%inf": INFINITY,
        "%nan": NAN,
        **dict.fromkeys(["%t", "%T"], True),
        **dict.fromkeys(["%f", "%F"], False),
    },
    functions={
        **functions.COMMON,
        "zeros": _maker(0, 0),
        "ones": _maker(1, 1),
        "eye": _maker(1, 0),
        "%zeros": _maker(EPSILON, EPSILON, "maxplus"),
        "%ones": _maker(0, 0, "maxplus"),
        "%eye": _maker(0, EPSILON, "maxplus"),
        "#": _maxplus,
        "maxplus": _maxplus,
        "plustimes": _plustimes,
        "sparse": _of_kind("sparse"),
        "full": _of_kind(""),
        "matrix": functions.reshape,
        "size": _size,
        "length": functions.FUNCTIONS["numel"],
        "max": _extreme(arithmetic.larger),
        "min": _extreme(arithmetic.smaller),
    },
    harmless=frozenset(_HARMLESS.split()),
    dangerous=("exec", "execstr", "load", "loadmatfile", "resume"),
    solvers={"\\": "=", "astarb": "star"},
    sees_outer=True,
)
