"""The relations and bounds of a JSON system. The keys of a record are in lower case."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from tropsolve.errors import InputError
from tropsolve.io.limit_lines import as_limit
from tropsolve.io.relations import parse_relation
from tropsolve.semirings.numerals import Exact
from tropsolve.semirings.tokens import parse_value
from tropsolve.solving.system import EQUALS, Bounds

RELATION_KEYS = ("relation", "relations")
BOUND_KEYS = ("lower", "upper", "bounds", "b_lower")


def relations_in(record: dict[str, Any]) -> Sequence[str]:
    keys = [key for key in RELATION_KEYS if record.get(key) is not None]
    if not keys:
        return EQUALS
    if len(keys) > 1:
        raise InputError('there are both "relation" and "relations"; keep one')
    value = record[keys[0]]
    try:
        if isinstance(value, list):
            return [parse_relation(str(relation)) for relation in value]
        return parse_relation(str(value))
    except InputError as error:
        raise InputError(f'"{keys[0]}": {error}') from None


def bounds_in(record: dict[str, Any], unknowns: int) -> Bounds:
    lower, upper = record.get("lower"), record.get("upper")
    if record.get("bounds") is not None:
        if lower is not None or upper is not None:
            raise InputError('there are "bounds" and also "lower" or "upper"; keep one form')
        lower, upper = _two_sides(record["bounds"])
    return Bounds(_side(lower, "lower", unknowns), _side(upper, "upper", unknowns))


def low_ends_in(record: dict[str, Any], rows: int) -> tuple[Exact | None, ...] | None:
    return _side(record.get("b_lower"), "b_lower", rows)


def _two_sides(bounds: Any) -> tuple[Any, Any]:
    """The lower and the upper bounds, from an object, from the pair [lower, upper], or from a pair for each unknown."""
    if isinstance(bounds, dict) and set(bounds) <= {"lower", "upper"}:
        return bounds.get("lower"), bounds.get("upper")
    if isinstance(bounds, list):
        are_pairs = all(isinstance(pair, list) and len(pair) == 2 for pair in bounds)
        # Two pairs could be read in either way.
        if are_pairs and len(bounds) != 2:
            return [pair[0] for pair in bounds], [pair[1] for pair in bounds]
        if not are_pairs and len(bounds) == 2:
            return bounds[0], bounds[1]
    raise InputError('it is unclear which of "bounds" are which; write {"lower": […], "upper": […]}')


def _side(value: Any, side: str, count: int) -> tuple[Exact | None, ...] | None:
    """The bounds of one side, from a list or from a single number that holds for all `count`."""
    if value is None:
        return None
    try:
        if isinstance(value, list):
            return tuple(_bound(each, side) for each in value)
        return (_bound(value, side),) * count
    except InputError as error:
        raise InputError(f'"{side}": {error}') from None


def _bound(value: Any, side: str) -> Exact | None:
    if value is None:
        return None
    return as_limit(parse_value(value), side, value, "write null for no bound")
