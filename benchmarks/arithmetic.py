"""Products, large systems, determinants and reading."""

from __future__ import annotations

import tracemalloc
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy import optimize, sparse

import tropsolve as ts
from benchmarks.families import SEMIRINGS
from benchmarks.harness import (
    Row,
    Setup,
    Timing,
    against_best,
    agree,
    best_of,
    in_own_process,
    in_turns,
    peak_gigabytes,
    peer_module,
)


def products(setup: Setup) -> Iterator[Row]:
    """Both use all cores. The peer's integer types have no ε, and its float32 is exact only below 2^24."""
    for high, epsilon in ((10**6, 0), (10**6, 0.2), (10**10, 0), (10**10, 0.2)):
        case = f"moduli to {high:.0e}{', with ε' * bool(epsilon)}"

        def factors(semiring: str, high: int = high, epsilon: float = epsilon) -> list[ts.Array]:
            shares = {0: epsilon} | dict.fromkeys(ts.get_semiring(semiring).layers[1:], 0.25)
            return [
                ts.random((1024, 1024), semiring, seed=setup.seed + k, low=-high, high=high, shares=shares)
                for k in (0, 1)
            ]

        A, B = factors("maxplus")
        works = {name: partial(ts.Array.matmul, *factors(name)) for name in ("maxplus", *SEMIRINGS[2:])}
        for suffix, kind, exact in (
            ("", "f4", high < 2**23),
            ("_f64", "f8", True),
            ("_i32", "i4", high < 2**30 and not epsilon),
            ("_i64", "i8", not epsilon),
        ):
            if exact:
                operands = [np.where(M.layers, M.moduli, -np.inf).astype(kind) for M in (A, B)]
                product = getattr(peer_module("tropical_gemm"), f"maxplus_matmul_2d{suffix}")
                works[f"tropical-gemm {np.dtype(kind)}"] = partial(product, *operands)
        timings = dict(zip(works, in_turns(list(works.values()), 15), strict=True))
        ours, layered = timings.pop("maxplus"), {name: timings.pop(name) for name in SEMIRINGS[2:]}
        agree(case, ours.result, *(timing._replace(result=ts.array(timing.result)) for timing in timings.values()))
        yield against_best("max-plus product", case, ours, timings)
        for semiring, timing in layered.items():
            yield Row("layered product", f"{semiring}, {case}", timing.seconds, "our max-plus", ours.seconds)


def distance_product(setup: Setup) -> Iterator[Row]:
    """Many terms come near the greatest here, so fewer can be skipped than in uniform data."""
    points = np.random.default_rng(setup.seed).random((1024, 2)) * 10**6
    closeness = -np.rint(np.linalg.norm(points[:, None] - points, axis=2)).astype(np.int64)
    A, gemm = ts.array(closeness), peer_module("tropical_gemm")
    peers = {
        "tropical-gemm float32": partial(gemm.maxplus_matmul_2d, *[closeness.astype("f4")] * 2),
        "tropical-gemm int32": partial(gemm.maxplus_matmul_2d_i32, *[closeness.astype("i4")] * 2),
    }
    ours, *theirs = in_turns([partial(A.matmul, A), *peers.values()], 15)
    agree("distances", ours.result, *(timing._replace(result=ts.array(timing.result)) for timing in theirs))
    yield against_best("max-plus product", "distances in a plane", ours, dict(zip(peers, theirs, strict=True)))


def dense(setup: Setup) -> Iterator[Row]:
    rng = np.random.default_rng(setup.seed)
    for semiring, high in (("maxplus", 10**6), ("maxplus", 10), ("symmetrized", 10**6)):
        moduli = rng.integers(0, high, (10_000, 10_000))
        A = ts.from_parts(
            moduli, rng.integers(0, len(ts.get_semiring(semiring).layers) + 1, moduli.shape, np.uint8), semiring
        )
        b = A @ ts.random(10_000, semiring, seed=setup.seed, low=0, high=high)
        ours = best_of(lambda A=A, b=b: ts.solve(A, b).greatest(), 5)
        tracemalloc.start()
        agree(semiring, b, Timing(0, A @ ts.solve(A, b).greatest()))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        case = f"{semiring}, moduli to {high:.0e}, {peak / 1e6:.0f} MB extra"
        yield Row(
            "dense 10,000 × 10,000",
            case,
            ours.seconds,
            "NumPy max",
            best_of(partial(moduli.max, axis=0), 5).seconds,
        )


def _sparse_run(size: int, high: int, seed: int) -> tuple[float, float]:
    rng = np.random.default_rng(seed)
    matrix = sparse.csr_array(
        (rng.integers(0, high, 10 * size), (np.arange(10 * size) // 10, rng.integers(0, size, 10 * size))), (size, size)
    )
    A = ts.array(matrix)
    b = A @ rng.integers(0, high, size)

    def answer() -> Any:
        s = ts.solve(ts.array(matrix), b)
        return s.solvable and s.greatest() and next(s.minimal())

    timing = best_of(answer, 5)
    agree("sparse", b, Timing(0, A @ timing.result))
    return timing.seconds, peak_gigabytes()


def sparse_systems(setup: Setup) -> Iterator[Row]:
    for high in (10**6, 3):
        (small, _), (large, memory) = (
            in_own_process(_sparse_run, (size, high, setup.seed), 600).result for size in (10**5, 10**6)
        )
        yield Row("sparse 10⁶ × 10⁶", f"moduli to {high:.0e}, {memory:.2f} GB", large, "a tenth of the size", small)


def determinants(setup: Setup) -> Iterator[Row]:
    for semiring in SEMIRINGS[::2] + SEMIRINGS[3:]:
        A = ts.random(
            (300, 300),
            semiring,
            seed=setup.seed,
            low=0,
            high=10**4,
            shares={2: 0.5} if semiring == "symmetrized" else {},
        )
        ours, theirs = (
            best_of(partial(ts.det, A), 9),
            best_of(partial(optimize.linear_sum_assignment, A.moduli, maximize=True), 9),
        )
        agree(semiring, ours.result.item(), Timing(0, A.moduli[theirs.result].sum()))
        yield Row("300 × 300 determinant", semiring, ours.seconds, "SciPy", theirs.seconds)


def reading(setup: Setup) -> Iterator[Row]:
    path = setup.scratch / "table.csv"
    np.savetxt(path, np.random.default_rng(setup.seed).integers(-(10**6), 10**6, (2000, 2000)), "%d", ",")
    ours, theirs = best_of(partial(ts.read_system, path)), best_of(partial(np.loadtxt, path, np.int64, delimiter=","))
    agree("CSV", ours.result[0], Timing(0, ts.array(theirs.result[:, :-1])))
    yield Row("reading", "2,000 × 2,000 integer CSV", ours.seconds, "numpy.loadtxt", theirs.seconds)
