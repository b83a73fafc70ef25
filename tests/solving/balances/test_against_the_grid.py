"""With moduli from 0 to s, every zone has a point within n·s of 0, so the grid decides each question."""

import random
from fractions import Fraction

import pytest

import tropsolve as ts
from tests.draws import draws
from tests.solving.balances.grid import grid, holds, random_system, tokens

relations = pytest.mark.parametrize("relation", ["balances", "surpasses"])


def solved(A, b, relation, unit=1, **options):
    return ts.solve([tokens(row, unit) for row in A], tokens(b, unit), relation=relation, **options)


def systems(relation, count, most_unknowns=3):
    rng = random.Random(relation)
    for _ in range(count):
        unknowns = rng.randint(1, most_unknowns)
        spread = 1 if unknowns == 3 else rng.randint(0, 2)
        yield *random_system(rng, relation, rng.randint(1, 4), unknowns, spread), unknowns, unknowns * spread + 1


@relations
def test_the_verdict_the_witness_the_reason_and_uniqueness(relation, both_paths):
    verdicts = set()
    for A, b, unknowns, reach in systems(relation, draws(150)):
        vectors = list(grid(unknowns, relation, reach))
        solutions = [x for x in vectors if holds(A, b, x, relation)]
        s = solved(A, b, relation)
        assert (s.solvable, s.is_unique()) == (bool(solutions), len(solutions) == 1)
        verdicts.add((s.solvable, s.is_unique()))
        if solutions:
            assert s.witness() in s and s.reason() is None
            assert any(b) or s.witness().layers.any() == (len(solutions) > 1)
            continue

        def can_hold(rows, A=A, b=b, vectors=vectors):
            return any(holds([A[i] for i in rows], [b[i] for i in rows], x, relation) for x in vectors)

        rows = set(s.reason().rows)
        assert not can_hold(rows) and all(can_hold(rows - {row}) for row in rows)
    assert len(verdicts) == 3


@relations
@pytest.mark.parametrize("over", ["integers", "reals"])
def test_each_solution_is_in_one_zone(relation, over):
    rng = random.Random(1)
    for A, b, unknowns, reach in systems(relation, draws(80)):
        s = solved(A, b, relation, over=over)
        cells = list(s.cells())
        assert all(cell.point() in cell and cell.point() in s for cell in cells)
        vectors = list(grid(unknowns, relation, reach, halves=over == "reals"))
        rng.shuffle(vectors)
        by_verdict = {True: [], False: []}
        for x in vectors[:1500]:
            by_verdict[holds(A, b, x, relation)].append(x)
        for verdict, some in by_verdict.items():
            for x in some[:25]:
                vector = ts.array(tokens(x), s.semiring)
                assert sum(vector in cell for cell in cells) == verdict == (vector in s)


def test_greatest_and_minimal_solutions():
    def below(x, y):
        return all(u is None or (v is not None and u <= v) for u, v in zip(x, y, strict=True))

    for A, b, unknowns, reach in systems("surpasses", 150):
        solutions = [x for x in grid(unknowns, "surpasses", reach) if holds(A, b, x, "surpasses")]
        s = solved(A, b, "surpasses")
        least = [x for x in solutions if not any(y != x and below(y, x) for y in solutions)]
        assert sorted(x.tokens() for x in s.minimal()) == sorted(map(tokens, least)) and s.count_minimal() == len(least)
        solutions = [x for x in solutions if not any(x[j] for j in s.free)]
        tops = [x for x in solutions if (reach, "") not in x and all(below(y, x) for y in solutions)]
        assert [x.tokens() for x in s.maximal()] == list(map(tokens, tops))


@relations
@pytest.mark.parametrize("unit", [2**55, 10**30, Fraction(1, 3), Fraction(1, 10**450)], ids="ABCD")
def test_the_unit_changes_nothing(relation, unit):
    for A, b, *_ in systems(relation, draws(40)):
        plain, scaled = solved(A, b, relation, over="reals"), solved(A, b, relation, unit, over="reals")
        assert (scaled.solvable, scaled.is_unique()) == (plain.solvable, plain.is_unique())
        cells = list(scaled.cells())
        for cell in plain.cells():
            x = ts.from_parts(cell.point().moduli.astype(object) * unit, cell.point().layers, plain.semiring)
            assert sum(x in cell for cell in cells) == 1
        assert all(cell.point() in scaled for cell in cells)
