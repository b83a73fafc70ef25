"""Families of sets, as systems whose minimal solutions are the minimal hitting sets."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence
from itertools import chain
from typing import Any

import numpy as np

from tropsolve.errors import InputError
from tropsolve.io.documents import MOST_ENTRIES, Block, Options, shown
from tropsolve.readers.covering.incidences import incidence_blocks, numbered_blocks
from tropsolve.runtime.ndarrays import Indices

Family = Sequence[Collection[Any]]


def family_blocks(
    sets: Family, place: Callable[[int], str], options: Options, universe: Collection[Any] = ()
) -> tuple[Block, Block, list[str]]:
    """A, b and notes, with a row for each set and an unknown for each member.

    The members are whole numbers or names. `place(index)` names a set, and `universe` may add members of no set.
    """
    members = _members(sets, place, universe)
    rows = _set_of_each_member(sets)
    if all(isinstance(member, int) and 0 <= member <= MOST_ENTRIES for member in members):
        vertices = np.fromiter(chain.from_iterable(sets), np.int64, len(rows))
        if 0 not in members or 0 in vertices:
            count = int(members[-1]) - min(int(members[0]), 1) + 1 if members else 0
            return numbered_blocks(len(sets), rows, vertices, options, count)

    # Other members have no number that an unknown could take, so they become its label.
    matrix, b = incidence_blocks((len(sets), len(members)), rows, _positions(sets, members))
    matrix.column_labels = [str(member) for member in members]
    if isinstance(members[0], int) and isinstance(members[-1], str):
        return matrix, b, [f"the sets mix numbers and names; {shown(members[-1])} is a member like any other"]
    return matrix, b, []


def cover_blocks(sets: Family, place: Callable[[int], str], universe: Collection[Any]) -> tuple[Block, Block]:
    """A and b of the set cover problem, with a row for each member of the universe and an unknown for each set."""
    members = _members(sets, place, universe)
    known = set(universe)
    for index, each in enumerate(sets):
        for member in each:
            if member not in known:
                raise InputError(f"{place(index)}: {shown(member)} is not in the universe; add it there")
    matrix, b = incidence_blocks((len(members), len(sets)), _positions(sets, members), _set_of_each_member(sets))
    matrix.row_labels = [str(member) for member in members]
    return matrix, b


def _members(sets: Family, place: Callable[[int], str], universe: Collection[Any]) -> list[int | str]:
    """The distinct members of the sets and the universe, in their natural order."""
    members: set[int | str] = set()
    for index, each in enumerate([*sets, universe]):
        for member in each:
            if not (type(member) is str or (type(member) is int and abs(member) < 10**100)):
                where = place(index) if index < len(sets) else "the universe"
                what = "a number of over 100 digits" if type(member) is int else shown(member)
                raise InputError(f"{where}: {what} cannot be a member; use whole numbers or names")
        members.update(each)
    for member in members:
        if isinstance(member, int) and str(member) in members:
            raise InputError(f"the sets have both the number {member} and the name '{member}'; write them alike")
    return sorted(members, key=_natural_order)


def _natural_order(member: int | str) -> tuple[int, str, int, str]:
    """The sort key that puts numbers before names, and v2 before v10."""
    if isinstance(member, int):
        return (0, "", member, "")
    stem = re.split("[0-9]", member, maxsplit=1)[0]
    return (1, stem, len(member), member)


def _set_of_each_member(sets: Family) -> Indices:
    sizes = np.array([len(each) for each in sets], np.int64)
    return np.repeat(np.arange(len(sets)), sizes)


def _positions(sets: Family, members: Sequence[int | str]) -> Indices:
    position = {member: index for index, member in enumerate(members)}
    return np.array([position[member] for member in chain.from_iterable(sets)], np.int64)
