"""Unrounded doubles, beside programs that round each sum and beside our own time on rounded data."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

import tropsolve as ts
from benchmarks.harness import Row, Setup, Timing, agree, in_turns, peer_module

ROUNDS = 9
DECIMALS = 6  # of the rounded data


def unrounded(setup: Setup) -> Iterator[Row]:
    rng = np.random.default_rng(setup.seed)
    gemm = peer_module("tropical_gemm")
    for size in (200, 1000):
        doubles = rng.random((size, size))
        A = ts.array(doubles)
        ours, theirs = in_turns([partial(A.matmul, A), partial(gemm.maxplus_matmul_2d_f64, doubles, doubles)], ROUNDS)
        agree("product", True, Timing(0, np.allclose(np.asarray(ours.result, float), theirs.result)))
        yield Row("unrounded product", f"{size:,} × {size:,}", ours.seconds, "tropical-gemm float64", theirs.seconds)

    doubles, b = rng.random((1000, 1000)), rng.random(1000)
    ours, theirs = in_turns([partial(_ceilings, doubles, b), lambda: (b[:, None] - doubles).min(0)], ROUNDS)
    agree("solve", True, Timing(0, np.allclose(np.asarray(ours.result, float), theirs.result)))
    yield Row("unrounded solve", "1,000 × 1,000, from NumPy", ours.seconds, "NumPy", theirs.seconds)

    for size in (200, 1000):
        doubles = -rng.random((size, size))
        for job in (ts.det, ts.star, ts.eigenvalue):
            calls = [partial(job, ts.array(data)) for data in (doubles, doubles.round(DECIMALS))]
            ours, rounded = in_turns(calls, ROUNDS)
            long, short = (np.asarray(timing.result, float) for timing in (ours, rounded))
            agree(job.__name__, True, Timing(0, np.allclose(long, short, atol=size * 10**-DECIMALS)))
            yield Row(
                f"unrounded {job.__name__}", f"{size:,} × {size:,}", ours.seconds, "ours, rounded", rounded.seconds
            )


def _ceilings(doubles: np.ndarray, b: np.ndarray) -> ts.Array:
    solutions = ts.solve(doubles, b)
    bool(solutions)  # the verdict is part of the job
    return solutions.ceilings
