"""One optimal assignment gives both the determinant and the pairs that the command shows beside it."""

import numpy as np
import pytest

import tropsolve as ts
from tests.draws import draws
from tropsolve.linalg.determinants import det_and_assignment


@pytest.mark.parametrize("semiring", [ts.SYMMETRIZED, ts.SUPERTROPICAL, ts.MAXPLUS, ts.MINPLUS], ids=str)
def test_both_agree_with_the_separate_calls_in_any_order_of_the_labels(semiring):
    generator = np.random.default_rng(1)
    shares = {0: 0.3} | dict.fromkeys(semiring.layers[1:2], 0.3)
    for index in range(draws(160)):
        size = index % 5
        A = ts.random((size, size), semiring, seed=generator, low=0, high=3, shares=shares)
        A = A.with_labels(generator.permutation(size), range(size))
        assert det_and_assignment(A) == (ts.det(A), ts.assignment(A))
