import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest

import tropsolve as ts
from tests.readers.inputs import ods, ods_row, saved, workbook, xlsx, xlsx_row

TITLED = "Week one\nunknowns: saw, drill\n1 2 | 5\n3 0 | 4"
TITLE_NOTE = "line 1, 'Week one', was taken for a title"


def test_load_system_warns_and_keeps_its_notes():
    with pytest.warns(ts.TropsolveWarning, match=TITLE_NOTE):
        system = ts.load_system(TITLED)
    assert system == ts.System(ts.array("1 2; 3 0"), ts.array("5 4"))
    assert system.notes == (TITLE_NOTE,)
    assert system.labels == (None, ("saw", "drill"))


def test_load_system_takes_a_second_file_and_options(tmp_path):
    system = ts.load_system(saved(tmp_path, "A.csv", "1,2\n3,0"), saved(tmp_path, "b.txt", "5 4"), semiring="minplus")
    assert system == ts.System(ts.array("1 2; 3 0", "minplus"), ts.array("5 4", "minplus"))


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (ts.load_system, TITLED),
        (ts.read_system, TITLED),
        (ts.read_array, TITLED),
        (ts.array, r"In min-plus, \begin{pmatrix}1&2\end{pmatrix}"),
    ],
)
def test_a_note_is_one_warning_at_the_callers_line(read, text):
    with pytest.warns(ts.TropsolveWarning) as caught:
        read(text)
    assert [warning.filename for warning in caught] == [__file__]


def test_a_failed_read_keeps_the_notes_that_may_explain_it(tmp_path):
    matrix = saved(tmp_path, "A.csv", "Week one\n1,2\n")
    with pytest.raises(ts.InputError, match=r"b\.csv: cell B2") as caught:
        ts.read_system(matrix, saved(tmp_path, "b.csv", "Due dates\n3,4x\n"))
    assert caught.value.__notes__ == [TITLE_NOTE, "line 1, 'Due dates', was taken for a title"]


@pytest.mark.filterwarnings("error")
def test_threads_read_side_by_side_and_leave_the_filters_alone(tmp_path):
    contents = {
        "integers.csv": "1,2\n" * 50,
        "long.csv": f"1,2\n{10**30},2\n",
        "plain.txt": "1 2\n" * 50,
        "written.xlsx": workbook([[1, 2]] * 50),
        "extended.xlsx": xlsx(xlsx_row(1, 2) * 50),
        "sheet.ods": ods(ods_row(1.0, 2.0, repeat=50)),
    }
    paths = [saved(tmp_path, name, content) for name, content in contents.items()]
    filters = warnings.filters
    before = list(filters)
    touched = threading.Event()

    def watch(frame, event, argument):
        # A change that is undone at the end of a read shows only while the read goes on.
        if warnings.filters is not filters or filters != before:
            touched.set()

    def first_equation(path):
        sys.setprofile(watch)
        A, b = ts.read_system(path)
        return A[0].tokens(), b[0].tokens()

    with ThreadPoolExecutor(4) as pool:
        equations = list(pool.map(first_equation, paths * 8))
    assert equations == [(["1"], "2")] * len(equations)
    assert not touched.is_set()
