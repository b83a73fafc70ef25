"""The problem of any layered semiring: choose at most one layer for each unknown, so that each row has its sum."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields
from itertools import pairwise
from typing import Any, ClassVar

import numpy as np

from tropsolve.covers.problem import DEMAND, HEAVY, LIGHT, Problem
from tropsolve.runtime.ndarrays import Indices, Layers


@dataclass(frozen=True, eq=False, kw_only=True)
class LayeredProblem(Problem):
    """A vertex is an unknown in one layer, and an entry's weight is the layer of its term.

    A solution is minimal if none has only some of its unknowns, in whatever layers. Of those with the same unknowns, a
    search finds one. Vertices and rows are in the order of their components, and each vertex is in some row.

    Attributes:
        add: The table of sums, with 0 for the empty one.
        targets: The sum that each row must have, which is never 0.
        unknown_of: The unknown of each vertex. The vertices of one unknown are consecutive.
        components: The number of each row's component.
    """

    is_covering: ClassVar[bool] = False
    add: Layers
    targets: Layers
    unknown_of: Indices
    components: Indices

    @property
    def plain(self) -> bool:
        return False

    def apart(self) -> Iterator[LayeredProblem]:
        """Yield each component as a problem of its own."""
        changes = np.diff(self.components, prepend=-1, append=-1)
        for first, last in pairwise(np.flatnonzero(changes).tolist()):
            entries = slice(self.starts[first], self.starts[last])
            vertices = self.vertices[entries]
            unknowns = self.unknown_of[vertices.min() : vertices.max() + 1]
            yield LayeredProblem(
                len(unknowns),
                self.starts[first : last + 1] - entries.start,
                vertices - vertices.min(),
                self.weights[entries],
                self.exact[first:last],
                add=self.add,
                targets=self.targets[first:last],
                unknown_of=np.cumsum(np.diff(unknowns, prepend=unknowns[0]) != 0),
                components=np.zeros(last - first, int),
            )

    def fingerprint(self) -> bytes:
        return super().fingerprint() + self.targets.tobytes() + self.unknown_of.tobytes()

    def __reduce__(self) -> tuple[Any, ...]:
        parts = {field.name: getattr(self, field.name) for field in fields(self)}
        return _restore, (parts,)


def _restore(parts: dict[str, Any]) -> LayeredProblem:
    return LayeredProblem(**parts)


def as_layered(problem: Problem) -> LayeredProblem:
    """The problem as a `LayeredProblem`. A covering one becomes one component, whose sums stop at DEMAND."""
    if isinstance(problem, LayeredProblem):
        return problem
    weights = np.arange(HEAVY + 1)
    return LayeredProblem(
        problem.size,
        problem.starts,
        problem.vertices,
        np.where(problem.exact[problem.rows], LIGHT, problem.weights),
        problem.exact,
        problem.chains,
        add=np.minimum(weights[:, None] + weights, DEMAND),
        targets=np.where(problem.exact, LIGHT, DEMAND),  # an exact row takes one term, and no second
        unknown_of=np.arange(problem.size),
        components=np.zeros(problem.row_count, int),
    )
