"""Small systems on which a step that only saves time must leave the answer as it is."""

import pytest

import tropsolve as ts
from tropsolve.native.kernel import CannotCompileError, Kernel


@pytest.mark.parametrize("method", ["direct", "two-stage"])
def test_the_only_ghost_term_of_a_row_can_go_if_two_tangible_ones_tie(method):
    """Rows 3 and 4 need x₂ and x₃, which meet row 1 together. Row 5 needs x₄, which meets row 2. So x₁ can be ε."""
    A = "0 0 0 eps; 0 eps eps 0; eps 0 eps eps; eps eps 0 eps; eps 0 eps 0"
    s = ts.solve(A, "0o 0o 0 0 0o", "supertropical")
    assert [x.tokens() for x in s.minimal(method=method)] == [["eps", "0", "0", "0o"]]


@pytest.mark.parametrize(
    ("semiring", "b", "candidate"), [("symmetrized", "~1 2*", ["~1", "2*"]), ("supertropical", "1 2o", ["1", "2o"])]
)
def test_the_candidate_is_found_when_the_dense_scan_cannot_be_compiled(semiring, b, candidate, monkeypatch):
    refused = []

    def refuse(kernel, *arguments):
        refused.append(kernel.interpreted.__module__)
        raise CannotCompileError

    monkeypatch.setenv("TROPSOLVE_JIT", "always")
    monkeypatch.setattr(Kernel, "compiled", refuse)
    s = ts.solve("0 -5; -5 0", b, semiring)
    assert s.solvable and s.candidate.tokens() == candidate
    assert any(module.endswith("dense_scan") for module in refused)
