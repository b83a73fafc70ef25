import random
from itertools import islice

import pytest

import tropsolve as ts
from tests import brute
from tests.draws import draws
from tests.support import SCALES, as_array, from_array, rings, semiring_of


def systems(ring, count, seed):
    rng = random.Random(seed)
    widest = {1: 4, 2: 4, 3: 3}.get(len(ring.layers), 2)
    for index in range(count):
        offset, unit = SCALES[index % len(SCALES)]
        rows, size = rng.randint(1, 4), rng.randint(1, widest)
        matrix = ring.draw(rng, (rows, size), rng.randint(0, 2), offset, unit)
        b = ring.apply(matrix, ring.draw(rng, (size,), 1, offset * rng.randint(-1, 1), unit))
        if rng.random() < 0.5:
            b = [t and (t[0], rng.choice(ring.layers)) if rng.random() < 0.4 else t for t in b]
        if rng.random() < 0.15:
            b[0] = ring.draw(rng, (), 2, offset, unit)
        s = ts.solve(as_array(ring, matrix), as_array(ring, b), over="integers" if unit == 1 else "reals")
        grid = brute.grid(ring, matrix, b, size, unit)
        yield s, matrix, b, grid, [x for x in grid if ring.apply(matrix, x) == b]


def heights(ring, vectors):
    return sorted(brute.height(ring, from_array(ring, x)) for x in vectors)


@rings(brute.ALL)
def test_verdict_and_extreme_solutions(ring, both_paths):
    verdicts = set()
    for s, _, _, _, solutions in systems(ring, draws(150), 1):
        verdicts.add(s.solvable)
        assert s.solvable == bool(solutions) == (s.reason() is None)
        everything = {brute.height(ring, x) for x in solutions}
        least = brute.extremes(everything, least=True)
        assert heights(ring, s.minimal()) == sorted(least)
        assert all(from_array(ring, x) in solutions for x in s.minimal())
        assert s.count_minimal() == len(least) == sum(map(len, s.minimal_supports()))
        layered = [from_array(ring, x) for x in s.minimal(every_layer=True)]
        expected = [x for x in solutions if brute.height(ring, x) in least]
        assert len(layered) == len(expected) and all(x in layered for x in expected)
        most = brute.extremes(everything, least=False)
        if s.over == "reals":  # a solution under some ceiling can grow a little
            most &= set(heights(ring, [s.ceilings]))
        assert heights(ring, s.maximal()) == sorted(most)
        assert heights(ring, filter(None, [s.greatest()])) == (sorted(most) if len(most) == 1 else [])
        for x in filter(None, [s.witness(), s.greatest(), *s.maximal()]):
            assert s.A @ x == s.b
        assert not solutions or heights(ring, [s.witness(minimal=True)])[0] in least
    assert verdicts == {True, False}


@rings(brute.ALL)
def test_cells_partition_the_solutions(ring):
    rng = random.Random(2)
    for s, _, _, grid, solutions in systems(ring, draws(70), 2):
        cells = list(s.cells())
        assert all(cell.point() in s for cell in cells)
        for x in rng.sample(grid, min(len(grid), 25)) + rng.sample(solutions, min(len(solutions), 25)):
            vector = as_array(ring, x)
            assert sum(vector in cell for cell in cells) == (x in solutions) == (vector in s)


@rings(brute.ALL)
def test_needed_unusable_unique_and_cheapest(ring):
    rng = random.Random(3)
    for s, matrix, b, _, solutions in systems(ring, draws(120), 3):
        size = len(matrix[0])

        def contributes(x, j, matrix=matrix, b=b):
            return any(x[j] and row[j] and t and row[j][0] + x[j][0] == t[0] for row, t in zip(matrix, b, strict=True))

        assert s.needed() == [j for j in range(size) if solutions and all(contributes(x, j) for x in solutions)]
        assert s.unusable() == [
            j for j in range(size) if j not in s.free and not any(contributes(x, j) for x in solutions)
        ]
        assert s.is_unique() == (len(solutions) == 1 and not s.free)
        weights = [rng.choice([0, 1, 2, 0.5, 10**20]) for _ in range(size)]

        def cost(x, weights=weights):
            return sum(int(2 * w) for w, entry in zip(weights, x, strict=True) if entry)

        if not solutions:
            assert s.cheapest(weights) is None
            continue
        cheapest = from_array(ring, s.cheapest(weights))
        assert cheapest in solutions and cost(cheapest) == min(map(cost, solutions))
        assert brute.height(ring, cheapest) in heights(ring, s.minimal())
        assert (s.cheapest().layers != 0).sum() == min(sum(map(bool, x)) for x in solutions)


@rings(brute.BUILTIN)
def test_the_papers_two_stage_method_agrees(ring):
    rng = random.Random(4)
    for _ in range(draws(120)):
        matrix = ring.draw(rng, (rng.randint(1, 6), 7), 1, gaps=0.4)
        s = ts.solve(as_array(ring, matrix), as_array(ring, ring.apply(matrix, ring.draw(rng, (7,), 0))))
        direct = sorted(x.tokens() for x in s.minimal())
        assert direct and sorted(x.tokens() for x in s.minimal(method="two-stage")) == direct


@rings(brute.ALL)
def test_each_reason_proves_the_verdict(ring):
    """Within the ceilings of the whole system, the rows that a reason names have no common solution."""
    kinds = set()
    for s, matrix, b, grid, _ in islice((case for case in systems(ring, draws(900), 5) if not case[4]), draws(90)):
        reason, (top,) = s.reason(), heights(ring, [s.ceilings])
        kinds.add(reason.kind)
        within = [x for x in grid if brute.at_most(brute.height(ring, x), top)]

        def satisfiable(rows, within=within, matrix=matrix, b=b):
            return any(ring.apply([matrix[i] for i in rows], x) == [b[i] for i in rows] for x in within)

        assert not satisfiable(reason.rows)
        assert str(reason.rows[0] + 1) in str(reason) and str(reason) in str(s.explain())
        if reason.kind == "conflict":
            assert all(satisfiable(set(reason.rows) - {row}) for row in reason.rows)
    assert "unreached" in kinds and (len(kinds) > 1 or len(ring.layers) == 1)


@rings(brute.ALL)
@pytest.mark.parametrize("side", ["right", "left"])
def test_matrix_equations(ring, side):
    rng = random.Random(6)
    for _ in range(draws(25)):
        A, X = (
            ring.draw(rng, (2, 3) if side == "right" else (3, 2), 1),
            ring.draw(rng, (3, 2) if side == "right" else (2, 3), 1),
        )

        def image(X, A=A):
            return ring.matmul(A, X) if side == "right" else ring.matmul(X, A)

        s = ts.solve_matrix(as_array(ring, A), as_array(ring, image(X)), side=side)
        minimal = list(s.minimal())
        assert s.solvable and as_array(ring, X) in s and len(set(minimal)) == len(minimal) == s.count_minimal()
        for found in filter(None, [s.witness(), s.greatest(), *minimal]):
            assert found.semiring == semiring_of(ring) and image(from_array(ring, found)) == image(X)


@rings([brute.MAXPLUS, brute.MINPLUS])
def test_the_nearest_vector_beats_a_grid(ring):
    rng = random.Random(7)
    for _ in range(25):
        matrix, b = ring.draw(rng, (3, 2), 4, gaps=0), ring.draw(rng, (3,), 4, gaps=0)

        def distance(x, matrix=matrix, b=b):
            return max(abs(got[0] - t[0]) for got, t in zip(ring.apply(matrix, x), b, strict=True))

        s = ts.solve(as_array(ring, matrix), as_array(ring, b))
        for integral, step in ((False, 2), (True, 1)):
            best = s.approximate(integral=integral)
            points = [
                [(p / step, 1), (q / step, 1)]
                for p in range(-6 * step, 6 * step + 1)
                for q in range(-6 * step, 6 * step + 1)
            ]
            assert distance(from_array(ring, best.nearest)) == best.error == min(map(distance, points))
        reached = ring.apply(matrix, from_array(ring, best.subsolution))
        assert list(best.slack) == [(t[0] - got[0]) * ring.sign for got, t in zip(reached, b, strict=True)]
        assert min(best.slack) == 0
