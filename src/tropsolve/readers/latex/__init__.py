"""Manuscripts in LaTeX, and equations in plain text.

This file only names the formats, and tells them from other text.
"""

from __future__ import annotations

import re

from tropsolve.readers.registry import Reader

READERS = {
    "latex": Reader("latex.reader", "read_latex", (".tex",)),
    "terms": Reader("latex.reader", "read_terms"),
}

_MATRIX = r"(?i)\\begin\{|\\left[(\[]|\\(?:p|k?border)matrix"
_TUPLE = r"[\s$]*+\([^,\n]*+,.*\)\s*+\^"  # a vector such as (1, 2)^T, perhaps after a dollar sign
_OPERATOR = r"(?im)^[^#%\n]*?\\(?:otimes|oplus|odot|max|min)(?![a-z])"  # outside a comment
_RELATION_SIGNS = "=≤≥⩽⩾∇⊨<>"
# A line that has a relation, and before any comment a sum or a product.
_EQUATION = rf"(?im)^(?=[^#%\n]*?[{_RELATION_SIGNS}])[^#%\n]*?(?:[⊕⊗⊙]|\(\+\)|(?<![\w.])m(?:ax|in) ?[({{])"
_LONG_ROW = r"(?im)^[ \t]*+m(?:ax|in) ?[({][^\n]*\+"  # whose relation may come on a later line
# What a program or a table has: a name that is given a list or the result of a call, or a line of numbers alone.
_OTHER_TEXT = r"(?im)^[^#%\n]*?(?:=|<-)[ \t]*+(?:[\[{]|(?!max|min)[a-z][\w.]*+\()|^[ \t]*+[-~0-9][-~0-9.,;| \t]*+$"


def recognise(text: str, ending: str) -> str | None:
    if ending == ".tex" or ("\\" in text and (re.search(_MATRIX, text) or re.search(_OPERATOR, text))):
        return "latex"
    if "^" in text and re.match(_TUPLE, text):
        return "latex"
    has_relation = any(sign in text for sign in _RELATION_SIGNS)
    if not has_relation or re.search(_OTHER_TEXT, text):
        return None
    return "terms" if re.search(_EQUATION, text) or re.search(_LONG_ROW, text) else None
