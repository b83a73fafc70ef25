"""Boxes of solutions."""

from __future__ import annotations

from typing import Any

import numpy as np

from tropsolve.arrays.array import Array, as_array
from tropsolve.arrays.moduli import Numbers
from tropsolve.errors import InputError
from tropsolve.semirings.notation import for_terminal
from tropsolve.semirings.tokens import format_token
from tropsolve.solving.domains import members
from tropsolve.solving.pattern import BELOW, Pattern
from tropsolve.solving.prose import Names, element, math, to_latex, to_markdown, to_text


def is_integral(array: Array) -> bool:
    parts = array._parts
    return parts.scale == 1 and (parts.moduli.dtype != object or all(type(value) is int for value in parts.moduli.flat))


def as_unknowns(x: Any, pattern: Pattern) -> Array:
    vector = as_array(x, pattern.semiring)
    if vector.shape not in ((pattern.size,), (pattern.size, 1)):
        raise InputError(
            f"the system has {pattern.size} unknowns, and x has the shape {vector.shape}; give one entry for each"
        )
    return vector.reshape(pattern.size)


def locate(x: Any, pattern: Pattern, over: str) -> Numbers | None:
    """The layers t of a vector, or None if it exceeds a ceiling or is not made of the numbers that we solve over."""
    vector = as_unknowns(x, pattern)
    return pattern.layers_of(vector) if over == "reals" or is_integral(vector) else None


class Cell:
    """A box of solutions: each unknown ranges over its own set, whatever the others do. `x in cell` tests a vector."""

    def __init__(self, pattern: Pattern, over: str, domains: list[int]) -> None:
        self._pattern, self._over, self._domains = pattern, over, domains

    def __contains__(self, x: Any) -> bool:
        t = locate(x, self._pattern, self._over)
        return t is not None and all(
            domain >> layer & 1 for domain, layer in zip(self._domains, t.tolist(), strict=True)
        )

    def point(self) -> Array:
        """One vector of the cell."""
        return self._pattern.vector(np.array([members(domain)[-1] for domain in self._domains], np.uint8))

    def ranges(self) -> list[dict[str, Any]]:
        """For each unknown: the tokens that it may equal (`values`), a modulus that it may be strictly under in the
        semiring's order, ε included (`below`, or None), and whether it may be anything at all (`free`).
        """
        pattern, ranges = self._pattern, []
        for j, domain in enumerate(self._domains):
            ceiling, semiring = pattern.ceiling(j), pattern.semiring
            values = [format_token(ceiling, layer, semiring) for layer in members(domain) if layer]
            below = format_token(ceiling, 1, semiring) if pattern.active[j] and domain & BELOW else None
            free = bool(pattern.free[j])
            ranges.append({"values": values if pattern.active[j] or free else ["eps"], "below": below, "free": free})
        return ranges

    def _sentence(self) -> str:
        semiring, names, conditions = self._pattern.semiring, Names(self._pattern.matrix), []
        strict, weak = (math("<"), math("≤", r"\le")) if semiring.orientation > 0 else (math(">"), math("≥", r"\ge"))
        bar = math("|") if len(semiring.layers) > 1 else ""
        for j, allowed in enumerate(self.ranges()):
            name, values, below = names.unknown(j), allowed["values"], allowed["below"]
            options = [f"{name} {math('=')} " + " or ".join(map(element, values))] if values else []
            if below is not None and len(values) == len(semiring.layers):
                options = [f"{bar}{name}{bar} {weak} {element(below)}"]
            elif below is not None:
                options.append(f"{bar}{name}{bar} {strict} {element(below)}")
            conditions.append(f"{name} is free" if allowed["free"] else " or ".join(options))
        return "; ".join(conditions)

    def latex(self) -> str:
        """The conditions as a line of LaTeX text."""
        return to_latex([self._sentence()])

    def __str__(self) -> str:
        return for_terminal(to_text(self._sentence()))

    def __repr__(self) -> str:
        return f"<cell {self}>"

    def _repr_markdown_(self) -> str:
        return to_markdown([self._sentence()])
