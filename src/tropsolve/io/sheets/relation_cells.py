"""The relations that a cell or a heading of a table may state."""

from __future__ import annotations

from typing import Any

RELATION_SIGNS = ("<=", ">=", "≤", "≥", "⩽", "⩾", "∇", "⊨")
_IN_WORDS = {
    "<=": ("le", "leq", r"\le", r"\leq", "at most", "no later than", "not later than", "höchstens", "spätestens"),
    ">=": ("ge", "geq", r"\ge", r"\geq", "at least", "no earlier than", "mindestens", "frühestens"),
    "=": ("eq", "equal", "equals", "exactly", "genau"),
}
_BY_WORDS = {words: sign for sign, spellings in _IN_WORDS.items() for words in spellings}


def as_sign(cell: Any) -> str:
    text = str(cell).removeprefix("'")  # a spreadsheet needs the apostrophe before =
    return _BY_WORDS.get(text.lower(), text)
