"""The verdict in words, and the notes that come with solving."""

from __future__ import annotations

from tropsolve.reports.phrases import Names, introduction
from tropsolve.reports.reasons import unsolvable
from tropsolve.reports.records import Glimpse, Verdict
from tropsolve.reports.sentences import Phrase, compose, to_text
from tropsolve.reports.times import instants
from tropsolve.semirings.numerals import Exact
from tropsolve.solving.noise import NearTie
from tropsolve.solving.system import BALANCES, EQUALS, SURPASSES, System


def why_no_greatest(verdict: Verdict, system: System) -> Phrase:
    if verdict.no_greatest == "incomparable":
        return "no solution is as large as every other one"
    if verdict.no_greatest == "unordered":
        return "signed numbers have no order"
    if verdict.no_greatest == "open":
        return "over the reals an unknown that must stay below its ceiling has no largest modulus"
    way = "above" if system.semiring.orientation > 0 else "below"
    unknowns = Names(system.labels).unknowns(verdict.unbounded)
    return compose("nothing limits {unknowns} from {way}", unknowns=unknowns, way=way)


def verdict_in_words(verdict: Verdict, system: System) -> Phrase:
    if verdict.cause is not None:
        return unsolvable(verdict.cause, system)
    if verdict.greatest is not None:
        return compose("Solvable. The greatest solution is {x}.", x=instants(verdict.greatest, system))
    return compose("Solvable, with no greatest solution: {why}.", why=why_no_greatest(verdict, system))


def glimpse_in_words(glimpse: Glimpse) -> list[Phrase]:
    paragraphs = introduction(glimpse.subject)
    if glimpse.verdict is not None:
        paragraphs.append(verdict_in_words(glimpse.verdict, glimpse.subject.system))
    paragraphs += [
        compose("Minimal solution: {x}", x=instants(x, glimpse.subject.system)) for x in glimpse.minimal.items
    ]
    if glimpse.cut_short:
        paragraphs.append("The rest takes a longer search; call the methods to run it.")
    elif not glimpse.minimal.complete:
        paragraphs.append("There are more minimal solutions.")
    return paragraphs


def next_steps(system: System, tolerance: Exact) -> list[str]:
    """What to try when a system is unsolvable."""
    traits = system.semiring.traits
    notes = []
    if EQUALS in system.relations and system.semiring.orientation > 0 and (traits.plain or traits.max_t):
        notes.append('if b holds due dates or limits, which need not be met exactly, give --relation "<="')
    if traits.plain and system.is_plain_equation:
        notes.append("`tropsolve approximate` gives the greatest subsolution and the nearest vector")
    if system.is_plain_equation and (traits.signed or traits.ghostly):
        relation = BALANCES if traits.signed else SURPASSES
        notes.append(f"this is an equation; for the weaker relation, give --relation {relation}")
    if tolerance and not traits.ordered:
        notes.append("terms within the tolerance of b count as tied, so a smaller tolerance may leave a solution")
    return notes


def endless_cost(unknown: int, system: System) -> str:
    name = to_text(Names(system.labels).unknown(unknown))
    remedy = "give it the cost 0, or a bound unless it must be ε"
    return f"the cost has no finite minimum, because of {name}; {remedy}"


def solving_notes(system: System, near_tie: NearTie | None) -> list[str]:
    if near_tie is None:
        return []
    row, unknown, tolerance = near_tie
    names = Names(system.labels)
    place = f"{to_text(names.unknown(unknown))} in {to_text(names.row(row))}"
    return [
        f"the entry of {place} misses a tie only by what looks like floating-point noise, which changes the "
        f"pattern; if the numbers were computed, give --tolerance {tolerance} (in Python, tolerance={tolerance})"
    ]
