"""Listings that are too large for a grid, beside an antichain that is built up row by row."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import sparse

import tropsolve as ts
from tests.covers.problems import ALWAYS_WIDE, SHORT_SLICES
from tests.draws import draws
from tests.io.test_checkpoints import interrupter, save
from tropsolve.runtime.effort import Effort
from tropsolve.solving.choice import solver_for


def thresholds(rows, size, per_row, levels, seed):
    """What each unknown must reach to meet each row, or 0 if it cannot."""
    rng = np.random.default_rng(seed)
    needed = np.zeros((rows, size), int)
    for row in needed:
        row[rng.choice(size, per_row, replace=False)] = rng.integers(1, levels + 1, per_row)
    return needed


def system_of(needed):
    A = ts.array(np.where(needed > 0, -needed, -np.inf))
    return ts.System(A, ts.array([0] * len(needed)), ">=", ([0] * needed.shape[1], None))


def antichain(needed):
    vectors = np.zeros((1, needed.shape[1]), np.int16)
    for row in needed:
        meets = ((vectors >= row) & (row > 0)).any(axis=1)
        raised = [np.maximum(vectors[~meets], row * (np.arange(len(row)) == j)) for j in np.flatnonzero(row)]
        vectors = np.unique(np.concatenate([vectors[meets], *raised]), axis=0)
        vectors = vectors[[(vectors <= x).all(axis=1).sum() == 1 for x in vectors]]
    return vectors.tolist()


def as_lists(vectors):
    return [list(map(int, x.tokens())) for x in vectors]


@pytest.mark.parametrize(
    "shape",
    [(12, 8, 3, 4), (9, 12, 3, 2), (70, 3, 3, 200), (150, 3, 2, 900), (400, 2, 2, 5000)],
    ids=str,
)
def test_every_width_lists_the_antichain(shape, both_paths):
    for seed in range(draws(3)):
        needed = thresholds(*shape, seed)
        s = ts.solve(system_of(needed))
        expected = antichain(needed)
        assert sorted(as_lists(s.minimal())) == expected
        assert s.count_minimal() == len(expected)


@pytest.mark.parametrize("wide", [False, True])
def test_threads_and_executors_keep_the_order(monkeypatch, wide):
    monkeypatch.setenv("TROPSOLVE_JIT", "always")
    needed = thresholds(16, 10, 4, 3, seed=1)
    tuning = SHORT_SLICES._replace(**ALWAYS_WIDE) if wide else SHORT_SLICES
    solver = solver_for(system_of(needed), None, Effort(), tuning=tuning)
    alone = as_lists(solver.minimal(Effort(workers=1)))
    assert sorted(alone) == antichain(needed) and len(alone) > 200
    assert as_lists(solver.minimal(Effort(workers=2))) == alone
    with ThreadPoolExecutor(2) as executor:
        assert sorted(as_lists(solver.minimal(Effort(workers=2, executor=executor)))) == sorted(alone)
        assert solver.count_minimal(Effort(workers=2, executor=executor)) == len(alone)


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("as_supports", [False, True])
def test_an_interrupted_file_ends_the_same(tmp_path, monkeypatch, workers, as_supports):
    monkeypatch.setenv("TROPSOLVE_JIT", "always")
    solver = solver_for(system_of(thresholds(26, 14, 5, 3, seed=2)), None, Effort(), tuning=SHORT_SLICES)
    vectors = as_lists(solver.minimal(Effort(workers=1)))
    lines = [np.flatnonzero(x) + 1 if as_supports else x for x in vectors]
    path, interruptions = tmp_path / "out.txt", 0
    while True:
        try:
            save(solver, path, interrupter(4 + 3 * interruptions), workers, as_supports)
            break
        except KeyboardInterrupt:
            interruptions += 1
    assert interruptions > 0
    assert path.read_text() == "".join(" ".join(map(str, line)) + "\n" for line in lines)


def test_a_checkpoint_refuses_other_levels(tmp_path, monkeypatch):
    monkeypatch.setenv("TROPSOLVE_JIT", "always")
    needed = thresholds(26, 14, 5, 3, seed=2)
    first, doubled = (solver_for(system_of(n), None, Effort(), tuning=SHORT_SLICES) for n in (needed, 2 * needed))
    with pytest.raises(KeyboardInterrupt):
        save(first, tmp_path / "out.txt", interrupter(4))
    with pytest.raises(ts.InputError, match="another system"):
        save(doubled, tmp_path / "out.txt", None)


def test_a_system_too_large_for_bitsets_is_listed_and_explained():
    size = 80_000
    rows = np.repeat(np.arange(size), 3)
    columns = (rows + np.tile([0, 1, 2], size)) % size
    A = sparse.csr_matrix((np.tile([1, 2, 3], size), (rows, columns)))
    s = ts.solve(A, [9] * size, relation=">=", lower=0)
    assert next(iter(s.minimal())) in s
    assert "Minimal solution" in str(s.explain())
