"""Hitting sets, set covers and exact covers. This file only names the formats, and tells them from other text."""

from __future__ import annotations

import re

from tropsolve.readers.registry import Reader

READERS = {
    "hypergraph": Reader("covering.hypergraphs", "read_hypergraph", (".dat", ".hg")),
    "pace": Reader("covering.pace", "read_pace", (".hgr", ".gr")),
    "or-library": Reader("covering.or_library", "read_or_library"),
    "dlx": Reader("covering.dlx", "read_dlx", (".dlx",)),
}

# Comment lines and empty ones, and then a line such as "p hs 5 3".
_PROBLEM_LINE = r"(?:[ \t]*+(?:c.*+)?\n)*+[ \t]*+p[ \t]++(?:hs|ds)[ \t]++[0-9]"


def recognise(text: str, ending: str) -> str | None:
    if ending in READERS["dlx"].endings:
        return "dlx"
    if ending in READERS["pace"].endings:
        return "pace"
    if text.lstrip()[:1] in ("c", "p") and re.match(_PROBLEM_LINE, text):
        return "pace"
    if ending in READERS["hypergraph"].endings and "|" not in text:
        return "hypergraph"
    return None
