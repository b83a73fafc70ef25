"""The systems of a script: those that the names A and b suggest, and those that its statements put forward."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from tropsolve.readers.choosing import Found, Stated, systems_by_name
from tropsolve.readers.scripts.following.ledger import Ledger, Statement, Version

ROLES = ("A", "b")
_SOLVED = ("=", "<=", ">=", "balances", "surpasses", "star")

Sides = tuple[Found, Found]  # A and b


def systems_of(
    ledger: Ledger, arrays: Sequence[Found], found_for: Mapping[Version, Found], outside: Sequence[Found] = ()
) -> list[Stated]:
    """The systems of the script itself, or of one function.

    Args:
        ledger: The record of the script or the function.
        arrays: Its arrays that may be paired by their names.
        found_for: The array of each version that can be chosen, in any ledger.
        outside: For a function, the last A and b of the script.
    """
    named = _named_sides(arrays, outside)
    is_working_space = ledger.is_helper and not arrays
    statements = [] if is_working_space else ledger.statements
    systems = _systems(named, _statements_by_sides(named, statements, found_for))
    if not ledger.refusals:
        return systems

    # A condition that is no one-sided system refuses all. If there is no system, the first two arrays are refused.
    if not systems and len(arrays) > 1:
        systems = [_equation((arrays[0], arrays[1]))]
    return [replace(system, refusal=system.refusal or ledger.refusals[0]) for system in systems]


def _named_sides(arrays: Sequence[Found], outside: Sequence[Found]) -> list[Sides]:
    """The pairs that the names suggest. A function that sets only one of A and b takes the other from outside."""
    systems = systems_by_name(arrays)
    names = {found.name for found in arrays}
    if not systems and not names.isdisjoint(ROLES):
        missing = [found for found in outside if found.name not in names]
        systems = systems_by_name([*missing, *arrays])
    return [(system.matrix, system.right) for system in systems]


def _statements_by_sides(
    named: Sequence[Sides], statements: Sequence[Statement], found_for: Mapping[Version, Found]
) -> dict[Sides, list[Statement]]:
    """The statements about each pair of arrays. The `named` pairs come first, even if nothing is stated about them."""
    by_sides: dict[Sides, list[Statement]] = {sides: [] for sides in named}
    for statement in statements:
        if statement.matrix not in found_for or statement.right not in found_for:
            continue
        sides = (found_for[statement.matrix], found_for[statement.right])
        is_passed_over = bool(named) and sides not in by_sides and _is_working(statement, sides)
        if not is_passed_over:
            by_sides.setdefault(sides, []).append(statement)
    return by_sides


def _is_working(statement: Statement, sides: Sides) -> bool:
    """Whether a statement is a step of the script's own calculation: a check, or a system on unknown results."""
    return statement.is_check or any(found.name and found.shape is None for found in sides)


def _systems(named: Sequence[Sides], by_sides: Mapping[Sides, Sequence[Statement]]) -> list[Stated]:
    """A system for each relation that is stated about a pair, and an equation for a named pair that has none."""
    # A system stated with an expression, such as A' or b + 1, takes the place of a single one that is only suggested.
    has_expression = any(found.name is None for sides in by_sides for found in sides)
    is_superseded = has_expression and len(named) == 1

    systems = []
    for sides, statements in by_sides.items():
        deciding = _deciding(statements)
        if deciding:
            systems += [_stated(sides, statement, has_rivals=len(deciding) > 1) for statement in deciding]
        elif named and (statements or not is_superseded):
            systems.append(_equation(sides))
    return systems


def _deciding(statements: Sequence[Statement]) -> list[Statement]:
    """The first statement of each relation, in the order in which the relations are last stated.

    Checks of a given x count only if nothing else is stated, and then a check of equality goes before the others.
    """
    proper = [statement for statement in statements if not statement.is_check]
    checks = [statement for statement in statements if statement.is_check and statement.relation in _SOLVED]
    checks_of_equality = [statement for statement in checks if statement.relation == "="]
    counted = proper or checks_of_equality or checks
    by_relation = {statement.relation: statement for statement in reversed(counted)}
    return list(reversed(by_relation.values()))


def _equation(sides: Sides) -> Stated:
    matrix, right = sides
    return Stated(matrix, right, f"{matrix.title} and {right.title}")


def _stated(sides: Sides, statement: Statement, *, has_rivals: bool) -> Stated:
    """The system of a statement. If the same sides have other relations too, its title names this one."""
    system = _equation(sides)
    relation, place = statement.relation, statement.place
    if has_rivals:
        system = replace(system, title=f"{system.title}, with {relation} on {place}")
    if relation == "star":
        return replace(system, title=f"{place}, {system.title}", fixed_point=True)
    if relation not in _SOLVED:
        refusal = f"{place}: {relation} is not a relation of a one-sided system; use ==, <= or >="
        return replace(system, refusal=refusal)
    return replace(system, relations=relation)
