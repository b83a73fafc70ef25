"""The ceilings, the sets S_j and the layers that an unknown may have at its ceiling, each from its definition."""

import random
from functools import cached_property

import tropsolve as ts
from tests.support import SCALES, as_array


class Equations:
    """A ⊗ x = b in one of the brute force's semirings. An entry is tight if it comes within the tolerance of b_i."""

    def __init__(self, ring, matrix, b, tolerance=0):
        self.ring, self.matrix, self.b, self.tolerance = ring, matrix, b, tolerance
        self.unknowns = range(len(matrix[0]))
        self.rows = range(len(matrix))

    def solved(self, **options):
        return ts.solve(as_array(self.ring, self.matrix), as_array(self.ring, self.b), **options)

    def room(self, i, j):
        """The modulus of x_j with which its term has the modulus of b_i."""
        return self.b[i][0] - self.matrix[i][j][0]

    def column(self, j):
        """The rows in which the unknown occurs."""
        return [i for i in self.rows if self.matrix[i][j]]

    @cached_property
    def ceilings(self):
        """The greatest modulus of each unknown, or None if it is free or must be ε."""

        def ceiling(j):
            if not self.column(j) or any(self.b[i] is None for i in self.column(j)):
                return None
            rooms = [self.room(i, j) for i in self.column(j)]
            return min(rooms) if self.ring.sign > 0 else max(rooms)

        return [ceiling(j) for j in self.unknowns]

    @cached_property
    def tight_sets(self):
        sets = []
        for j, ceiling in enumerate(self.ceilings):
            rows = [] if ceiling is None else self.column(j)
            sets.append([i for i in rows if abs(self.room(i, j) - ceiling) <= self.tolerance])
        return sets

    def is_part_of(self, layer, total):
        """Whether some sum with the one layer in it is the other."""
        return layer == total or any(self.ring.plus(layer, other) == total for other in self.ring.layers)

    def bearable(self, j, rows):
        """The layers of x_j with which its term can be part of b_i in each of these rows."""
        return [
            layer
            for layer in self.ring.layers
            if all(self.is_part_of(self.ring.times(self.matrix[i][j][1], layer), self.b[i][1]) for i in rows)
        ]

    @cached_property
    def blocked(self):
        return [j for j, rows in enumerate(self.tight_sets) if rows and not self.bearable(j, rows)]


def random_equations(ring, count, seed, most_rows=4, most_unknowns=4):
    """Systems with many ties at every scale. About half of them have had layers of b changed, or one whole entry."""
    rng = random.Random(seed)
    for index in range(count):
        offset, unit = SCALES[index % len(SCALES)]
        rows, size = rng.randint(1, most_rows), rng.randint(1, most_unknowns)
        matrix = ring.draw(rng, (rows, size), rng.randint(0, 2), offset, unit, gaps=0.3)
        b = ring.apply(matrix, ring.draw(rng, (size,), rng.randint(0, 2), offset * rng.randint(-1, 1), unit, gaps=0.1))
        if rng.random() < 0.5:
            b = [entry and (entry[0], rng.choice(ring.layers)) for entry in b]
        if rng.random() < 0.25:
            b[rng.randrange(rows)] = ring.draw(rng, (), 3, offset, unit, gaps=0.4)
        yield Equations(ring, matrix, b)
