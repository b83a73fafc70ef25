"""Mathematica. A matrix is a list of lists, and assigning it copies it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from tropsolve.readers.scripts import arithmetic, shaping
from tropsolve.readers.scripts.indexing import ALL, Indexing
from tropsolve.readers.scripts.language import Builtin, Language
from tropsolve.readers.scripts.languages.mathematica.parser import parse
from tropsolve.readers.scripts.nested_lists import as_lists, items_of, on_lists, on_numbers, product, transposed
from tropsolve.readers.scripts.values import INFINITY, Foreign, Items, NotFollowed, Value, check_size, is_array, known


class _Parts(Indexing):
    def indices(self, subscript: Value, extent: int) -> Sequence[int]:
        """The indices that a subscript selects. A negative one counts from the end."""
        if type(subscript) is int and subscript < 0:
            subscript += extent + 1
        return super().indices(subscript, extent)


@dataclass(frozen=True)
class _Rule(Foreign):
    old: Value
    new: Value


def _replace_all(value: Value, rules: Value) -> Value:
    listed = items_of(rules) if is_array(rules) else [rules]
    if not all(isinstance(rule, _Rule) and not is_array(rule.old) and not is_array(rule.new) for rule in listed):
        raise NotFollowed("only rules from a number or a name to another are followed")
    if not is_array(value):
        return _replaced(value, listed)
    rows = items_of(value)
    check_size(sum(len(items_of(row)) if is_array(row) else 1 for row in rows), len(listed))
    return Items([_replaced_row(row, listed) for row in rows])


def _replaced_row(row: Value, rules: Sequence[_Rule]) -> Value:
    return Items([_replaced(entry, rules) for entry in items_of(row)]) if is_array(row) else _replaced(row, rules)


def _replaced(entry: Value, rules: Sequence[_Rule]) -> Value:
    if is_array(known(entry)):
        raise NotFollowed("a matrix has two levels of brackets, and this has more")
    for rule in rules:
        if entry == rule.old:
            if type(entry) is not type(rule.old):
                raise NotFollowed("a rule tells an exact number from a real one, which is not followed")
            return rule.new
    # ±∞ is DirectedInfinity[±1], and a rule reaches inside it.
    if isinstance(entry, float) and any(rule.old == (1 if entry > 0 else -1) for rule in rules):
        raise NotFollowed("a rule for 1 or -1 also changes an infinity")
    return entry


def _span(start: Value, stop: Value) -> slice:
    first, last = shaping.whole(start), shaping.whole(stop)
    if first == 0 or last == 0:
        raise NotFollowed("a span starts or ends at 0")
    if last < 0:
        return slice(first - 1 if first > 0 else first, last + 1 or None)
    return slice(first - 1 if first > 0 else first, last)


def _range(*bounds: Value) -> Items:
    if not 1 <= len(bounds) <= 3 or any(map(is_array, bounds)):
        raise NotFollowed("this range is not followed")
    return Items(shaping.inclusive_range(1, bounds[0]) if len(bounds) == 1 else shaping.inclusive_range(*bounds))


def _iterator(*bounds: Value) -> Value:
    """The values of an iterator, from what follows the variable in {i, n}, {i, a, b}, {i, a, b, step} or {i, list}."""
    return bounds[0] if len(bounds) == 1 and is_array(bounds[0]) else _range(*bounds)


def _join(*lists: Value) -> Items:
    check_size(sum(len(items_of(each)) for each in lists))
    return Items([item for each in lists for item in items_of(each)])


def _flat(value: Value) -> Items:
    return Items([shaping.as_entry(item) for item in items_of(value)])


def _quotient(left: Value, right: Value) -> Value:
    """The exact quotient, which for two integers is an integer where it can be."""
    quotient = arithmetic.over(left, right)
    is_whole = isinstance(quotient, Fraction) and quotient.denominator == 1
    return int(quotient) if is_whole and type(left) is int and type(right) is int else quotient


_FUNCTIONS: dict[str, Builtin] = {
    **dict.fromkeys(["MatrixForm", "TableForm", "Grid", "TraditionalForm", "Normal"], lambda value: value),
    "List": lambda *items: Items(list(items)),
    "Transpose": transposed,
    "ConstantArray": lambda entry, shape: as_lists(shaping.filled(shaping.as_matrix(shape).entries, entry)),
    "IdentityMatrix": lambda size: as_lists(shaping.identity(size, size)),
    "DiagonalMatrix": lambda diagonal: as_lists(shaping.diagonal_matrix(items_of(diagonal))),
    "Partition": lambda entries, width: as_lists(shaping.reshaped(_flat(entries), [-1, width], column_major=False)),
    "Flatten": lambda value: Items(shaping.as_matrix(value).entries),
    "Join": _join,
    "Append": lambda items, item: _join(items, Items([item])),
    "Length": lambda value: len(items_of(value)),
    "Dimensions": lambda value: Items(list(shaping.as_matrix(value).shape)),
    "Range": _range,
    "Span": _span,
    "Max": on_numbers(arithmetic.larger),
    "Min": on_numbers(arithmetic.smaller),
    "ReplaceAll": _replace_all,
    # The parser writes these two.
    "iterator": _iterator,
    "min-plus": lambda value: shaping.declared(value, "minplus"),
}

LANGUAGE = Language(
    name="Mathematica",
    parse=parse,
    indexing=_Parts(),
    copies=True,
    binary={
        **{operator: on_numbers(compare) for operator, compare in arithmetic.SCALAR_COMPARISONS.items()},
        "+": on_lists(arithmetic.plus),
        "-": on_lists(arithmetic.minus),
        "*": on_lists(arithmetic.times),
        "/": on_lists(_quotient),
        "^": on_lists(arithmetic.to_the),
        ".": product,
        "->": _Rule,
        "/.": _replace_all,
    },
    unary={
        "-": lambda value: as_lists(arithmetic.negative(value)),
        "+": lambda value: value,
        "!": arithmetic.logical_not,
    },
    constants={"Infinity": INFINITY, "True": True, "False": False, "All": ALL},
    functions=_FUNCTIONS,
    fresh=("Print",),
    dangerous=("Get", "ToExpression", "ReleaseHold", "NotebookEvaluate"),
    products=(".", "⊗"),
    sums=("+", "⊕"),
    solvers={"LinearSolve": "="},
)
