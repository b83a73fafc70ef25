"""Tables of the first stored layout, whose labels stand without apostrophes, keep their meaning."""

import random

import pytest

import tropsolve as ts
from tests.readers.inputs import saved, workbook
from tropsolve.readers.reading import read_system

ROLES = ["lower", "upper", "release", "Earliest", "not before", "due", "Deadline (h)", "rhs", "b", "a", "B", "row"]
ASIDES = ["notes", "Remarks", "Total time", "Subtotal", "Order", "ID", "Name", "Priority", "x1", "saw"]
ARCS_AND_RELATIONS = ["from", "to", "time", "Source", "Target", "weight", "relation", "le", "at most", "u <= v"]
UNITS = ["Saw (min)", "Paint (h)", "h", "days", "unit", "90 min", "8:30 pm", "PT1H"]
NAMES = ROLES + ASIDES + ARCS_AND_RELATIONS + UNITS


def stored(folder, ending, A, b, rows, unknowns):
    table = [[*unknowns, "b"], *([*entries, target] for entries, target in zip(A, b, strict=True))]
    if rows:
        table = [[label, *row] for label, row in zip(["row", *rows], table, strict=True)]
    table.insert(0, ["semiring: maxplus"])
    if ending == "xlsx":
        return saved(folder, "a.xlsx", workbook(table))
    return saved(folder, "a.csv", "".join(",".join(map(str, row)) + "\n" for row in table))


@pytest.mark.parametrize(("ending", "trials"), [("csv", 600), ("xlsx", 80)])
def test_labels_are_mere_names(tmp_path, ending, trials):
    rng = random.Random(3)
    for _ in range(trials):
        height, width = rng.randint(1, 4), rng.randint(1, 4)
        A = [[rng.choice([i + 1, 1001 + i, -2.5, "eps"]) for _ in range(width)] for i in range(height)]
        b = [rng.choice([7, "eps"]) for _ in range(height)]
        rows = rng.choice([None, tuple(rng.choices(NAMES, k=height))])
        unknowns = tuple(rng.choices(NAMES, k=width))
        system = read_system(stored(tmp_path, ending, A, b, rows, unknowns))
        assert system == ts.System(ts.array(A), ts.array(b)), (rows, unknowns)
        may_be_labels = rows is None and unknowns[0] == "row"  # which alone deserves a note
        assert (system.labels, len(system.notes)) == ((rows, unknowns), may_be_labels)


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_a_row_of_bounds_can_be_added_by_hand(tmp_path, ending):
    path = stored(tmp_path, ending, [[1, 2], [0, 3]], [5, ""], ["T", "lower"], ["u", "v"])
    assert ts.load_system(path).bounds.lower == (0, 3)


def test_other_tables_keep_the_meaning_of_their_headings(tmp_path):
    for first_line in ("", "\n", "# a comment\n"):
        with pytest.raises(ts.InputError, match="mixes the units"):
            ts.load_system(saved(tmp_path, "a.csv", f"{first_line}row,u (min),v (h),b\nT,1,2,3\n"))
