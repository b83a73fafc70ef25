"""From the bytes of a file to text with plain line ends and spaces."""

from __future__ import annotations

import codecs
import re
from bisect import bisect_left
from collections.abc import Callable

from tropsolve.errors import InputError

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# These patterns are seldom needed, and so are not compiled beforehand.
_WIDE_AND_NARROW_SPACES = "[\u00a0\u2002\u2003\u2009\u200a\u202f\u3000]"
_INVISIBLE = "[\ufeff\u200b]"
_UNICODE_LINE_ENDS = "[\u2028\u2029\x85]"
# Each conversion of a file for Windows adds a carriage return. A match starts only at the first, to stay linear.
_RETURNS_AND_LINE_FEED = r"(?<!\r)\r++\n"
_END_OF_FILE_PADDING = "\x1a\x00"


def decode(content: bytes, encoding: str | None) -> str:
    """The text as `tidy` gives it, in the given encoding or else in the first likely one that fits."""
    attempts = [encoding] if encoding else _likely_encodings(content)
    for attempt in attempts:
        try:
            return tidy(content.decode(attempt))
        except LookupError:
            raise InputError(f"unknown encoding {encoding!r}; try utf-8, utf-16 or cp1252") from None
        except UnicodeError:
            continue
    raise InputError("this is not text in an encoding that we recognise; name it with --encoding, or save it as UTF-8")


def _likely_encodings(content: bytes) -> list[str]:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return [encoding]

    # In UTF-16 every other byte of ASCII text is zero, and the byte order says which.
    head = content[:2000]
    if 4 * head.count(0) > len(head):
        little_endian = head[1::2].count(0) >= head[::2].count(0)
        return ["utf-16-le" if little_endian else "utf-16-be"]
    if content.startswith(codecs.BOM_UTF8):
        return ["utf-8"]
    return ["utf-8", "cp1252"]


def tidy(text: str) -> str:
    """The text with one kind of line end and one kind of space, and without invisible characters. A NUL is refused."""
    if "\r" in text:
        if "\r\r" in text:
            text = re.sub(_RETURNS_AND_LINE_FEED, "\n", text)
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():
        text = re.sub(_UNICODE_LINE_ENDS, "\n", text)
        text = re.sub(_INVISIBLE, "", text)
        text = re.sub(_WIDE_AND_NARROW_SPACES, " ", text)
    text = text.rstrip(_END_OF_FILE_PADDING)
    if "\x00" in text:
        line = line_at(text, text.index("\x00"))
        raise InputError(f"line {line} has a NUL byte, so this is not text; give its --format or its --encoding")
    return text


def line_at(text: str, offset: int) -> int:
    """The line of one offset in the text, counted from 1."""
    return text.count("\n", 0, offset) + 1


def line_finder(text: str) -> Callable[[int], int]:
    """A function from an offset in the text to its line, counted from 1, for a reader that asks often."""
    breaks = [found.start() for found in re.finditer("\n", text)]
    return lambda offset: bisect_left(breaks, offset) + 1
