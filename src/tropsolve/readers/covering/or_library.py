"""The OR-Library's set covers. After the numbers of rows and columns, there are two layouts.

scp:  the cost of each column; then for each row, how many columns cover it, and which.
rail: for each column its cost, how many rows it covers, and which.
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from tropsolve.errors import InputError
from tropsolve.io.documents import Candidate, Document, Options, pick_one
from tropsolve.readers.covering.incidences import incidence_blocks
from tropsolve.readers.covering.number_lines import NumberLines, number_lines
from tropsolve.runtime.ndarrays import Indices

MOST_COSTS_SHOWN = 20


class _Cover(NamedTuple):
    rows: Indices
    columns: Indices
    costs: Indices


def read_or_library(text: str, options: Options) -> Document:
    content = number_lines(text, "is not a list of whole numbers")
    if len(content.numbers) < 2:
        raise InputError("a file of the OR-Library starts with its numbers of rows and of columns")
    shape = (int(content.numbers[0]), int(content.numbers[1]))
    candidates = []
    misfits = []
    for name, read in (("scp", _by_rows), ("rail", _by_columns)):
        try:
            cover = read(content, *shape)
        except InputError as error:
            misfits.append(f"in the {name} layout, {error}")
        else:
            candidates.append(Candidate(f"as the {name} files", partial(_document, shape, cover), [name]))
    if not candidates:
        raise InputError(f"this is no set cover of {shape[0]} rows and {shape[1]} columns: {'; '.join(misfits)}")
    return pick_one(candidates, options, "fitting layout")


def _by_rows(content: NumberLines, height: int, width: int) -> _Cover:
    _, members = _lists(content, 2 + width, height, "row", costs_in_each=0)
    members.require_between(1, width, "column")
    return _Cover(members.rows, members.numbers - 1, content.numbers[2 : 2 + width])


def _by_columns(content: NumberLines, height: int, width: int) -> _Cover:
    starts, members = _lists(content, 2, width, "column", costs_in_each=1)
    members.require_between(1, height, "row")
    return _Cover(members.numbers - 1, members.rows, content.numbers[starts])


def _lists(content: NumberLines, start: int, count: int, kind: str, costs_in_each: int) -> tuple[Indices, NumberLines]:
    """The starts and the members of `count` lists that each give their own length, and fill the rest of the file."""
    total = len(content.numbers)
    starts = []
    list_of = np.full(total, -1)  # for each number that is a member, its list
    for index in range(count):
        starts.append(start)
        first_member = start + costs_in_each + 1
        if first_member > total or first_member + int(content.numbers[first_member - 1]) > total:
            raise InputError(f"the file ends before {kind} {index + 1} does")
        start = first_member + int(content.numbers[first_member - 1])
        list_of[first_member:start] = index
    if start > total:
        raise InputError("the file ends among the costs")
    if start < total:
        raise InputError(f"line {content.lines[start]} has numbers after the last {kind}")
    is_member = list_of >= 0
    members = NumberLines(content.numbers[is_member], content.lines[is_member], list_of[is_member])
    return np.array(starts, np.int64), members


def _document(shape: tuple[int, int], cover: _Cover) -> Document:
    blocks = list(incidence_blocks(shape, cover.rows, cover.columns))
    if (cover.costs == 1).all():
        return Document(blocks)
    weights = " ".join(map(str, cover.costs)) if len(cover.costs) <= MOST_COSTS_SHOWN else "…"
    note = f'the costs are no part of the system; for a cheapest cover, give them to describe --weights "{weights}"'
    return Document(blocks, notes=[note])
