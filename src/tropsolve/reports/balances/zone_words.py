"""A zone as conditions on its unknowns, such as |x₁| ≥ 1; x₂ = ⊖x₁."""

from __future__ import annotations

from collections.abc import Iterator

from tropsolve.reports.phrases import AT_LEAST, AT_MOST, EPSILON, OTIMES, Names, as_factor, element, equation
from tropsolve.reports.sentences import Formula, Phrase, Sentence, compose, join, symbol
from tropsolve.solving.balances.zone_cells import Link, Standing, ZoneCell
from tropsolve.solving.system import System

OMINUS = Formula("⊖", r"\ominus")
DIFFERS = Formula("≠", r"\ne")
BAR = symbol("|")


def zone_in_words(cell: ZoneCell, system: System) -> Sentence:
    writer = _Writer(system)
    conditions: list[Phrase] = []
    for statement in cell.statements():
        conditions += [writer.standing(statement)] if isinstance(statement, Standing) else writer.link(statement)
    return join("; ", conditions)


class _Writer:
    def __init__(self, system: System) -> None:
        self._name = Names(system.labels).unknown
        self._signed = system.semiring.traits.signed

    def standing(self, standing: Standing) -> Phrase:
        name = self._name(standing.unknown)
        if standing.must_be == "anything":
            return compose("{name} is free", name=name)
        return equation(name, EPSILON) if standing.must_be == "epsilon" else join(" ", [name, DIFFERS, EPSILON])

    def link(self, link: Link) -> Iterator[Phrase]:
        is_fixed = link.least is not None and link.least == link.most
        if is_fixed and (link.signs or not self._signed):
            yield equation(self._name(link.unknown), self._multiple(link))
            return
        if link.least is not None or link.most is not None:
            yield self._ends(link)
        if link.signs:
            yield self._signs(link)

    def _multiple(self, link: Link) -> Phrase:
        is_opposite = link.signs == "opposite"
        factor = element(f"~{link.most}" if is_opposite else f"{link.most}")
        if link.other is None:
            return factor
        other = self._name(link.other)
        if link.most == "0":
            return join("", [OMINUS, other]) if is_opposite else other
        return join(" ", [as_factor(factor), OTIMES, other])

    def _ends(self, link: Link) -> Phrase:
        modulus = self._modulus(link.unknown)
        if link.most is None:
            return join(" ", [modulus, symbol(">") if link.least_open else AT_LEAST, self._end(link, link.least)])
        if link.least == link.most:
            return equation(modulus, self._end(link, link.most))
        up_to = [modulus, symbol("<") if link.most_open else AT_MOST, self._end(link, link.most)]
        if link.least is None:
            return join(" ", up_to)
        return join(" ", [self._end(link, link.least), symbol("<") if link.least_open else AT_MOST, *up_to])

    def _end(self, link: Link, token: str | None) -> Phrase:
        assert token is not None
        if link.other is None:
            return element(token)
        if token == "0":
            return self._modulus(link.other)
        sign = symbol("-" if token.startswith("-") else "+")
        return join(" ", [self._modulus(link.other), sign, element(token.removeprefix("-"))])

    def _signs(self, link: Link) -> Phrase:
        name, is_same = self._name(link.unknown), link.signs == "same"
        if link.other is None:
            return compose("{name} is {sign}", name=name, sign="positive" if is_same else "negative")
        template = "{name} has the sign of {other}" if is_same else "{name} has the sign of {minus}{other}"
        return compose(template, name=name, minus=OMINUS, other=self._name(link.other))

    def _modulus(self, unknown: int) -> Phrase:
        return join("", [BAR, self._name(unknown), BAR]) if self._signed else self._name(unknown)
