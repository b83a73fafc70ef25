"""A system of balances or of ghost-surpassing as one table of terms, in which b is the last column."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tropsolve.arrays.array import Array, parts_of
from tropsolve.arrays.moduli import as_whole
from tropsolve.arrays.parts import Parts, align
from tropsolve.native.kernel import helper
from tropsolve.runtime.ndarrays import TABLE_CODE, Flags, Indices, Layers, Moduli
from tropsolve.runtime.sizes import check_size
from tropsolve.semirings.numerators import Numerators, holding, magnitude, objects, times
from tropsolve.semirings.semiring import Semiring, tables_of
from tropsolve.semirings.traits import UNIT
from tropsolve.solving.system import UNLIMITED, System

# The kinds of entry. A tangible one is PLUS.
KIND = TABLE_CODE  # their type, in which they can stand for layers when an assignment is sought
ABSENT = 0
PLUS = 1
MINUS = 2
ABSORBING = 3  # balanced or ghost: it answers every term, itself too
MUTE = 4  # it needs an answer, and gives none; a ghost in b is so

MOST_ENTRIES = 50_000_000


@helper
def answers(kind: int, sign: int, group: int, other_kind: int, other_sign: int, other_group: int) -> bool:
    """Whether a term can answer another, if it is as large. Each has its entry's kind and its unknown's sign and group.

    Signs are known only between unknowns of one group. Without signs, each unknown is a group of its own.
    """
    if kind == MUTE:
        return False
    if kind == ABSORBING or other_kind == MUTE or group != other_group:
        return True
    return (kind == other_kind) != (sign == other_sign)


class Signs(NamedTuple):
    """What is known about signs. Two unknowns of one group have the same sign exactly if their `sign`, 0 or 1, is."""

    group: list[int]
    sign: list[int]

    def joined(self, j: int, k: int, differ: bool) -> Signs:
        """With the groups of two unknowns made one."""
        kept, gone = self.group[j], self.group[k]
        turn = self.sign[j] ^ self.sign[k] ^ differ
        signs = [sign ^ turn if group == gone else sign for group, sign in zip(self.group, self.sign, strict=True)]
        return Signs([kept if group == gone else group for group in self.group], signs)


class Point(NamedTuple):
    """A vector, with an entry for each column. Its moduli are numerators, and its kinds ABSENT, PLUS or MINUS."""

    moduli: list[int]
    kinds: list[int]
    scale: int


@dataclass(frozen=True)
class Table:
    """The last column belongs to the constant: an unknown that must not be ε, and is 0 in the end.

    Attributes:
        moduli: Whole numerators.
        kinds: The kind of each entry.
        scale: The common denominator.
        signed: Whether the unknowns have signs.
    """

    moduli: Moduli
    kinds: Layers
    scale: int
    signed: bool

    @property
    def constant(self) -> int:
        """The number of its column, which is also the number of unknowns."""
        return int(self.kinds.shape[1]) - 1

    @property
    def reach(self) -> int:
        """More than any chain of ties between terms can put between two unknowns."""
        return 2 * (self.constant + 1) * (magnitude(self.moduli) + 1)

    def with_rows(self, rows: Indices | Flags | list[int]) -> Table:
        return replace(self, moduli=self.moduli[rows], kinds=self.kinds[rows])

    def and_rows(self, moduli: Moduli, kinds: Layers) -> Table:
        moduli = holding(moduli, magnitude(moduli))
        return replace(self, moduli=np.vstack([self.moduli, moduli]), kinds=np.vstack([self.kinds, kinds]))

    def finer(self, factor: int) -> Table:
        return replace(self, moduli=times(self.moduli, factor), scale=self.scale * factor)

    def without_epsilon(self) -> Table:
        """With a row that asks for an unknown of modulus at least 0."""
        kinds = np.full((1, self.constant + 1), ABSORBING, KIND)
        kinds[0, self.constant] = PLUS
        return self.and_rows(np.zeros(kinds.shape, np.int64), kinds)

    def winners(self, moduli: list[int], finite: Flags) -> Flags:
        """The greatest terms of each row, for unknowns of these moduli."""
        terms = Numerators(self.moduli, magnitude(self.moduli)) + Numerators.of(moduli)
        present = (self.kinds != ABSENT) & finite
        sums = terms.array
        sums[~present] = -terms.bound - 1
        return np.asarray(present & (sums == sums.max(axis=1, keepdims=True)))


def table_of(system: System) -> Table:
    traits = system.semiring.traits
    rows, unknowns = system.A.shape
    check_size(rows * unknowns, MOST_ENTRIES, "the number of entries under ∇ or ⊨, ε included,", "split the system")
    A, b = align(parts_of(system.A).to_dense(), parts_of(system.b))

    kind_in_A = np.zeros(tables_of(system.semiring).size, KIND)
    kind_in_A[[UNIT, traits.absorbing]] = PLUS, ABSORBING
    kind_in_b = kind_in_A.copy()
    if traits.signed:
        kind_in_A[traits.negative] = MINUS
        kind_in_b[[UNIT, traits.negative]] = MINUS, PLUS  # b goes to the other side
    else:
        kind_in_b[traits.absorbing] = MUTE
    kinds = np.column_stack([kind_in_A[A.layers], kind_in_b[b.layers]])
    if UNLIMITED in system.relations:
        kinds[np.array(system.relations) == UNLIMITED] = ABSENT
    moduli, scale = as_whole(np.column_stack([A.moduli, b.moduli]), A.scale)
    return Table(moduli, kinds, scale, traits.signed)


def as_vector(point: Point, semiring: Semiring, labels: tuple[str, ...] | None) -> Array:
    layers = semiring.layer_arithmetic.array([0, UNIT, semiring.traits.negative])[point.kinds[:-1]]
    return Array(Parts.dense(objects(point.moduli[:-1]), layers, point.scale), semiring, (labels,))
