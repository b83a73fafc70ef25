"""How a reader is entered in a list of formats."""

from __future__ import annotations

from typing import NamedTuple


class Reader(NamedTuple):
    """A function of (content, options) that gives a `Document`. It is named, so that it is imported only if needed."""

    module: str  # within `readers`
    function: str
    endings: tuple[str, ...] = ()
    binary: bool = False  # whether it takes bytes, and not decoded text
