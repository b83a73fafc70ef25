"""A parser for languages whose block comments nest, which no regular expression can skip."""

from __future__ import annotations

import re
from typing import ClassVar

from tropsolve.readers.scripts.parsing import Parser, Token


class NestedCommentParser(Parser):
    """A parser that skips nested comments. `COMMENT` has their two marks, and the first is an operator in `TOKENS`."""

    COMMENT: ClassVar[tuple[str, str]]

    def scan(self, offset: int) -> Token:
        token = super().scan(offset)
        while token.text == self.COMMENT[0]:
            end = self._end_of_comment(token.start)
            if end is None:
                return token._replace(kind="other", end=len(self.text))
            token = super().scan(end)._replace(spaced=True)
        return token

    def _end_of_comment(self, start: int) -> int | None:
        marks = re.compile("|".join(map(re.escape, self.COMMENT)))
        depth = 0
        for mark in marks.finditer(self.text, start):
            depth += 1 if mark[0] == self.COMMENT[0] else -1
            if depth == 0:
                return mark.end()
        return None
