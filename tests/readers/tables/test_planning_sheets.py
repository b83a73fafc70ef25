"""Sheets with rows that ask nothing, intervals, clock times, durations and dates."""

import datetime as dt
import random
from dataclasses import replace
from fractions import Fraction

import openpyxl
import pytest

import tropsolve as ts
from tests.readers.inputs import ods, saved
from tropsolve.io.times import parse_time
from tropsolve.solving.clock import Clock

pytestmark = pytest.mark.filterwarnings("ignore::tropsolve.TropsolveWarning")

DURATIONS = ["colon", "words", "compact", "iso", "min", "h", "d"]
INSTANTS = ["24-hour", "12-hour", "date", "date-time", *DURATIONS[1:]]


@pytest.fixture
def load(tmp_path):
    """Reads rows that are parted by " / "."""
    return lambda rows, **options: ts.load_system(saved(tmp_path, "a.csv", rows.replace(" / ", "\n")), **options)


def starts(system, **conditions):
    greatest = ts.solve(system, **conditions).greatest()
    return [system.clock.instant(value) for value in greatest.moduli.tolist()]


@pytest.mark.parametrize("blank", ["", "inf", "none", "∞", "-"])
@pytest.mark.parametrize("relation", ["<=", ">=", ""])
def test_a_row_without_a_deadline_asks_nothing(load, blank, relation):
    system = load(f"job,u,rel,due / T,3,<=,10 / C,1,{relation},{blank}")
    assert (str(system.semiring), system.relations) == ("maxplus", ("<=", "any"))
    assert system.notes[0] == "cell D3 sets no deadline"
    assert len(system.notes) == (1 if blank or relation else 2)


@pytest.mark.parametrize("blank", ["", "none", "inf"])
def test_a_relation_from_outside_leaves_a_blank_due_date_open(load, blank):
    system = load(f"job,u,due / T,3,10 / C,1,{blank}")
    assert "no deadline" in " ".join(system.notes)
    assert ts.solve(system, relation="<=").greatest().tokens() == ["7"]


def test_a_typed_epsilon_is_a_limit(load):
    assert ts.solve(load("job,u,due / T,3,10 / C,1,eps"), relation="<=").greatest().tokens() == ["eps"]
    assert load("job,u,rel,b / T,3,>=,inf", semiring="minplus").relations == (">=",)
    assert load("semiring: minplus / job,u,due / T,inf,inf / C,1,2").is_plain_equation


def test_a_blank_due_date_in_a_second_file_follows_its_label(tmp_path):
    due = saved(tmp_path, "b.csv", "job,due\nC,\nT,10\n")
    system = ts.load_system(saved(tmp_path, "a.csv", "job,u\nT,3\nC,1\n"), due)
    assert ts.solve(system, relation="<=").system.relations == ("<=", "any")
    assert ts.load_system(saved(tmp_path, "a.csv", "job,u,rel\nT,3,<=\nC,1,<=\n"), due).relations == ("<=", "any")


@pytest.mark.parametrize(
    "rows",
    [
        "job,u,Earliest,Due / P,1,4,9 / Q,1,,8 / R,1,2, / S,1,,",
        "job,u,Due,Not before / P,1,9,4 / Q,1,8, / R,1,,2 / S,1,,",
        "job,u,relation,Earliest,Latest / P,1,between,4,9 / Q,1,<=,,8 / R,1,>=,,2 / S,1,any,,",
        "job,u (min),Earliest (min),Due (h) / P,60,240,9 / Q,60,,8 / R,60,120, / S,60,,",
        "job,u (min),Earliest,Due (h) / P,60,4,9 / Q,60,,8 / R,60,2, / S,60,,",
        "job,u,Earliest,Due / P,1:00,04:00,09:00 / Q,1 h,,8:00 / R,PT1H,02:00, / S,60 min,,",
    ],
)
def test_intervals(load, rows):
    relations = ["between", "<=", ">=", "any"]
    assert load(rows) == ts.System(ts.array([[1]] * 4), ts.array("9 8 2 eps"), relations, b_lower=[4, None, None, None])


@pytest.mark.parametrize(
    ("rows", "start", "slack"),
    [
        ("job,u,due / T,1:30,08:30", "07:00", "0:45"),
        ("job,u,due / T,1h30,26:00", "24:30", "0h45"),
        ("job,u,due / T,90 min,8:30 pm", "7:00 pm", "45 min"),
        ("job,u,due / T,1 h 30 min,1 AM", "11:30 pm (-1 d)", "45 min"),
        ("job,u,due / T,PT1H30M,01:00", "23:30 (-1 d)", "PT45M"),
        ("job,u (min),due / T,90,08:30:15", "07:00:15", "45 min"),
        ("Times in hours / job,u,due / T,1/7,08:00", "07:51:25+5/7", "0.75 h"),
        ("job,u,due (h) / T,1:30,10", "8.5 h", "0:45"),
        ("u,due / 90 min,10 h", "8.5 h", "45 min"),
        ("90 min,8:30 pm / 10 min,9 pm", "7:00 pm", "45 min"),
        ("job,u,due / T,36 h,2028-03-01T08:30", "2028-02-28 20:30", "0.75 h"),
        ("job,u (days),due / T,3,2026-03-01", "2026-02-26", "0.75 d"),
        ("Teil;u;Termin / T;1,5 Std;03.04.2026 08:30", "03.04.2026 07:00", "0.75 h"),
        ("job,u,due / T,P1D,03/04/2026 / C,P1D,25/04/2026", "02/04/2026", "PT18H"),
        ("job,u,due / T,P1D,03/04/2026 / C,P1D,04/25/2026", "03/03/2026", "PT18H"),
        ("job,u,due / T,1:30,10:00 / release,0,", "08:30", "0:45"),
    ],
)
def test_the_answer_has_the_form_of_the_sheet(load, rows, start, slack):
    system = load(rows)
    assert starts(system, relation="<=") == [start]
    assert system.clock.duration(Fraction(3, 4)) == slack


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("job,u,due / T,90,08:30", "cell B2 has no unit"),
        ("job,u (months),due / T,2,2026-01-01", "cell B2 has no unit"),
        ("job,u,due / T,1 d,03/04/2026", "cell C2.*cannot be told apart"),
        ("job,u,due / T,1 d,03/04/2026 / C,1 d,13/04/2026 / D,1 d,04/13/2026", "cell C2.*cannot be told apart"),
        ("job,u,due / T,1 d,3.4.26", "cell C2.*four digits"),
        ("job,u,due / T,1 d,2026-02-30", "cell C2.*no calendar"),
        ("job,u,due / T,1:00,2026-02-03 / release,08:00,", "cell B3.*cannot be compared.*cell C2"),
        ("job,u (min),due / T,1,09:00 / release,8,", "cell B3.*cannot be compared"),
        ("job,u,due / T,1:00,8:30 pm / C,1:00,3:00", "cell C3.*cannot be compared"),
        ("job,u,due / T,1:00,2026-02-03T08:00+02:00", "cell C2.*time zone"),
        ("job,u,due / T,1:00,08:00 CET", "cell C2.*time zone"),
        ("job,u,due / T,1:75,08:00", "cell B2.*no clock"),
        ("job,u,due / T,1:00,13:00 pm", "cell C2.*no clock"),
        ("job,u,due / T,P1M,08:00", "cell B2.*months"),
        ("job,u,due / T,1/0 h,08:00", "cell B2.*divides by 0"),
        ('job,u,due / T,"1,250 min",08:00', "cell B2.*decimal"),
        ("job,u,due / T,8 pm,08:00", "cell B2.*cannot be read here"),
        ("job,u (min),due / T,1:30,08:00", "cell B2.*minutes and seconds"),
        ("job,u,Release,due / T,1:30,06:00,08:00", "'Release' would be read as durations"),
        ("job,u,v,due / T,1:30,2*,08:00", "maxplus and minplus"),
        ("job,u,Earliest,rel,due / T,1,2,=,8", "cell E2 has an earliest value"),
        ("job,u,rel,due / T,1,between,8", "cell D2 is between"),
        ("job,u,Earliest,due / T,1,soon,8", "cell C2"),
    ],
)
def test_refusals(load, rows, message):
    with pytest.raises(ts.InputError, match=message):
        load(rows)


def test_labels_that_look_like_times_stay_labels(load):
    system = load("shift,1 day,2 days,due / 6 am,1,2,5 / 2 pm,3,4,6")
    assert (system.clock, system.labels) == (None, (("6 am", "2 pm"), ("1 day", "2 days")))
    assert load("job,Saw (min),Paint in h,due / T,1,2,09:00").labels.unknowns == ("Saw", "Paint")


def test_a_date_among_times_is_noted(load):
    assert "at 00:00" in load("job,u,due / T,2 h,2026-05-04").notes[0]


@pytest.mark.parametrize(
    ("due", "number_format", "start"),
    [
        (dt.time(8, 30), "h:mm", "07:00"),
        (26 / 24, "h:mm", "24:30"),
        (dt.timedelta(hours=26), "[h]:mm", "24:30"),
        (dt.datetime(2026, 4, 3, 8, 20), "m/d/yy h:mm", "2026-04-03 06:50"),
        (dt.datetime(2026, 4, 3, 8, 20), "hh:mm", "2026-04-03 06:50"),
        (dt.date(2026, 4, 3), "mm-dd-yy", "2026-04-02 22:30"),
    ],
)
@pytest.mark.parametrize("written_out", [False, True])
def test_typed_cells_of_xlsx(tmp_path, due, number_format, start, written_out):
    book = openpyxl.Workbook(iso_dates=written_out)
    book.active.append(["job", "u", "due"])
    book.active.append(["T", dt.time(1, 30), due])
    book.active["C2"].number_format = number_format
    book.save(tmp_path / "a.xlsx")
    assert starts(ts.load_system(tmp_path / "a.xlsx")) == [start]


def test_typed_cells_of_ods(tmp_path):
    def cell(kind, value, text):
        typed = f'office:value-type="{kind}" office:{kind}-value="{value}"'
        return f"<table:table-cell {typed}><text:p>{text}</text:p></table:table-cell>"

    cells = cell("time", "PT25H29M59.999999997S", "01:30") + cell("date", "2026-04-03T08:30:00", "03/04/26")
    system = ts.load_system(saved(tmp_path, "a.ods", ods(f"<table:table-row>{cells}</table:table-row>")))
    assert starts(system) == ["2026-04-02 07:00"]


def test_what_a_clock_writes_is_read_exactly():
    rng = random.Random(4)
    for _ in range(3000):
        clock = Clock(rng.choice(["h", "min", "d"]), rng.choice(INSTANTS), rng.choice(DURATIONS))
        value = Fraction(rng.randint(-500, 5000), rng.choice([1, 4, 60, 7, 36_000]))
        for text in (clock.instant(value), clock.duration(value), clock.word(str(value))):
            assert parse_time(text).seconds == clock.seconds(value), text


NAMES = ["lower", "due", "b", "not before", "Earliest", "relation", "Saw (min)", "Line a", "90 min", "=A1", "7", "u"]


def random_system(rng):
    clock = None
    semiring = rng.choice(["maxplus", "minplus"])
    if rng.random() < 0.6:
        instants = rng.choice(INSTANTS)
        unit = "h" if instants.endswith("hour") else rng.choice(["h", "d", "min"])
        dates = rng.choice(["{y}-{m}-{d}", "{d}.{m}.{y}", "{m}/{d}/{y}"])
        clock = Clock(unit, instants, rng.choice(DURATIONS), dates)
    denominators = rng.choice([[1], [1, 4, 7, 60]])

    def number():
        return Fraction(rng.randint(-30, 200), rng.choice(denominators))

    def some(count):
        return [rng.choice([None, number(), number()]) for _ in range(count)]

    height, width = rng.randint(1, 4), rng.randint(1, 3)
    A = ts.array([some(width) for _ in range(height)], semiring)
    A = A.with_labels(*(rng.choice([None, rng.choices(NAMES, k=size)]) for size in A.shape))
    relations = rng.choices(["=", "<=", ">=", "between", "any"], k=height)
    low_ends = [number() if relation == "between" else None for relation in relations]
    bounds = (rng.choice([None, some(width)]), rng.choice([None, some(width)]))
    return ts.System(A, ts.array(some(height), semiring), relations, bounds, b_lower=low_ends, clock=clock)


@pytest.mark.parametrize(("ending", "trials"), [("csv", 600), ("xlsx", 100)])
def test_what_is_written_reads_back_without_a_note(tmp_path, ending, trials):
    rng, path = random.Random(5), tmp_path / f"a.{ending}"
    for _ in range(trials):
        system = random_system(rng)
        ts.write_system(system, path)
        read = ts.load_system(path)
        assert (read, read.notes, read.labels.rows) == (system, (), system.labels.rows), ts.format_system(system, "csv")
        assert system.labels.unknowns in (None, read.labels.unknowns)
        if read.clock:
            assert read.clock.unit == system.clock.unit


def test_conditions_have_a_layout_of_their_own(load):
    system = load("job,u,due / T,1:30,08:30 / release,06:00,")
    assert ts.format_system(system, "csv").splitlines()[1:] == [
        "row,u,relation,due (h)",
        "T,1:30,'=,08:30",
        "lower,06:00,,",
    ]
    assert ts.format_system(replace(system, clock=None), "csv").splitlines()[1] == "row,u,relation,rhs"


def test_a_mangled_sheet_is_read_or_refused(load):
    rng = random.Random(6)
    text = "job,u (h),v,Earliest,rel,due / T,1.5,1h30,2026-05-04 08:00,<=,2026-05-05 8 pm / release,2026-05-01,,,,"
    refused = 0
    for _ in range(400):
        characters = list(text)
        for _ in range(rng.randint(1, 3)):
            characters[rng.randrange(len(characters))] = rng.choice(["", *"09:-/.,hT (P\n"])
        try:
            load("".join(characters))
        except ts.InputError:
            refused += 1
    assert 0 < refused < 400
