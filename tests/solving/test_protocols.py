"""Which questions each kind of system answers, and that a further kind needs only a solver and a presenter."""

import pickle

import numpy as np
import pytest

import tropsolve as ts
from tests.support import PAPER
from tropsolve.covers.tuning import DEFAULT_TUNING
from tropsolve.reports import presenters
from tropsolve.reports.explanation import Explanation
from tropsolve.reports.presenter import Presenter
from tropsolve.reports.sentences import compose
from tropsolve.runtime.effort import Effort
from tropsolve.solving.causes import Cause
from tropsolve.solving.choice import solver_for
from tropsolve.solving.comparisons import equal_entries
from tropsolve.solving.protocols import Ordered, Resumable, WithCeilings, WithSlacks
from tropsolve.solving.solver import Solver

KINDS = {
    "symmetrized": (lambda: ts.solve(*PAPER), {Ordered, WithSlacks, WithCeilings, Resumable}),
    "supertropical": (lambda: ts.solve("0 0;", "5o"), {Ordered, WithSlacks, WithCeilings, Resumable}),
    "levels": (lambda: ts.solve("0 0;", "5", relation=">="), {Ordered, WithSlacks, WithCeilings, Resumable}),
    "balances": (lambda: ts.solve("0 0;", "5", relation="balances"), set()),
    "surpasses": (lambda: ts.solve("0 0;", "5", relation="surpasses"), {Ordered}),
}
PROPERTIES = {"ceilings": WithCeilings, "candidate": WithCeilings, "blocked": WithCeilings, "unbounded": Ordered}
METHODS = {
    **dict.fromkeys(["greatest", "maximal", "minimal", "minimal_supports", "count_minimal"], Ordered),
    **dict.fromkeys(["needed", "unusable", "cheapest", "tight_sets"], WithCeilings),
    **dict.fromkeys(["slacks", "largest_miss"], WithSlacks),
}
CAUSES = {Ordered: "no order", WithCeilings: "about ceilings", WithSlacks: "no slack"}


@pytest.mark.parametrize("kind", KINDS)
def test_a_question_is_answered_just_if_the_solver_follows_its_protocol(kind):
    make, followed = KINDS[kind]
    s = make()
    solver = solver_for(s.system, None, Effort())
    assert {each for each in (Ordered, WithSlacks, WithCeilings, Resumable) if isinstance(solver, each)} == followed
    for name, protocol in PROPERTIES.items():
        assert hasattr(s, name) == (protocol in followed)
    for name, protocol in (PROPERTIES | METHODS).items():

        def ask(name=name):
            found = getattr(s, name)
            return found() if name in METHODS else found

        if protocol in followed:
            ask()
            continue
        with pytest.raises(ts.InputError, match=CAUSES[protocol]) as caught:
            ask()
        assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize("kind", KINDS)
def test_a_cell_can_be_sent_to_another_process(kind):
    cell = next(KINDS[kind][0]().cells())
    assert str(pickle.loads(pickle.dumps(cell))) == str(cell)


class NotAtB(Cause):
    kind = "not at b"


class OnlyB(Solver):
    """A kind whose one possible solution is x = b. It answers the questions of the base and no others."""

    kind = "only b"
    free = np.zeros(2, bool)

    def solvable(self, effort):
        return self.system.A @ self.system.b == self.system.b

    def witness(self, effort):
        return self.system.b if self.solvable(effort) else None

    def cause(self, effort):
        return None if self.solvable(effort) else NotAtB((0,), ())

    def is_solution(self, x, effort):
        return x == self.witness(effort)

    def rows_met(self, x, image, effort):
        return equal_entries(image, self.system.b)

    def cells(self, effort):
        return self._if_solvable(lambda: iter([self.system.b]), effort)

    def is_unique(self, effort):
        return self.solvable(effort)


class OnlyBPresenter(Presenter):
    answer = description = figure = marked_entries = None

    def cause_in_words(self, cause):
        return compose("b is no fixed point.")

    def worked_solution(self, limit, effort):
        return Explanation([self.verdict_sentence(effort)])

    def in_a_notebook(self, workers):
        return [self.verdict_sentence(Effort())]

    @staticmethod
    def cell_in_words(cell, system):
        return compose("x is {b}", b=" ".join(cell.tokens()))


def test_a_further_kind_needs_only_a_solver_a_presenter_and_a_line_in_the_table(monkeypatch, tmp_path):
    monkeypatch.setitem(presenters.PRESENTERS, OnlyB.kind, (__name__, "OnlyBPresenter"))

    def solutions(A):
        system = ts.System(ts.array(A), ts.array("1 2"))
        return ts.SolutionSet(OnlyB(system, None, 0, DEFAULT_TUNING), None, None)

    s = solutions("0 eps; eps 0")
    assert s and s.is_unique() and "1 2" in s and "1 3" not in s
    assert [(str(cell), cell.links()) for cell in s.cells()] == [("x is 1 2", [])]
    assert str(s.explain()) == "Solvable, with no greatest solution: the solutions have no order."
    s.save(tmp_path / "answer.csv")
    assert (tmp_path / "answer.csv").read_text().splitlines()[-3] == "row,value,relation,limit"
    assert not hasattr(s, "ceilings")
    with pytest.raises(ts.InputError, match="no meaning for this kind"):
        s.minimal()

    reason = solutions("5 eps; eps 0").reason()
    assert (reason.kind, str(reason)) == ("not at b", "b is no fixed point.")
