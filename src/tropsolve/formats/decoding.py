"""Bytes to text, however they were saved."""

from __future__ import annotations

import codecs
import re
from bisect import bisect_left
from collections.abc import Callable

from tropsolve.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SPACES = "\u00a0\u2002\u2003\u2009\u200a\u202f\u3000"


def decode(content: bytes, encoding: str | None) -> str:
    for attempt in [encoding] if encoding else _guesses(content):
        try:
            return tidy(content.decode(attempt))
        except LookupError:
            raise InputError(f"unknown encoding {encoding!r}; try utf-8, utf-16 or cp1252") from None
        except UnicodeError:
            continue
    raise InputError("this is not text in an encoding that we recognise; name it with --encoding, or save it as UTF-8")


def _guesses(content: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return [encoding]
    head = content[:2000]
    if 4 * head.count(0) > len(head):
        return ["utf-16-le" if head[1::2].count(0) >= head[::2].count(0) else "utf-16-be"]
    return ["utf-8"] if content.startswith(codecs.BOM_UTF8) else ["utf-8", "cp1252"]


def tidy(text: str) -> str:
    """One kind of line end and one kind of space."""
    if "\r" in text:
        text = (re.sub(r"(?<!\r)\r++\n", "\n", text) if "\r\r" in text else text.replace("\r\n", "\n")).replace(
            "\r", "\n"
        )
    if not text.isascii():
        text = re.sub(f"[{_SPACES}]", " ", re.sub("[\ufeff\u200b]", "", re.sub("[\u2028\u2029\x85]", "\n", text)))
    text = text.rstrip("\x1a\x00")
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise InputError(f"line {line} has a NUL byte, so this is not text; give its --format or its --encoding")
    return text


def line_finder(text: str) -> Callable[[int], int]:
    """A function from an offset in the text to its line, counted from 1."""
    breaks = [found.start() for found in re.finditer("\n", text)]
    return lambda offset: bisect_left(breaks, offset) + 1
