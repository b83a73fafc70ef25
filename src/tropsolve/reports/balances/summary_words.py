"""The answer to a system of balances or of ghost-surpassing, as words and as JSON."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from tropsolve.arrays.array import Array
from tropsolve.reports import as_json
from tropsolve.reports.as_text import how_many
from tropsolve.reports.balances.summary import Survey
from tropsolve.reports.balances.zone_words import zone_in_words
from tropsolve.reports.phrases import Names, heading, in_full
from tropsolve.reports.reasons import unsolvable
from tropsolve.reports.sentences import Phrase, compose, to_text
from tropsolve.reports.verdicts import why_no_greatest


def survey_in_words(survey: Survey, write: Callable[[Array], Phrase] = in_full) -> Iterator[Phrase]:
    yield heading(survey.subject)
    yield verdict_of(survey, write)
    yield from all_solutions(survey, write)


def verdict_of(survey: Survey, write: Callable[[Array], Phrase]) -> Phrase:
    if survey.verdict.cause is not None:
        return unsolvable(survey.verdict.cause, survey.subject.system)
    assert survey.witness is not None
    if survey.is_homogeneous and not survey.witness.layers.any():
        return "Solvable, but only with every unknown ε: the columns are independent."
    template = "Solvable. The only solution: {x}" if survey.unique else "Solvable. One solution: {x}"
    return compose(template, x=write(survey.witness))


def all_solutions(survey: Survey, write: Callable[[Array], Phrase]) -> Iterator[Phrase]:
    system, verdict = survey.subject.system, survey.verdict
    if verdict.cause is not None or survey.unique:
        return
    if verdict.greatest is not None:
        yield compose("Greatest solution: {x}", x=write(verdict.greatest))
    elif verdict.unbounded:
        yield compose("Greatest solution: none, as {why}", why=why_no_greatest(verdict, system))
    if survey.free:
        yield compose("Free, and shown as ε: {free}", free=Names(system.labels).unknowns(survey.free))
    if survey.minimal is not None and survey.minimal.items:
        yield f"Minimal solutions ({how_many(survey.minimal)}):"
        yield from (compose("  {x}", x=write(x)) for x in survey.minimal.items)
    if survey.zones.items:
        yield f"Zones, disjoint and together all solutions ({how_many(survey.zones)}):"
        yield from (compose("  {zone}", zone=zone_in_words(zone, system)) for zone in survey.zones.items)
    if survey.cut_short:
        yield "The rest takes a longer search, which `tropsolve describe` runs."


def survey_as_json(survey: Survey) -> str:
    zones = survey.zones.items
    fields: dict[str, Any] = {
        **as_json.verdict_fields(survey.subject, survey.verdict.cause),
        "relation": survey.subject.system.weak_relation,
        "witness": survey.witness,
        "greatest": survey.verdict.greatest,
        "unique": survey.unique,
        "free": survey.free,
        "cells": [[extent._asdict() for extent in zone.ranges()] for zone in zones],
        "links": [[link._asdict() for link in zone.links()] for zone in zones],
        "conditions": [to_text(zone_in_words(zone, survey.subject.system)) for zone in zones],
        "cells_complete": survey.zones.complete,
    }
    if survey.minimal is not None:
        fields["unbounded"] = list(survey.verdict.unbounded)
        fields["minimal"] = survey.minimal.items
        fields["minimal_complete"] = survey.minimal.complete
    return as_json.about(survey.subject, fields)
