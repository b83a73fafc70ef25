"""Notes on a table of bare numbers, which the quick reader of integers gives just as the general one does."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise


def doubt_about_numbers(row_name: str) -> str:
    """The note on a first row that is 0, 1, 2, …, and was read as entries."""
    return f"{row_name} was read as entries; if it numbers the columns, as pandas does, use --header"


def doubts_about_gaps(rows: Sequence[int], row_name: Callable[[int], str]) -> list[str]:
    """A note on the first empty row, which may part two tables; or none if there is one after every row."""
    after_gaps = [i for before, i in pairwise(rows) if i > before + 1]
    if not 0 < len(after_gaps) < len(rows) - 1:
        return []
    return [f"{row_name(after_gaps[0])} follows a gap, and was read as part of the same table"]
