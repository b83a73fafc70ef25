"""How near two places of a manuscript are to each other, as a reader sees it."""

from __future__ import annotations

import re
from bisect import bisect_right
from enum import IntEnum

NEARBY = 3000  # characters, not counting the entries of matrices

# After one of these, a formula is a consequence or an alternative, and no further condition.
CONCLUSION = (
    r"\b(?:then|so|hence|thus|therefore|implies|gives|yields|iff|only if|becomes|equivalent(?:ly)?|i\.e|or|is|are"
    r"|has|get|obtain|since|because)\b|\\(?:(?:long)?(?:left)?rightarrow|implies|iff)|[⇒⇔⟹⟺]"
)
_PASSAGE = (
    r"\\(?:(?:sub)*section|chapter|paragraph)\b|(?m:^#+ )|\\(?:begin|end)\{(?:ex[a-z]*|beispiel|theorem|thm|lemma"
    r"|prop[a-z]*|cor[a-z]*|def[a-z]*|rem[a-z]*|prob[a-z]*|question|proof|abstract|frame)\*?\}"
)
_PARAGRAPH = rf"{_PASSAGE}|\\item\b|\.[\s$]{{0,9}}(?:\\\]|\\end\{{[a-z*]+\}})?[ \t]*+\n[ \t]*+\n"
_SENTENCE = rf"{_PARAGRAPH}|(?<!\\right)(?<!\\left)(?<!\.[a-z])[.?!](?=[\s$]|\\\]|\\end|\Z)(?<!\\!)"
_CLAUSE = rf"{_SENTENCE}|{CONCLUSION}|\\begin\{{d?cases\}}|\\left\\\{{\s*+\\begin"


class Nearness(IntEnum):
    SENTENCE = 0
    PARAGRAPH = 1
    PASSAGE = 2  # such as one example, or a short stretch of a section
    FAR = 3


class Outline:
    """The lines, clauses, sentences, paragraphs and passages of a text. A place is an offset in `text`."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._lines = self._ends("[\n\v]")
        self._clauses = self._ends(_CLAUSE)
        self._sentences = self._ends(_SENTENCE)
        self._paragraphs = self._ends(_PARAGRAPH)
        self._passages = self._ends(_PASSAGE)

    def _ends(self, pattern: str) -> list[int]:
        return [found.start() + 1 for found in re.finditer(pattern, self.text, re.IGNORECASE)]

    def line(self, place: int) -> int:
        return bisect_right(self._lines, place) + 1

    def clause(self, place: int) -> int:
        return bisect_right(self._clauses, place)

    def paragraph(self, place: int) -> int:
        return bisect_right(self._paragraphs, place)

    def nearness(self, one: int, other: int) -> Nearness:
        if abs(one - other) > NEARBY:
            return Nearness.FAR
        for nearness, ends in zip(Nearness, (self._sentences, self._paragraphs, self._passages), strict=False):
            if bisect_right(ends, one) == bisect_right(ends, other):
                return nearness
        return Nearness.FAR
