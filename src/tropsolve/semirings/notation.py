"""Elements and symbols for the eye: Unicode, its ASCII stand-ins, and LaTeX."""

from __future__ import annotations

import re
import sys
import unicodedata

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_ASCII = str.maketrans(
    dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True))
    | {"⊖": "~", "•": "*", "°": "o", "ε": "eps", "⊗": "(x)", "⊕": "(+)", "≤": "<=", "≥": ">=", "≠": "!=", "×": "x"}
    | {"…": "...", "⋮": ":", "′": "'", "″": "''", "∅": "{}", "→": "->", "·": "*", "−": "-", "∇": "balances"}
    | {"⊨": "|=", "λ": "lambda", "\u0304": "bar", "\u0303": "~", "✓": "+", "∞": "inf"}
)
_LATEX_TEXT = str.maketrans(
    {character: "\\" + character for character in "#$%&_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "\n": " "}
)


def subscript(index: int) -> str:
    """An index as printed text counts it, from 1."""
    return str(index + 1).translate(_SUBSCRIPTS)


def pretty(token: str) -> str:
    if token == "eps":
        return "ε"
    return token if "@" in token else token.replace("~", "⊖").replace("*", "•").replace("o", "°")


def latex(token: str) -> str:
    if token == "eps":
        return r"\varepsilon"
    token, _, layer = token.partition("@")
    token = re.sub(r"([0-9]+)/([0-9]+)", r"\\frac{\1}{\2}", token.replace("o", r"^{\circ}"))
    token = token.replace("~-", r"\ominus{-}").replace("~", r"\ominus ").replace("*", r"^{\bullet}")
    return token + (r"^{[\mathrm{" + layer.replace("_", r"\_") + "}]}" if layer else "")


def latex_text(text: str) -> str:
    """Text that LaTeX prints rather than obeys. Letters that pdfLaTeX lacks appear as code points."""
    return "".join(
        c if ord(c) < 127 or ("À" <= c <= "ÿ" and c not in "ÐÞðþ") else f"[U+{ord(c):04X}]" for c in text
    ).translate(_LATEX_TEXT)


def printable(label: str) -> str:
    """A label without control characters, which a terminal would obey."""
    return "".join(character if character.isprintable() else " " for character in label)


def for_terminal(text: str, encoding: str | None = None) -> str:
    """The text itself where standard output can show mathematics, and ASCII otherwise."""
    encoding = encoding or getattr(sys.stdout, "encoding", None) or "utf-8"
    if encoding.lower().replace("-", "").startswith("utf"):
        return text
    return unicodedata.normalize("NFC", text.translate(_ASCII)).encode(encoding, "backslashreplace").decode(encoding)
