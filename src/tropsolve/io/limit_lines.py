"""Lines that give a number or `none` for each unknown or row, as `lower: 0 none 2` does."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from tropsolve.errors import InputError
from tropsolve.io.relations import parse_relation
from tropsolve.io.source import Document, shown
from tropsolve.semirings.numerals import Exact, format_number
from tropsolve.semirings.tokens import parse_token, split_tokens
from tropsolve.solving.system import Bounds, System

_NO_LIMIT = ("none", "-", ".", "free")
_COMMENT = re.compile(r"^% (relations|lower|upper|b_lower): (.*)", re.MULTILINE)


def parse_limit(token: str, side: str) -> Exact | None:
    """`side` is "upper" or a kind of lower limit."""
    if token.lower() in _NO_LIMIT:
        return None
    modulus, mark = parse_token(token)
    if mark == ("+inf" if side == "upper" else "-inf"):
        return None
    if mark:
        raise InputError(f"{shown(token)} is not a finite number; write none for no bound")
    return modulus


def bound_lines(system: System) -> list[str]:
    sides = zip(("lower", "upper"), system.bounds, strict=True)
    return [_line(side, values) for side, values in sides if values is not None]


def condition_comments(system: System) -> list[str]:
    """For a script, whose language has no way to state them."""
    lines = []
    if system.first_inequality is not None:
        lines.append(f"relations: {' '.join(system.relations)}")
    if system.b_lower is not None:
        lines.append(_line("b_lower", system.b_lower))
    return [f"% {line}" for line in (*lines, *bound_lines(system))]


def with_condition_comments(document: Document, text: str) -> Document:
    """What `condition_comments` wrote. Only a script that starts as ours do has them; other comments are prose."""
    if not text.startswith("% semiring:"):
        return document
    for key, value in _COMMENT.findall(text):
        try:
            document = _with_condition(document, key, value)
        except InputError as error:
            raise InputError(f"the '{key}:' comment: {error}") from None
    return document


def _with_condition(document: Document, key: str, value: str) -> Document:
    if key == "relations":
        return replace(document, relations=[parse_relation(word) for word in value.split()])
    limits = tuple(parse_limit(token, key) for token in split_tokens(value))
    if key == "b_lower":
        return replace(document, b_lower=limits)
    lower, upper = document.bounds
    return replace(document, bounds=Bounds(limits, upper) if key == "lower" else Bounds(lower, limits))


def _line(key: str, values: Sequence[Exact | None]) -> str:
    words = ("none" if value is None else format_number(value) for value in values)
    return f"{key}: {' '.join(words)}"
