"""Bounds that a manuscript puts on the unknowns of a system, as in l ≤ x ≤ u or x_2 ≥ 0."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, groupby
from typing import NamedTuple

from tropsolve.errors import InputError
from tropsolve.readers.latex.definitions import Definitions, as_operand, is_named_as_unknown, plain_number
from tropsolve.readers.latex.expressions import Expression, Literal, Name, Number, operands
from tropsolve.readers.latex.statements import Statement
from tropsolve.semirings.numerals import Exact
from tropsolve.solving.system import Bounds

MOST_LIMITS = 1000  # in one paragraph


class Limit(NamedTuple):
    """One inequality or equation between an unknown and a value, such as either half of l ≤ x ≤ u."""

    unknown: Name
    value: Expression
    is_upper: bool
    relation: str
    place: int


def _limits(statements: list[Statement]) -> Iterator[Limit]:
    """All limits on unknowns in the statements. In x_1, x_2 ≥ 0 there is one for each name of the list."""
    listed: list[Name] = []
    for _, formula in groupby(statements, key=lambda statement: statement.formula):
        listed.clear()
        for statement in formula:
            first = statement.sides[0]
            if not statement.relations and isinstance(first, Name) and is_named_as_unknown(first.text):
                listed.append(first)
                continue
            for limit in _limits_in(statement):
                yield limit
                if limit.unknown is first:
                    yield from (limit._replace(unknown=name) for name in listed)
            listed.clear()


def _limits_in(statement: Statement) -> Iterator[Limit]:
    for left, relation, right in zip(statement.sides, statement.relations, statement.sides[1:], strict=False):
        is_other_unknown = isinstance(right, Name) and is_named_as_unknown(right.text)
        fixes_unknown = relation == "=" and (isinstance(right, Number) or is_other_unknown)
        if relation not in ("<=", ">=", "<", ">") and not fixes_unknown:
            continue
        for unknown, value, sign in ((left, right, "<"), (right, left, ">")):
            if isinstance(unknown, Name) and unknown.text == unknown.root and is_named_as_unknown(unknown.text):
                yield Limit(unknown, value, relation[0] == sign, relation, statement.start)


class BoundsReader:
    def __init__(self, statements: list[Statement], definitions: Definitions) -> None:
        self.definitions = definitions
        self.outline = definitions.outline
        self.by_paragraph: defaultdict[int, list[Limit]] = defaultdict(list)
        for limit in _limits(statements):
            self.by_paragraph[self.outline.paragraph(limit.place)].append(limit)

    def read(self, places: Sequence[int], count: int, labels: Sequence[str] | None) -> tuple[Bounds, list[str]]:
        """The bounds in the clause of one of the places. Others in the paragraph may be results, and get a note."""
        clauses = {self.outline.clause(place) for place in places}
        paragraphs = sorted({self.outline.paragraph(place) for place in places})
        limits = [limit for paragraph in paragraphs for limit in self.by_paragraph[paragraph][: MOST_LIMITS + 1]]
        if len(limits) > MOST_LIMITS:
            raise InputError(f"there are over {MOST_LIMITS} bounds; give them as vectors, as in l ≤ x ≤ u")
        lower: list[Exact | None] = [None] * count
        upper: list[Exact | None] = [None] * count
        notes = []
        for limit in limits:
            line = self.outline.line(limit.place)
            in_clause = self.outline.clause(limit.place) in clauses
            if limit.relation == "=" and not in_clause:  # a solution
                continue
            if limit.relation == "=" or not in_clause:
                notes.append(self._passed_over(limit))
                continue
            values = self._values(limit, count, labels)
            if values is None or limit.relation in ("<", ">"):
                raise InputError(f"the bound on line {line} is not read; write it with ≤ and numbers, as in l ≤ x ≤ u")
            side, tighter = (upper, min) if limit.is_upper else (lower, max)
            for j, value in values.items():
                known = side[j]
                side[j] = value if known is None else tighter(known, value)
        return Bounds(_if_any(lower), _if_any(upper)), list(dict.fromkeys(notes))[:3]

    def notes_beside(self, group: Sequence[Statement]) -> list[str]:
        """Notes on the limits in the paragraph of some rows that are not among those rows, and so were not read."""
        places = {statement.start for statement in group}
        limits = self.by_paragraph[self.outline.paragraph(group[-1].start)][:MOST_LIMITS]
        others = [limit for limit in limits if limit.place not in places and limit.relation != "="]
        return [self._passed_over(limit) for limit in others[:3]]

    def _passed_over(self, limit: Limit) -> str:
        return f"what line {self.outline.line(limit.place)} says of {limit.unknown.text} was not taken for a bound"

    def _values(self, limit: Limit, count: int, labels: Sequence[str] | None) -> dict[int, Exact] | None:
        """The bound of each unknown that the limit speaks of."""
        name = limit.unknown.text
        index = re.fullmatch(r"._([0-9]{1,9})", name)
        columns: Sequence[int] = range(count)
        if labels and name in labels:
            columns = [labels.index(name)]
        elif index and not labels and 1 <= int(index[1]) <= count:
            columns = [int(index[1]) - 1]
        elif not re.fullmatch(r"x(?:_[ijk])?", name):
            return None
        cells = [limit.value.text] * len(columns) if isinstance(limit.value, Number) else self._vector(limit)
        if len(cells) != len(columns):
            return None
        values = {}
        no_bound = r"\+?\\?inf(?:ty)?" if limit.is_upper else r"-\\?inf(?:ty)?|\\?(?:var)?eps(?:ilon)?"
        for column, cell in zip(columns, cells, strict=True):
            cell = re.sub(r"\\[,;: ]|\s", " ", cell).strip()
            if (value := plain_number(Number(cell))) is not None:
                values[column] = value
            elif not re.fullmatch(no_bound, cell):
                return None
        return values

    def _vector(self, limit: Limit) -> list[str]:
        operand = as_operand(operands(limit.value, "⊗"))
        if operand is None or operand.factor:
            return []
        if isinstance(operand.base, Literal):
            return operand.base.cells
        given = self.definitions.meant_at(operand.base.text, limit.place)
        if given is None or given.cells is None or given.factor:
            return []
        return list(chain.from_iterable(given.cells.rows))


def _if_any(side: list[Exact | None]) -> tuple[Exact | None, ...] | None:
    return tuple(side) if any(value is not None for value in side) else None
