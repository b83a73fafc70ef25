import json

import pytest

import tropsolve as ts

pytestmark = pytest.mark.filterwarnings("ignore::tropsolve.TropsolveWarning")


def load(pick=None, **keys):
    record = {"A": [[1, 2, 3], [4, 5, 6]], "b": [7, 8], **keys}
    return ts.load_system(json.dumps(record, indent=1), pick=pick)


def test_relations_are_kept():
    assert load(relation="≤").relations == ("<=", "<=")
    assert load(relations=["=", ">="]).relations == ("=", ">=")


@pytest.mark.parametrize(
    "keys",
    [
        {"lower": 0, "upper": [5, None, "inf"]},
        {"bounds": {"lower": [0, 0, 0], "upper": [5, None, None]}},
        {"bounds": [[0, 5], [0, None], [0, None]]},
        {"bounds": [[0, 0, 0], [5, None, None]]},
    ],
)
def test_bounds_are_kept(keys):
    assert load(**keys).bounds == ((0, 0, 0), (5, None, None))


def test_other_arrays_are_noted_and_can_be_picked():
    assert "--pick" in load(Q=[[0], [1]]).notes[0]
    assert load(Q=[[0], [1]], pick="Q,b").A.tokens() == [["0"], ["1"]]
    assert "'shift'" in load(shift={"by": 2.5}).notes[0]
    assert load(title="a plan").notes == ()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"sense": "<="}, "'sense' holds the relation <="),
        ({"relation": "<"}, "not a relation"),
        ({"bounds": [[0, 1], [2, 3]]}, "unclear"),
        ({"b": None}, "no right side"),
        ({"B": [1, 2]}, "twice"),
    ],
)
def test_refusals(keys, message):
    with pytest.raises(ts.InputError, match=message):
        load(**keys)


def test_a_notebook_is_known_under_any_ending(tmp_path):
    cell = '{"cell_type": "code", "source": ["A = [[1, 2]]\\n", "b = [3]"]}'
    (tmp_path / "a.json").write_text(f'{{"cells": [{cell}], "nbformat": 4, "metadata": {{}}}}')
    assert ts.load_system(tmp_path / "a.json").b.tokens() == ["3"]
