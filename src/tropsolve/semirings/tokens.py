"""The one grammar for elements, used by every reader."""

from __future__ import annotations

import math
import numbers
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np

from tropsolve.errors import InputError
from tropsolve.semirings.builtin import MAXPLUS, MINPLUS, SUPERTROPICAL, SYMMETRIZED
from tropsolve.semirings.numerals import Exact, format_number, parse_decimal, simplest
from tropsolve.semirings.semiring import Semiring

ZERO_MARKS = ("eps", "-inf", "+inf")
MARK_MEANINGS = {"~": "a sign", "*": "a balanced mark", "o": "a ghost", "-inf": "-inf", "+inf": "+inf"}
MARK_HOMES = {"~": SYMMETRIZED, "*": SYMMETRIZED, "o": SUPERTROPICAL, "-inf": MAXPLUS, "+inf": MINPLUS}

_LOOKALIKES = str.maketrans(
    dict.fromkeys("−–‒‐‑﹣－", "-") | dict.fromkeys("•∙●∗", "*") | dict.fromkeys("°∘◦º˚νᵛ", "o")
    | dict.fromkeys("εϵɛ𝜀𝜖𝟎𝟘", "eps") | dict.fromkeys("⊖⊝∼˜", "~") | {"∞": "inf", "⁄": "/", "$": "", "\u200b": ""}
)  # fmt: skip
_COMMANDS = {
    "ominus": "~", "bullet": "*", "circ": "o", "nu": "o", "infty": "inf", "varepsilon": "eps", "epsilon": "eps",
    "eps": "eps", "szero": "eps", "zero": "eps", "left": "", "right": "", "mathrm": "", "text": "",
    "scriptstyle": "", "displaystyle": "",
}  # fmt: skip
_BOLD_ZERO = re.compile(r"\\(?:mathbf|mathbb|boldsymbol|bm|mathbbm)\s*(?:\{\s*0\s*\}|0)")
_LATEX_FRACTION = re.compile(r"\\[dt]?frac\s*(?:\{([^{}]*)\}|([0-9]))\s*(?:\{([^{}]*)\}|([0-9]))")
_NAMED_LAYER = re.compile(r"(?:@(\w+)|\^\{\[(?:\\mathrm\{)?([\w\\]+)\}?\]\})$")
_INFINITY = re.compile(r"([-+]?)(?:%|np\.|numpy\.|math\.)?(?:inf|infinity|oo)")
_ZEROS = frozenset(["eps", "epsilon", ".", "null", "none", "%0"])
_SPACED_PREFIX = re.compile(r"(⊖|⊝|~|\\ominus|\(-\)|\(−\))\s*(?:([-−–])\s*)?(?=[^\s,;|])", re.IGNORECASE)
_SPACED_SUFFIX = re.compile(r"(?<=[0-9)])[^\S\n]{1,3}([•∙°∘◦ν])(?![0-9−(-])")


def parse_token(text: str, *, printed_floats: bool = False) -> tuple[Exact, str]:
    """The modulus and the mark of an element. The mark of a zero says how it was spelled.

    Examples:
        >>> parse_token(r"\\ominus -\\frac{1}{3}"), parse_token("−2•"), parse_token("-Inf")
        ((Fraction(-1, 3), '~'), (-2, '*'), (0, '-inf'))
    """
    plain = parse_decimal(text, printed_floats=printed_floats)
    if plain is not None:
        return plain, ""
    body = text.strip()
    marks = set()
    if named := ("@" in body or "[" in body) and _NAMED_LAYER.search(body):
        marks.add("@" + (named[1] or named[2].replace("\\", "")))
        body = body[: named.start()]
    body = _ungroup(_normalise(body))
    if body.startswith("~"):
        marks.add("~")
        body = _ungroup(body[1:])
    if not (_INFINITY.fullmatch(body) or body in _ZEROS):
        if suffix := re.search(r"\^?(?:\{([*ov])\}|([*ov]))$", body):
            marks.add((suffix[1] or suffix[2]).replace("v", "o"))
            body = _ungroup(body[: suffix.start()])
        elif body.startswith("*"):
            marks.add("*")
            body = _ungroup(body[1:])
    if body in _ZEROS:
        return 0, "eps"
    if infinity := _INFINITY.fullmatch(body):
        return 0, "-inf" if infinity[1] == "-" else "+inf"
    if marks == {"~", "*"}:  # a balanced element is its own opposite
        marks = {"*"}
    modulus = _parse_modulus(body, printed_floats)
    if modulus is None or len(marks) > 1:
        raise InputError(_complaint(text))
    return modulus, marks.pop() if marks else ""


def _normalise(text: str) -> str:
    text = text.translate(_LOOKALIKES).lower()
    if "\\" in text:
        text = _BOLD_ZERO.sub("eps", text)
        if re.search(r"[0-9]\s*\\[dt]?frac", text):  # a mixed number, which would otherwise lose its join
            return text
        text = _LATEX_FRACTION.sub(lambda found: f"{found[1] or found[2]}/{found[3] or found[4]}", text)
        text = re.sub(r"\\([a-z]+)", lambda found: _COMMANDS.get(found[1], found[0]), text)
    text = re.sub(r"^float\(['\"](.{1,12})['\"]\)$", r"\1", text)
    # A space between digits stays, so that two numbers are never read as one.
    text = re.sub(r"(?<![0-9.]) | (?![0-9.])", "", " ".join(text.split()))
    return text.replace("(-)", "~").replace("{-}", "-").replace("{}", "")


def _ungroup(text: str) -> str:
    for _ in range(4):
        if text[:1] + text[-1:] not in ("()", "{}"):
            break
        text = text[1:-1]
    return text


def _parse_modulus(text: str, printed_floats: bool) -> Exact | None:
    top, slash, bottom = text.replace("//", "/").partition("/")
    numerator = parse_decimal(top, printed_floats=printed_floats and not slash)
    if not slash or numerator is None:
        return numerator
    denominator = parse_decimal(bottom)
    return simplest(Fraction(numerator) / denominator) if denominator else None


def _complaint(text: str) -> str:
    shown = repr(text.strip()[:40])
    if text.strip().lower().lstrip("+-%") == "nan":
        return f"{shown} is not a number; write eps for a missing entry"
    if re.fullmatch(r"[^/]*[0-9]/0+", text.strip()):
        return f"{shown} divides by zero"
    return f"cannot read {shown} as an element; write it like 3, -0.25, 1/3, ~3, 3*, 3o or eps"


def parse_value(value: object, *, printed_floats: bool = False) -> tuple[Exact, str]:
    """The same for any Python value. A float means the shortest decimal that prints it."""
    if isinstance(value, str):
        return parse_token(value, printed_floats=printed_floats)
    if value is None:
        return 0, "eps"
    if isinstance(value, bool | np.bool_):
        raise InputError(f"{value} is a truth value, not an element; write 0 for the unit and None for ε")
    if isinstance(value, numbers.Rational):
        return simplest(Fraction(int(value.numerator), int(value.denominator))), ""
    if isinstance(value, float | np.floating | Decimal):
        if isinstance(value, Decimal) and value.is_finite():
            parse_decimal(str(value))  # for its limits
            return simplest(Fraction(value)), ""
        if isinstance(value, Decimal) or not math.isfinite(value):
            return parse_token(str(value))
        return simplest(Fraction(Decimal(str(value)))), ""
    raise InputError(f"cannot read {repr(value)[:40]} as an element; give a number, a token such as '~3', or None")


def split_tokens(line: str) -> list[str]:
    """Cut a row at spaces and commas, keeping a detached ⊖ or • with its number."""
    line = _SPACED_SUFFIX.sub(r"\1", _SPACED_PREFIX.sub(lambda found: "~" + (found[2] or ""), line))
    if re.search(r"^\s*,|,\s*,", line):
        raise InputError("an entry is missing before a comma; write eps for ε")
    return line.replace(",", " ").split()


def layer_of(mark: str, semiring: Semiring) -> int:
    """The layer that a mark means in this semiring."""
    if mark in ("eps", "-inf" if semiring.orientation > 0 else "+inf"):
        return 0
    for layer, own in semiring.marks.items():
        if mark in (own, f"@{semiring.names[layer]}"):
            return layer
    if mark in ZERO_MARKS:
        raise InputError(f"{semiring} has no {mark}; write eps for its zero, or choose the semiring {MARK_HOMES[mark]}")
    if mark in MARK_HOMES:
        raise InputError(f"{semiring} does not have {MARK_MEANINGS[mark]}; choose the semiring {MARK_HOMES[mark]}")
    raise InputError(f"{semiring} has no layer {mark[1:]!r}; choose a semiring that defines it")


def format_token(modulus: Exact, layer: int, semiring: Semiring) -> str:
    if not layer:
        return "eps"
    mark = semiring.marks[layer]
    return mark + format_number(modulus) if mark == "~" else format_number(modulus) + mark
