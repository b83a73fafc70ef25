"""A cell as conditions on its unknowns."""

from __future__ import annotations

from collections.abc import Sequence

from tropsolve.reports.phrases import AT_LEAST, AT_MOST, Names, equation
from tropsolve.reports.sentences import Phrase, Sentence, compose, join, symbol
from tropsolve.reports.times import instant
from tropsolve.solving.ranges import Range, Span
from tropsolve.solving.system import System


def cell_in_words(ranges: Sequence[Range | Span], system: System) -> Sentence:
    names = Names(system.labels)
    conditions = []
    for j, allowed in enumerate(ranges):
        name = names.unknown(j)
        if isinstance(allowed, Span):
            conditions.append(_span(name, allowed, system))
        else:
            conditions.append(_condition(name, allowed, system))
    return join("; ", conditions)


def _span(name: Phrase, span: Span, system: System) -> Sentence:
    if span.least is None and span.most is None:
        return compose("{name} is free", name=name)
    if span.most is None:
        assert span.least is not None
        return join(" ", [name, symbol(">") if span.least_open else AT_LEAST, instant(span.least, system)])
    if span.least == span.most:
        return equation(name, instant(span.most, system))
    up_to = [name, symbol("<") if span.most_open else AT_MOST, instant(span.most, system)]
    if span.least is None:
        return join(" ", up_to)
    return join(" ", [instant(span.least, system), symbol("<") if span.least_open else AT_MOST, *up_to])


def _condition(name: Phrase, allowed: Range, system: System) -> Sentence:
    semiring = system.semiring
    if allowed.free:
        return compose("{name} is free", name=name)
    options: list[Phrase] = []
    if allowed.values:
        options.append(equation(name, join(" or ", [instant(token, system) for token in allowed.values])))
    if allowed.below is None:
        return join("", options)

    modulus = name if semiring.traits.plain else join("", [symbol("|"), name, symbol("|")])
    if semiring.orientation > 0:
        strictly_under, at_most = symbol("<"), AT_MOST
    else:
        strictly_under, at_most = symbol(">"), AT_LEAST
    if len(allowed.values) == len(semiring.layers):  # anything goes at the ceiling too
        return join(" ", [modulus, at_most, instant(allowed.below, system)])
    options.append(join(" ", [modulus, strictly_under, instant(allowed.below, system)]))
    return join(" or ", options)
