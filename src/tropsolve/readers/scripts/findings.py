"""From the ledgers of a script to the arrays and systems that can be chosen."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from tropsolve.arrays.entries import Entries, from_rows
from tropsolve.errors import InputError
from tropsolve.io.source import Block, Wanted, check_entries
from tropsolve.readers.choosing import Contents, Found, Stated, systems_by_name
from tropsolve.readers.scripts.following.ledger import Ledger, Statement, Version
from tropsolve.readers.scripts.parsing import token_value
from tropsolve.readers.scripts.values import NAN, Items, Matrix, Shape, Unknown, Value, is_array, rank_of
from tropsolve.semirings.numerals import Exact, simplest
from tropsolve.semirings.tokens import parse_value

_ROLES = ("A", "b")
_SOLVED = ("=", "<=", ">=", "balances", "surpasses", "star")


def contents_of(ledgers: Sequence[Ledger], wanted: Wanted, printed: Sequence[Found] = ()) -> Contents:
    """The first ledger is the script's own, and the printed arrays stand among its arrays."""
    found_for: dict[Version, Found] = {}
    by_ledger = []
    has_given = False
    for ledger in ledgers:
        # The working space of a function is no rival to what the script itself sets out.
        is_aside = ledger.is_helper and has_given
        offered = [version for version in ledger.versions if _is_offered(version, ledger, ledger is ledgers[0])]
        found_for |= {version: _found(version, wanted, is_aside) for version in offered}
        has_given = has_given or any(version.is_given for version in offered)
        by_ledger.append([] if is_aside else [found_for[version] for version in offered])
    if printed:
        by_ledger[0] = _with_printed(by_ledger[0], printed)

    latest_outside = {found.name: found for found in by_ledger[0] if found.name in _ROLES}
    systems = []
    for ledger, arrays in zip(ledgers, by_ledger, strict=True):
        named = systems_by_name(arrays)
        if not named and ledger is not ledgers[0] and any(found.name in _ROLES for found in arrays):
            inside = {found.name for found in arrays}
            outside = [found for name, found in latest_outside.items() if name not in inside]
            named = systems_by_name([*outside, *arrays])
        statements = [each for each in ledger.statements if each.matrix in found_for and each.right in found_for]
        own = _systems(named, statements if arrays or not ledger.is_helper else [], found_for)
        refusal = next(iter(ledger.refusals), None)
        if refusal and not own and len(arrays) > 1:
            own = [Stated(arrays[0], arrays[1], f"{arrays[0].title} and {arrays[1].title}")]
        systems += [replace(system, refusal=system.refusal or refusal) for system in own]

    in_top = set(by_ledger[0])
    arrays = [*by_ledger[0], *(found for found in found_for.values() if found not in in_top)]
    return Contents(arrays, systems, _may_be_b(ledgers[0], found_for))


def _is_offered(version: Version, ledger: Ledger, is_top: bool) -> bool:
    settled = version.settle()
    if version.is_stated:
        return True
    if isinstance(settled, Unknown):
        if isinstance(version.value, Unknown):
            return version.is_given or (not ledger.is_helper and (version.name in _ROLES or version.value.rank != 0))
        return is_array(version.value) or (is_top and version.name in _ROLES and _is_missing(version))
    if not is_array(version.value):
        # A number is the b of a matrix with one row.
        matrix = ledger.current["A"].settle() if "A" in ledger.current else None
        has_one_row = isinstance(matrix, Matrix) and (len(matrix.shape) == 1 or matrix.shape[0] == 1)
        return version.name in _ROLES and "b" in ledger.current and has_one_row and _holds_elements(settled)
    if version.name in _ROLES or version.name is None:
        return True
    return bool(settled.size) and _holds_elements(settled)


def _is_missing(version: Version) -> bool:
    return isinstance(version.settled, Unknown) and version.settled.reason.endswith("has no value")


def _holds_elements(matrix: Matrix) -> bool:
    """Masks and lists of words do not."""
    first = matrix.store.entries[0]
    if isinstance(first, str):
        return first == NAN or token_value(first) is not None
    return set(map(type, matrix.store.entries)) != {bool}


def _found(version: Version, wanted: Wanted, is_aside: bool) -> Found:
    settled = version.settle()
    is_derived = is_aside or not version.is_given
    if isinstance(settled, Unknown):
        shape = version.value.shape if isinstance(version.value, Matrix) else None
        if isinstance(version.value, Items) and not version.value.unknown and version.name not in (*_ROLES, None):
            # A list of other things than numbers, such as of matrices, is no rival.
            is_derived = is_derived or rank_of(version.value) not in (1, 2, None)
        return Found(version.name, version.place, shape, partial(_refuse, version, settled), derived=is_derived)
    read = partial(_read, settled, version.place, _shape_to_read(version, settled, wanted))
    semiring = settled.semiring
    notes = version.notes
    if semiring is None and version.suggested:
        call, semiring = version.suggested
        notes = [*notes, f"{call} names the semiring {semiring}, which holds unless you choose another"]
    return Found(version.name, version.place, settled.shape, read, semiring, notes, is_derived)


def _shape_to_read(version: Version, matrix: Matrix, wanted: Wanted) -> Shape:
    """One row in brackets is a vector, as it is in our own notation."""
    is_row = matrix.shape[0] <= 1
    if matrix.listed and (is_row or (wanted is not Wanted.SYSTEM and version.name != "A")):
        return (matrix.size,)
    return matrix.shape


def _refuse(version: Version, cause: Unknown) -> Block:
    raise InputError(
        f"{cause.place}: {cause.reason}, so {version.name or 'the array'} is unknown; "
        "a script is never evaluated beyond what is certain, so write the entries out"
    )


def _read(matrix: Matrix, place: str, shape: Shape) -> Block:
    check_entries(matrix.size)
    values = matrix.entries
    width = matrix.shape[-1]

    def place_of(position: int) -> str:
        row, column = divmod(position, width)
        return f"{place}, row {row + 1}, entry {column + 1}"

    # A literal's equal entries are one object, which is parsed once.
    identities = np.fromiter(map(id, values), np.uint64, len(values))
    _, firsts, which = np.unique(identities, return_index=True, return_inverse=True)
    in_order = np.argsort(firsts)
    positions = firsts[in_order].tolist()
    which = np.argsort(in_order)[which]
    distinct = [values[position] for position in positions]
    parsed = from_rows([distinct], lambda _, index: place_of(positions[index]), parse=_parse_entry)

    grid = (matrix.size // width if width else 0, width) if len(shape) == 1 else shape
    moduli = parsed.moduli.reshape(-1)[which].reshape(grid)
    codes = parsed.codes.reshape(-1)[which].reshape(grid)
    entries = Entries(moduli, parsed.scale, codes, parsed.marks, shape, lambda i, j: place_of(i * width + j))
    return Block(entries)


def _parse_entry(entry: Value) -> tuple[Exact, str]:
    """Among numbers, a truth value is 0 or 1."""
    if type(entry) in (int, Fraction, bool):
        return simplest(entry), ""
    return parse_value(entry)


def _with_printed(arrays: list[Found], printed: Sequence[Found]) -> list[Found]:
    """In the order of their lines. What is printed replaces an unknown value, and does not repeat a known one."""

    def line_of(found: Found) -> int:
        return int("".join(filter(str.isdigit, found.place.partition(",")[0].split()[-1])) or 0)

    merged: list[Found] = []
    latest: dict[str | None, int] = {}
    is_printed = set(printed)
    for found in sorted([*arrays, *printed], key=line_of):
        earlier = merged[latest[found.name]] if found.name and found.name in latest else None
        if earlier is not None and found in is_printed and earlier not in is_printed:
            if earlier.derived:
                merged[latest[found.name]] = found
                continue
            if _have_same_entries(earlier, found):
                continue
        latest[found.name] = len(merged)
        merged.append(found)
    return merged


def _have_same_entries(first: Found, second: Found) -> bool:
    def spelled(found: Found) -> list[tuple[int, str]]:
        entries = found.read().entries
        marks = [entries.marks[code] for code in entries.codes.reshape(-1)]
        return [(int(entries.scale), ""), *zip(entries.moduli.reshape(-1).tolist(), marks, strict=True)]

    try:
        return spelled(first) == spelled(second)
    except InputError:
        return False


def _systems(named: list[Stated], statements: list[Statement], found_for: dict[Version, Found]) -> list[Stated]:
    """Those that the names suggest, each with what is stated about it; and then the other stated ones."""
    by_pair: dict[tuple[Found, Found], list[Statement]] = {(system.matrix, system.right): [] for system in named}
    has_names = bool(named)
    for statement in statements:
        pair = (found_for[statement.matrix], found_for[statement.right])
        # Beside A and b, a check or a system on results that were not followed is part of the working.
        is_working = statement.is_check or any(found.shape is None and found.name for found in pair)
        if pair in by_pair or not (has_names and is_working):
            by_pair.setdefault(pair, []).append(statement)

    # A system stated with an expression, such as A' or b + 1, takes the place of one that is only suggested.
    has_expression = any(found.name is None for pair in by_pair for found in pair)
    systems = []
    for (matrix, right), said in by_pair.items():
        title = f"{matrix.title} and {right.title}"
        stated = [each for each in said if not each.is_check]
        checks = [each for each in said if each.is_check and each.relation in _SOLVED]
        equations = [each for each in checks if each.relation == "="]
        by_relation = {each.relation: each for each in reversed(stated or equations or checks)}
        if not by_relation and not said and has_expression and len(named) == 1:
            continue
        if not by_relation and (not said or has_names):
            systems.append(Stated(matrix, right, title))
        for statement in reversed(by_relation.values()):
            suffix = f", with {statement.relation} on {statement.place}" if len(by_relation) > 1 else ""
            systems.append(_stated(matrix, right, title + suffix, statement))
    return systems


def _stated(matrix: Found, right: Found, title: str, statement: Statement) -> Stated:
    if statement.relation == "star":
        return Stated(matrix, right, f"{statement.place}, {title}", fixed_point=True)
    if statement.relation not in _SOLVED:
        refusal = f"{statement.place}: {statement.relation} is not a relation of a one-sided system; use ==, <= or >="
        return Stated(matrix, right, title, refusal=refusal)
    return Stated(matrix, right, title, statement.relation)


def _may_be_b(ledger: Ledger, found_for: dict[Version, Found]) -> list[str]:
    if "b" in ledger.current and ledger.current["b"] not in found_for:
        return [f"b on {ledger.current['b'].place}, which is no vector"]
    if "b" in ledger.missing and "b" not in ledger.current:
        return [f"b on {ledger.missing['b']}, which has no value,"]
    return []
