"""The pattern as clauses for a SAT solver, for any T that has tables."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import compress

import numpy as np

from tropsolve.covers.sat.clauses import Formula
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Flags, Layers
from tropsolve.runtime.time_limit import timely
from tropsolve.semirings.semiring import tables_of
from tropsolve.solving.equations.pattern import Pattern


class LayerClauses:
    """Clauses for some rows of a pattern, each row in force only while its switch is on.

    The variable j + 1 says that x_j is at its ceiling, as in a covering problem. The variable t · n + j + 1 then lets
    it have the layer t; where several are true, the clauses hold for each. Further variables follow the running sums.

    Attributes:
        switches: A variable for each of the rows, in their order.
    """

    def __init__(self, pattern: Pattern, rows: Iterable[int], effort: Effort, useful: Flags | None = None) -> None:
        """Unknown j may take layer t where `useful[j, t]` holds. By default, one with a ceiling may take any."""
        self._tables = tables = tables_of(pattern.semiring)
        if useful is None:
            is_layer = np.isin(np.arange(tables.size), tables.nonzero)
            useful = np.outer(pattern.active, is_layer)
        codes = range(tables.size)
        self._layers_of = [list(compress(codes, flags)) for flags in timely(useful.tolist())]
        self._useful = useful
        self._pattern = pattern
        self._add: list[list[int]] = tables.sums.tolist()
        self._multiply: list[list[int]] = tables.products.tolist()
        self.formula = Formula(pattern.size * tables.size)
        for unknown, layers in enumerate(self._layers_of):
            # An unknown is below its ceiling, or has some layer there.
            options = [self._has_layer(unknown, t) for t in (0, *layers)]
            self.formula.clauses.append(options)
        starts = np.searchsorted(pattern.rows, np.arange(pattern.row_count + 1))
        self.switches: list[int] = []
        for row in rows:
            effort.check()
            entries = slice(starts[row], starts[row + 1])
            self.switches.append(self._add_row(row, entries))

    def layers_for(self, model: Flags) -> Layers:
        """The solution that a model of the formula stands for."""
        by_layer = model.reshape(self._tables.size, self._pattern.size)
        at_ceiling = by_layer[0]
        t = self._tables.zeros(self._pattern.size)
        for layer in self._tables.nonzero:
            t[at_ceiling & by_layer[layer] & self._useful[:, layer]] = layer
        return t

    def _has_layer(self, unknown: int, t: int) -> int:
        """The literal for t_j = t."""
        if t == 0:
            return -(unknown + 1)
        return t * self._pattern.size + unknown + 1

    def _add_row(self, row: int, entries: slice) -> int:
        """Add clauses that follow the row's sum term by term, and make it end at the target. Returns its switch."""
        formula, pattern = self.formula, self._pattern
        switch = formula.new_variable()
        can_reach = (self._tables.sums == pattern.targets[row]).any(axis=1).tolist()
        sums = {0: switch}  # for each value that the terms so far can add up to, the variable that says that they do
        unknowns, layers = pattern.columns[entries].tolist(), pattern.layers[entries].tolist()
        for unknown, entry in zip(unknowns, layers, strict=True):
            following: dict[int, int] = {}
            for t in (0, *self._layers_of[unknown]):
                term = self._multiply[entry][t]
                lacks_layer = -self._has_layer(unknown, t)
                if not can_reach[term]:
                    formula.clauses.append([-switch, lacks_layer])
                    continue
                for so_far, variable in sums.items():
                    total = self._add[so_far][term]
                    if can_reach[total] and total not in following:
                        following[total] = formula.new_variable()
                    clause = [-variable, lacks_layer]
                    if can_reach[total]:
                        clause.append(following[total])
                    formula.clauses.append(clause)
            # This follows from the above, but lets the solver reason from the end of the row too.
            formula.clauses.append([-switch, *following.values()])
            sums = following
        for total, variable in sums.items():
            if total != pattern.targets[row]:
                formula.clauses.append([-variable])
        return switch
