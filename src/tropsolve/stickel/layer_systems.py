"""What is left of a system once its moduli are settled: one linear system over the layers T."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from tropsolve import api as ts
from tropsolve.runtime.ndarrays import Flags, Indices, Layers
from tropsolve.runtime.time_limit import timely
from tropsolve.stickel.counting import OPEN, counts_ties, implied_counts

MOST_COMPARED_ENTRIES = 10**10  # in setting each row of the key beside each row of a message


def tight_layers(system: ts.Array, ceilings: ts.Array, image: ts.Array) -> Layers:
    """The layers of the entries whose terms, at the ceilings, have the moduli of the image; 0 for all others."""
    is_tight = system.moduli + ceilings.moduli == image.moduli[:, None]
    is_live = (ceilings.layers != 0) & (image.layers[:, None] != 0)
    return np.asarray(system.layers * (is_tight & is_live), np.uint8)


def summands(semiring: ts.Semiring) -> Flags:
    """Entry (a, b) says whether a + something = b."""
    sums = semiring.add[:, list(semiring.names)]  # a built-in table has a code that stands for nothing
    return np.asarray((sums[:, :, None] == np.arange(len(sums))).any(axis=1))


@dataclass(frozen=True, eq=False)
class LayerSystem:
    """⊕_j table[i, j] ⊗ t_j = targets[i] in T, where t_j = 0 puts an unknown below its ceiling. All rows differ."""

    semiring: ts.Semiring
    table: Layers
    targets: Layers

    @staticmethod
    def of(semiring: ts.Semiring, table: Layers, targets: Layers) -> LayerSystem:
        rows = np.flatnonzero(targets)
        rows = rows[_distinct_rows(np.column_stack([table[rows], targets[rows]]))]
        return LayerSystem(semiring, table[rows], targets[rows])

    @cached_property
    def domains(self) -> Flags:
        """For each unknown and layer code, False if no solution has it. It takes no search."""
        multiply, codes = self.semiring.multiply, list(self.semiring.names)
        is_summand = summands(self.semiring)
        domains = np.zeros((self.table.shape[1], len(multiply)), bool)
        domains[:, codes] = True

        # Step 1: a term must leave its row's target within reach.
        rows, columns = np.nonzero(self.table)
        entries = self.table[rows, columns]
        for layer in timely(self.semiring.layers):
            overshoots = ~is_summand[multiply[entries, layer], self.targets[rows]]
            domains[columns[overshoots], layer] = False

        # Step 2: the only unknown that can serve a row must meet it alone.
        can_serve = (self.table != 0) & domains[:, 1:].any(axis=1)
        for row in timely(np.flatnonzero(can_serve.sum(axis=1) == 1)):
            column = np.argmax(can_serve[row])
            domains[column] &= multiply[self.table[row, column]] == self.targets[row]
        return domains

    @cached_property
    def usable(self) -> Flags:
        """The unknowns that may be at their ceilings."""
        return np.asarray(self.domains[:, 1:].any(axis=1))

    def reduced(self) -> tuple[LayerSystem, Indices, Layers]:
        """A smaller system that is solvable if this is; which unknowns it has; and layers for all the others."""
        table = self.table * self.usable
        settled = np.zeros(table.shape[1], np.uint8)
        is_open = np.ones(len(table), bool)

        # An unknown whose rows all want the layer that absorbs every other can give it to them.
        if absorbing := _absorbing_layer(self.semiring):
            is_idle = ~table[self.targets != absorbing].any(axis=0)
            settled[is_idle & table.any(axis=0)] = absorbing
            is_open &= ~table[:, is_idle].any(axis=1)

        # Unknowns with equal columns count only by their sum, so one of them will do.
        table = table[is_open]
        kept = np.flatnonzero(table.any(axis=0))
        kept = kept[_distinct_rows(table[:, kept].T)]
        return LayerSystem.of(self.semiring, table[:, kept], self.targets[is_open]), kept, settled

    def possible_layers(self, key_table: Layers) -> Flags:
        """For each row of the key's own table and each layer code, False if no solution gives it that."""
        possible = self._possible_sums(key_table)
        if key_table.size * len(self.table) <= MOST_COMPARED_ENTRIES:
            possible &= self._above_contained_rows(key_table)
        if counts_ties(self.semiring):
            table, key_columns = self.table[:, self.usable], key_table[:, self.usable]
            counts = implied_counts(table, self.targets, key_columns, self.semiring.layers[-1])[:, None]
            possible &= (counts == OPEN) | (counts == np.arange(possible.shape[1]))
        possible[:, 0] = ~key_table.any(axis=1)
        return possible

    def _possible_sums(self, key_table: Layers) -> Flags:
        add, multiply = self.semiring.add.tolist(), self.semiring.multiply.tolist()
        domains = [frozenset(np.flatnonzero(flags).tolist()) for flags in self.domains]

        @cache
        def with_term(sums: frozenset[int], entry: int, domain: frozenset[int]) -> frozenset[int]:
            return frozenset(add[so_far][multiply[entry][t]] for so_far in sums for t in domain)

        possible = np.zeros((len(key_table), len(add)), bool)
        for row, entries in enumerate(timely(key_table * self.usable)):
            sums = frozenset([0])
            columns = np.flatnonzero(entries)
            for column, entry in zip(columns.tolist(), entries[columns].tolist(), strict=True):
                sums = with_term(sums, entry, domains[column])
            possible[row, list(sums)] = True
        return possible

    def _above_contained_rows(self, key_table: Layers) -> Flags:
        """If each entry of a row is a summand of the key's entry there, then its target is one of the key's layer."""
        is_summand = summands(self.semiring)
        table, key_table = self.table[:, self.usable], key_table[:, self.usable]
        misfits = np.zeros((len(key_table), len(table)), np.float32)
        for layer in timely(np.unique(table[table != 0])):
            misfits += (~is_summand[layer][key_table]).astype(np.float32) @ (table == layer).T.astype(np.float32)
        excluded = (misfits == 0).astype(np.float32) @ ~is_summand[self.targets]
        return np.asarray(excluded == 0)


def _absorbing_layer(semiring: ts.Semiring) -> int:
    layers = list(semiring.layers)
    for layer in layers:
        if (semiring.add[layer, layers] == layer).all() and (semiring.multiply[layer, layers] == layer).all():
            return layer
    return 0


def _distinct_rows(table: Layers) -> Indices:
    """The first of each kind."""
    first_of = {row.tobytes(): index for index, row in reversed(list(enumerate(table)))}
    return np.array(sorted(first_of.values()), int)
