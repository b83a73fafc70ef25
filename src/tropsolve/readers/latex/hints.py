"""What the words of a manuscript say about a system whose entries do not tell its semiring."""

from __future__ import annotations

import re
from dataclasses import replace

from tropsolve.arrays.entries import TELLING_MARKS
from tropsolve.io.documents import Document
from tropsolve.readers.latex.outline import Nearness, Outline

_HINT = re.compile(
    r"symmetri[sz]ed|supertropical|m(?:ax|in)[- ]{0,2}(?:plus|times)|max-+min|\(\\?m(?:ax|in) ?, ?\+\)"
    r"|(?:\\oplus|⊕)[ a-z]{0,4}(?::?=|\\triangleq|\\coloneqq) ?\\?m(?:ax|in)"
    r"|R\}{0,2}_\{?\\?m(?:ax|in)"
    r"|(?P<times>\b(?P<one>[a-z]) ?(?:\\otimes |⊗ ?)(?P<other>[a-z]) ?:?= ?"
    r"(?P=one) ?(?:\\cdot |\\times )?(?P=other)\b)",
    re.IGNORECASE,
)


def with_semiring_hint(document: Document, outline: Outline, place: int) -> Document:
    """The document with a note if its entries have no marks and the text last spoke of a semiring other than max-plus.

    If that is min-plus and an entry is +∞, the document is in min-plus.
    """
    marks = {mark for block in document.blocks for mark in block.entries.marks}
    hints = [
        hint
        for hint in _HINT.finditer(outline.text)
        if hint.start() < place or outline.nearness(hint.start(), place) is Nearness.SENTENCE
    ]
    if not hints or not marks.isdisjoint(TELLING_MARKS):
        return document
    hint = _deciding(hints)
    spoken = "max-times" if hint["times"] else hint[0]
    is_max_or_min_plus = not hint["times"] and not re.search("(?i)times|max-+min|sym|super", hint[0])
    if is_max_or_min_plus:
        if "max" in spoken.lower():
            return document
        spoken = spoken if "plus" in spoken.lower() and "\\" not in spoken else "min-plus"
        if "+inf" in marks and "-inf" not in marks:
            note = f"the text speaks of {spoken} and an entry is ∞, so the semiring is minplus"
            return replace(document, semiring="minplus", notes=[*document.notes, note])
    note = f"the text speaks of {spoken}, but no entry has a mark; give --semiring if the system is not max-plus"
    return replace(document, notes=[*document.notes, note])


def _deciding(hints: list[re.Match[str]]) -> re.Match[str]:
    """The last hint, unless it mentions max-plus after ⊕ was last defined as min: that may be a mere comparison."""
    sums = [hint for hint in hints if hint[0].startswith((r"\oplus", "⊕"))]
    last_hint = hints[-1]
    sum_is_min = bool(sums) and sums[-1][0].endswith("min")
    if sum_is_min and re.fullmatch(r"(?i)max[- ]*plus|\(\\?max.*", last_hint[0]):
        return sums[-1]
    return last_hint
