"""The interval of one unknown in a cell of a system with levels, in words."""

from __future__ import annotations

from tropsolve.reports.phrases import AT_LEAST, AT_MOST, equation
from tropsolve.reports.sentences import Phrase, Sentence, compose, join, symbol
from tropsolve.reports.times import instant
from tropsolve.solving.ranges import Span
from tropsolve.solving.system import System


def span_in_words(name: Phrase, span: Span, system: System) -> Sentence:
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
