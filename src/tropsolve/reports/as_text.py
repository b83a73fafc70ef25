"""Each record of `solving.answers` as lines for a person, with vectors in full and under the user's names."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from tropsolve.arrays.array import Array
from tropsolve.arrays.labels import Labels
from tropsolve.reports.cell_words import cell_in_words
from tropsolve.reports.phrases import Names, distance, heading, in_full, introduction, zero_of
from tropsolve.reports.reasons import unsolvable
from tropsolve.reports.records import Check, Description, Excerpt, Overview, Subject
from tropsolve.reports.sentences import Phrase, compose
from tropsolve.reports.times import duration, instant, instants_in_full
from tropsolve.reports.verdicts import why_no_greatest
from tropsolve.semirings.notation import printable
from tropsolve.semirings.semiring import Semiring
from tropsolve.solving.approximation import Approximation
from tropsolve.solving.distances import Extended
from tropsolve.solving.system import AT_LEAST, AT_MOST, BALANCES, EQUALS, SURPASSES, UNLIMITED, Bounds, System

MOST_SLACKS = 20
SIGNS = {
    EQUALS: ("=", "≠"),
    AT_MOST: ("≤", ">"),
    AT_LEAST: ("≥", "<"),
    BALANCES: ("∇", "does not balance"),
    SURPASSES: ("⊨", "does not surpass"),
}
WEAKER_RELATIONS = {"balances": ("∇", "balances"), "ghost_surpasses": ("⊨", "ghost-surpasses")}


def overview(record: Overview) -> Iterator[Phrase]:
    system = record.subject.system
    verdict = record.verdict
    yield from introduction(record.subject)
    if verdict.cause is not None:
        yield unsolvable(verdict.cause, system)
        return

    assert record.witness is not None
    if record.witness == record.candidate:
        yield "Solvable: the candidate satisfies every row."
    else:
        yield f"Solvable: the candidate fails, but {instants_in_full(record.witness, system)} satisfies every row."
    if verdict.greatest is not None:
        yield f"Greatest solution: {instants_in_full(verdict.greatest, system)}"
    else:
        yield compose("Greatest solution: none, as {why}", why=why_no_greatest(verdict, system))
        if verdict.unbounded:
            yield f"One solution: {instants_in_full(record.witness, system)}"
    if record.free:
        shown_as = zero_of(system.semiring)
        template = "Free, and shown as {zero}: {free}"
        if system.bounds != Bounds():
            template = "Free, and shown at their bound or as {zero}: {free}"
        yield compose(template, zero=shown_as, free=Names(system.labels).unknowns(record.free))
    if record.slacks is not None:
        yield from _slacks(system, record.slacks)
    if record.largest_miss is not None:
        yield f"Largest miss: {duration(record.largest_miss, system)}"
    if record.optimum is not None:
        counted = f" (in {system.clock.unit} from {system.clock.origin})" if system.clock else ""
        yield f"Least cost, {distance(record.optimum.cost)}{counted}: {instants_in_full(record.optimum.x, system)}"

    count = how_many(record.minimal)
    if not record.minimal.complete:
        count += "; `tropsolve minimal` lists all"
    yield f"Minimal solutions ({count}):"
    for x in record.minimal.items:
        yield f"  {instants_in_full(x, system)}"


def _slacks(system: System, slacks: list[Extended]) -> Iterator[Phrase]:
    names = Names(system.labels)
    rows = [row for row, relation in enumerate(system.relations) if relation not in (EQUALS, UNLIMITED)]
    for row in rows[:MOST_SLACKS]:
        yield compose("  slack in {row}: {slack}", row=names.row(row), slack=duration(slacks[row], system))
    if len(rows) > MOST_SLACKS:
        yield f"  (The first {MOST_SLACKS} slacks are shown; --json and --output give all.)"


def description(record: Description) -> Iterator[Phrase]:
    system = record.subject.system
    yield from introduction(record.subject)
    if record.cause is not None:
        yield unsolvable(record.cause, system)
        return

    yield "The solution is unique." if record.unique else "There is more than one solution."
    unusable = "Usable in none" if system.is_plain_equation else "Never needed to meet a row"
    roles = {"Needed in every solution": record.needed, unusable: record.unusable, "Free": record.free}
    for title, unknowns in roles.items():
        names = Names(system.labels).unknowns(unknowns) if unknowns else "none"
        yield compose("{title}: {names}", title=title, names=names)
    assert record.cheapest is not None
    title = "Least cost" if record.weighted else "Smallest support"
    yield f"{title}: {instants_in_full(record.cheapest, system)}"

    yield f"Maximal solutions ({how_many(record.maximal)}):"
    for x in record.maximal.items:
        yield f"  {instants_in_full(x, system)}"
    yield f"Cells, disjoint and together all solutions ({how_many(record.cells)}):"
    for ranges in record.cells.items:
        yield compose("  {cell}", cell=cell_in_words(ranges, system))


def check(record: Check) -> Iterator[Phrase]:
    system = record.subject.system
    names = Names(system.labels)
    yield heading(record.subject)
    sides = zip(record.image.tokens(), system.b.tokens(), strict=True)
    for row, tokens in enumerate(sides):
        reached, wanted = (instant(token, system).text for token in tokens)
        outcome = _comparison(system, row, reached, wanted, bool(record.met[row]))
        if record.weaker is not None and record.related[row] and not record.met[row]:
            sign, _ = WEAKER_RELATIONS[record.weaker]
            outcome += f", but {reached} {sign} {wanted}"
        yield compose("  {row}: {outcome}", row=names.row(row), outcome=outcome)
    for unknown in record.out_of_bounds:
        value = instant(record.x[unknown].tokens(), system)
        yield compose("  {x} = {value} is outside its bounds", x=names.unknown(unknown), value=value)

    if record.unfit:
        kind = "signed" if system.semiring.traits.signed else "tangible"
        yield compose("  {x} must be {kind} or ε", x=names.unknowns(record.unfit), kind=kind)
    if system.is_plain_equation and not record.subject.tolerance:
        yield "A solution: A ⊗ x equals b." if record.is_solution else "Not a solution: A ⊗ x does not equal b."
    else:
        yield "A solution: every condition holds." if record.is_solution else "Not a solution."
    if record.weaker is not None and system.weak_relation is None:
        _, verb = WEAKER_RELATIONS[record.weaker]
        outcome = "holds" if record.related.all() else "does not hold"
        yield f"The weaker relation, A ⊗ x {verb} b, {outcome}."


def _comparison(system: System, row: int, reached: str, wanted: str, holds: bool) -> str:
    relation = system.relations[row]
    if relation == UNLIMITED:
        return f"{reached}, with no limit"
    if system.b_lower and (low_end := system.b_lower[row]) is not None:
        earliest = instant(distance(low_end), system).text
        return f"{reached} is {'' if holds else 'not '}between {earliest} and {wanted}"
    if relation == EQUALS and holds:
        return f"{reached} {'=' if reached == wanted else '≈'} {wanted}"
    if_it_holds, if_it_fails = SIGNS[relation]
    return f"{reached} {if_it_holds if holds else if_it_fails} {wanted}"


def approximation(subject: Subject, best: Approximation) -> Iterator[Phrase]:
    system = subject.system
    names = Names(system.labels)
    yield from introduction(subject)
    yield f"Greatest subsolution, which overshoots no row: {instants_in_full(best.subsolution, system)}"
    for row, slack in enumerate(best.slack):
        yield compose("  slack in {row}: {slack}", row=names.row(row), slack=duration(slack, system))
    if best.nearest is None:
        yield "No vector comes within a finite distance of b, since a row stays ε."
        return
    yield f"Nearest vector: {instants_in_full(best.nearest, system)}"
    yield f"  It misses b by at most {duration(best.error, system)}, and no vector does better."


def named_results(semiring: Semiring, results: dict[str, Any]) -> Iterator[Phrase]:
    """The results of linear algebra, each under its name."""
    yield f"semiring: {semiring}"
    for key, result in results.items():
        name = key.replace("_", " ")
        if not isinstance(result, Array):
            yield f"{name}: {'none' if result is None else result}"
        elif result.ndim == 2:
            yield f"{name}:\n{in_full(result)}"
        else:
            yield f"{name}: {in_full(result)}"


def pairs(entries: list[tuple[int, int]], labels: Sequence[Labels]) -> str:
    """Each as its row and its column."""

    def name(axis: int, index: int) -> str:
        names = labels[axis]
        return printable(names[index]) if names else str(index + 1)

    return ", ".join(f"{name(0, row)} → {name(1, column)}" for row, column in entries)


def spectrum(
    semiring: Semiring, cycle: list[int], bases: list[tuple[Array, list[Array]]], nodes: Labels = None
) -> Iterator[Phrase]:
    """A critical cycle, and each eigenvalue with a basis of its eigenvectors."""
    stops = [printable(nodes[node]) if nodes else str(node + 1) for node in cycle]
    route = " → ".join(stops + stops[:1])
    yield from named_results(semiring, {"critical_cycle": route or None})
    for value, basis in bases:
        yield f"eigenvalue: {in_full(value)}"
        for vector in basis:
            yield f"  eigenvector: {in_full(vector)}"


def how_many(excerpt: Excerpt[Any]) -> str:
    return str(len(excerpt.items)) if excerpt.complete else f"the first {len(excerpt.items)}"
