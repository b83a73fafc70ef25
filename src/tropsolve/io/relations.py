"""The relations between A ⊗ x and b, as people type them."""

from __future__ import annotations

from tropsolve.errors import InputError
from tropsolve.io.documents import shown

SPELLINGS = {
    "=": ("=", "=="),
    "<=": ("<=", "=<", "≤", "⩽", "≦"),
    ">=": (">=", "=>", "≥", "⩾", "≧"),
    "between": ("between",),
    "any": ("any",),
    "balances": ("balances", "∇", "▽"),
    "surpasses": ("surpasses", "ghost-surpasses", "⊨", "⊧", "|="),
}
NOT_SOLVED = ("<", ">", "!=", "≠", "<>")
_BY_SPELLING = {spelling: relation for relation, spellings in SPELLINGS.items() for spelling in spellings}


def is_relation(text: str) -> bool:
    """Whether the text spells a relation, even one such as < that no system may have."""
    return text.lower() in _BY_SPELLING or text in NOT_SOLVED


def parse_relation(text: str) -> str:
    """The name in `solving.system.RELATIONS` of the relation that the text spells."""
    if text.lower() not in _BY_SPELLING:
        raise InputError(f"{shown(text)} is not a relation of a one-sided system; use {', '.join(SPELLINGS)}")
    return _BY_SPELLING[text.lower()]
