"""An unknown value carries its place and its cause as data."""

import json

import pytest

import tropsolve as ts
from tests.readers.inputs import saved
from tropsolve.readers.places import TextPlace
from tropsolve.readers.scripts.following.evaluator import Evaluator
from tropsolve.readers.scripts.reader import language_named
from tropsolve.readers.scripts.reasons import Cause


@pytest.mark.parametrize(
    ("name", "text", "code", "place"),
    [
        ("matlab", "\nA = [1 2\n3 q];", Cause.NO_VALUE, TextPlace(3, entry=(2, 2))),
        ("matlab", "A = rand(2);", Cause.NOT_FOLLOWED, TextPlace(1)),
        ("matlab", "c = rand;\nA = [1 2];\nA(1) = c;", Cause.DEPENDS, TextPlace(3)),
        ("matlab", "A = [1 2];\nif rand > 1, A(1) = 0; end", Cause.UNKNOWN_PASSES, TextPlace(2)),
        ("matlab", "A = [1 2];\nclear A", Cause.CLEARED, TextPlace(2)),
        ("python", "A = [[1, 2]]\nlibrary.work(A)", Cause.HANDED_ON, TextPlace(2)),
        ("python", "A = [[1, 2]]\nexec(code)", Cause.CHANGES_ALL, TextPlace(2)),
        ("python", "A = [[1, 2], [3]]", Cause.UNSUPPORTED, TextPlace(1)),
    ],
)
def test_an_unknown_matrix_has_a_code_and_a_place(name, text, code, place):
    language = language_named(name)
    (ledger,) = Evaluator(language, [None], len(text)).run([language.parse(text)])
    unknown = ledger.current["A"].settle()
    assert (unknown.reason.code, unknown.place) == (code, place)


def test_a_chain_of_edits_names_the_first_cause_once():
    text = "c = rand(1);\nB = [1 2];\nB(1) = c;\nA = [3 4];\nA(1) = B(1);"
    with pytest.raises(ts.InputError, match=r"^line 5: it depends on line 1, where rand is not followed, so A"):
        ts.read_array(text, pick="A")


def test_namesakes_in_a_notebook_are_picked_by_cell_and_line(tmp_path):
    cells = [{"cell_type": "code", "source": source} for source in ("\nA = [[1, 2], [3, 4]]", "A = [[5, 6], [7, 8]]")]
    path = saved(tmp_path, "a.ipynb", json.dumps({"nbformat": 4, "cells": cells}))
    assert ts.list_choices(path) == {"A@1.2": "2×2, cell 1, line 2", "A@2.1": "2×2, cell 2, line 1"}
