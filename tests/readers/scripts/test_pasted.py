import pytest

import tropsolve as ts
from tests.readers.inputs import tokens

ROW = ["1", "2", "3", "4"]
SQUARE = [["1", "2"], ["3", "4"]]


@pytest.mark.parametrize(
    ("text", "expected", "note"),
    [
        ("[1, 2,\n 3, 4]", ROW, "goes on in the next"),
        ("[1, 2,  # half\n\n 3, 4,\n]", ROW, "goes on in the next"),
        ("[1, 2,\n 3, 4;\n 1, 2,\n 3, 4]", [ROW, ROW], "goes on in the next"),
        ("A = [1, 2,\n 3, 4];", SQUARE, "ends the row, as in MATLAB"),
        ("[[1,2] [3,4]]", SQUARE, "taken for rows"),
    ],
)
def test_a_rival_reading_is_noted(text, expected, note):
    with pytest.warns(ts.TropsolveWarning, match=note):
        assert ts.read_array(text).tokens() == expected


@pytest.mark.filterwarnings("error")
def test_the_shapes_decide_whether_a_row_goes_on():
    assert ts.read_array("[1, 2, 3,\n 4]").tokens() == ROW
    assert tokens("A = [0; 0; 0; 0];\nb = [1, 2,\n 3, 4];")[1] == ROW
    with pytest.warns(ts.TropsolveWarning, match="ends the row"):
        assert tokens("A = [1, 2,\n 3, 4]\nb = [5, 6]")[0] == SQUARE


@pytest.mark.parametrize(
    ("text", "language", "expected"),
    [
        ("[1, 2,\n 3, 4]", "octave", SQUARE),
        ("[[1, 2] [3, 4]]", "octave", [ROW]),
        ("[[1, 3] [2, 4]]", "julia", SQUARE),
    ],
)
def test_a_named_language_keeps_its_meaning(text, language, expected):
    assert ts.read_array(text, format=language).tokens() == expected
