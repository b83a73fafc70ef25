"""Sentences with mathematics in them, written once and shown as text, LaTeX or Markdown.

A formula travels inside the sentence in both of its forms, between control characters that no label can contain.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from tropsolve.arrays import display
from tropsolve.arrays.array import Array
from tropsolve.semirings.notation import latex, latex_text, pretty, printable, subscript

MOST_NAMED = 12
_FORMULA = re.compile("\x02(.*?)\x03(.*?)\x04", re.DOTALL)


def math(text: str, latex_form: str | None = None) -> str:
    return f"\x02{text}\x03{text if latex_form is None else latex_form}\x04"


CEILINGS = math("x̄", r"\bar{x}")
EPSILON = math(pretty("eps"), latex("eps"))


def element(token: str) -> str:
    return math(pretty(token), latex(token))


def vector(x: Array) -> str:
    return math(display.as_text(x), display.as_latex(x))


def indexed(symbol: str, index: int, latex_symbol: str | None = None) -> str:
    return math(symbol + subscript(index), f"{latex_symbol or symbol}_{{{index + 1}}}")


def index_set(indices: Sequence[Any]) -> str:
    shown = [str(index + 1) for index in indices[: 3 * MOST_NAMED]] + ["…"] * (len(indices) > 3 * MOST_NAMED)
    body = ", ".join(shown)
    return math(f"{{{body}}}", r"\{" + body.replace("…", r"\dots") + r"\}") if shown else math("∅", r"\emptyset")


def listed(names: Sequence[str], total: int | None = None) -> str:
    """The names joined as in a sentence; `total` counts those left out too."""
    rest = (len(names) if total is None else total) - min(len(names), MOST_NAMED)
    words = [*names[:MOST_NAMED], *([f"{rest:,} more"] if rest else [])]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


class Names:
    """What the user calls the rows and the unknowns of a matrix."""

    def __init__(self, matrix: Array) -> None:
        self._rows, self._unknowns = matrix.labels

    def unknown(self, index: int) -> str:
        return printable(self._unknowns[index]) if self._unknowns else indexed("x", index)

    def unknowns(self, indices: Sequence[Any]) -> str:
        return listed([self.unknown(index) for index in indices[:MOST_NAMED]], len(indices))

    def row(self, index: int) -> str:
        return self.rows([index])

    def rows(self, indices: Sequence[Any]) -> str:
        names = [f"{i + 1} ({printable(self._rows[i])})" if self._rows else str(i + 1) for i in indices[:MOST_NAMED]]
        return f"{'row' if len(indices) == 1 else 'rows'} {listed(names, len(indices))}"


def _render(sentence: str, words: Callable[[str], str], formula: Callable[[str, str], str]) -> str:
    pieces = _FORMULA.split(sentence)
    triples = zip(pieces[::3], [*pieces[1::3], None], [*pieces[2::3], ""], strict=True)
    return "".join(words(plain) + ("" if text is None else formula(text, tex)) for plain, text, tex in triples)


def _joined(sentence: str) -> str:
    """Formulas that touch become one, since `$$` would open a display."""
    pattern = re.compile("\x02([^\x04]*?)\x03([^\x04]*)\x04( ?)\x02([^\x04]*?)\x03")
    count = 1
    while count:
        sentence, count = pattern.subn(lambda found: f"\x02{found[1]}{found[3]}{found[4]}\x03{found[2]} ", sentence)
    return sentence


def to_text(sentence: str) -> str:
    return _render(sentence, str, lambda text, _: text)


def to_latex(sentences: Iterable[str]) -> str:
    return "\n\n".join(_render(_joined(sentence), latex_text, lambda _, tex: f"${tex}$") for sentence in sentences)


def to_markdown(sentences: Iterable[str]) -> str:
    def words(plain: str) -> str:
        return re.sub(r"[$\\`*_\[\]<>&#|~!]", lambda found: f"<span>&#{ord(found[0])};</span>", plain)

    rendered = (
        _render(_joined(sentence), words, lambda _, tex: "$" + tex.replace("\n", " ") + "$") for sentence in sentences
    )
    return "\n\n".join(line.strip() for line in rendered)
