import io
import zipfile

import openpyxl
import pytest

import tropsolve as ts
from tests.readers.inputs import ods, ods_row, saved, tokens, xlsx, xlsx_row

pytestmark = pytest.mark.filterwarnings("ignore::tropsolve.TropsolveWarning")

PLAN = [["job", "u", "v", "due"], ["T", 3, 1, 10], ["C", 1, 2.25, 11]]


def book_of(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def load(book, tmp_path, **options):
    book.save(tmp_path / "a.xlsx")
    return ts.load_system(tmp_path / "a.xlsx", **options)


def edited(content, old, new):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(result, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).decode().replace(old, new))
    return result.getvalue()


def ods_cell(inside, attributes=""):
    return f"<table:table-cell {attributes}>{inside}</table:table-cell>"


def ods_number(value, text, kind="float"):
    return ods_cell(f"<text:p>{text}</text:p>", f'office:value-type="{kind}" office:value="{value}"')


def ods_before_b(cell):
    return ods(f"<table:table-row>{ods_number(1, 1)}{cell}{ods_number(9, 9)}</table:table-row>")


@pytest.mark.parametrize("settings", ['fullCalcOnLoad="1"', 'calcMode="manual" calcOnSave="0"'])
def test_a_placeholder_is_no_result(tmp_path, settings):
    def with_result(result):
        content = xlsx(f"<row><c><v>1</v></c><c><f>A1+4</f><v>{result}</v></c></row>")
        return saved(tmp_path, "a.xlsx", edited(content, "</sheets>", f"</sheets><calcPr {settings}/>"))

    with pytest.raises(ts.InputError, match="sheet Tab1: cell B1 has a formula with no saved value"):
        ts.load_system(with_result(0))
    system = ts.load_system(with_result(5))
    assert system.b.tokens() == ["5"] and "recalculation" in system.notes[0]


def test_merged_cells_in_xlsx(tmp_path):
    book = book_of(Plan=[["A title"], *PLAN])
    book["Plan"].merge_cells("A1:D1")
    assert load(book, tmp_path).b.tokens() == ["10", "11"]
    for cells in ("B3:B4", "B4:C4", "B2:C2"):
        book = book_of(Plan=[["A title"], *PLAN])
        book["Plan"].merge_cells(cells)
        with pytest.raises(ts.InputError, match=f"cell {cells[:2]} is merged"):
            load(book, tmp_path)


def test_merged_cells_in_ods(tmp_path):
    covered = ods_number(77, 77).replace("table-cell", "covered-table-cell")
    span = 'table:number-columns-spanned="2"'
    title = f"<table:table-row>{ods_cell('<text:p>Plan</text:p>', span)}{covered}</table:table-row>"
    assert tokens(saved(tmp_path, "a.ods", ods(title + ods_row(1.0, 2.0)))) == ([["1"]], ["2"])
    with pytest.raises(ts.InputError, match="cell B1 is merged"):
        tokens(saved(tmp_path, "a.ods", ods_before_b(ods_cell("<text:p>4</text:p>", span) + covered)))


def test_hidden_rows_and_columns_are_read_and_noted(tmp_path):
    book = book_of(Plan=PLAN)
    book["Plan"].row_dimensions[3].hidden = True
    book["Plan"].column_dimensions["C"].hidden = True
    system = load(book, tmp_path)
    assert system.A.shape == (2, 2)
    assert "row 3" in system.notes[0] and "cell C2" in system.notes[1]

    hidden = ods_row(3.0, 4.0).replace("<table:table-row", '<table:table-row table:visibility="filter"')
    columns = '<table:table-column/><table:table-column table:visibility="collapse"/>'
    rows = f"{columns}{ods_row(1.0, 2.0)}<table:table-row-group>{hidden}</table:table-row-group>"
    notes = ts.load_system(saved(tmp_path, "a.ods", ods(rows))).notes
    assert "row 2" in notes[0] and "cell B1" in notes[1]


@pytest.mark.parametrize(
    ("code", "text", "note"),
    [
        ("0%", "225%", "as a percentage"),
        ("0.0", "2,3", "rounded"),
        ("#,##0,", "0", "scaled"),
        (";;;", "", "as empty"),
        ('0.00"•"', "2.25•", "a mark"),
        ("0.000", "2,250", None),
        ('#,##0.00" h"', "2.25 h", None),
        ("0.00E+00", "2.25E+00", None),
    ],
)
def test_a_format_that_shows_another_number_is_noted(tmp_path, code, text, note):
    book = book_of(Plan=PLAN)
    book["Plan"]["C3"].number_format = code
    in_ods = ts.load_system(saved(tmp_path, "a.ods", ods_before_b(ods_number(2.25, text))))
    for system in (load(book, tmp_path), in_ods):
        assert system.A.tokens()[-1] == ["1", "2.25"]
        assert note in system.notes[0] if note else not system.notes


def test_formats_may_not_mix_units(tmp_path):
    book = book_of(Plan=PLAN)
    book["Plan"]["B2"].number_format = '0" min"'
    book["Plan"]["D2"].number_format = r"0\ \h"
    with pytest.raises(ts.InputError, match="mixes h and min"):
        load(book, tmp_path)


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        *[(ods_cell(f"<text:p>1<text:{space}/>2</text:p>"), "'1 2'") for space in ("s", "tab", "line-break")],
        (ods_cell("<text:p>90</text:p>", 'office:value-type="time" office:time-value="PT01H30M"'), "a time"),
        (ods_cell("", 'office:value-type="time" office:time-value="PT01H30M"'), "a time"),
        (ods_cell("", 'table:formula="of:=1+1"'), "no saved value"),
        (ods_cell(f"<table:table>{ods_row(5.0)}</table:table>"), "table within the cell"),
    ],
)
def test_ods_cells_that_are_no_entries(tmp_path, cell, message):
    with pytest.raises(ts.InputError, match=f"cell B1.*{message}"):
        tokens(saved(tmp_path, "a.ods", ods_before_b(cell)))


def test_annotations_and_links_are_no_cells(tmp_path):
    annotation = "<office:annotation><text:p>7</text:p></office:annotation>"
    content = ods_before_b(ods_cell(f"{annotation}<text:p><text:span>4</text:span>{annotation}2</text:p>"))
    link = f"<table:dde-links><table:dde-link><table:table>{ods_row(5.0, 6.0)}</table:table></table:dde-link>"
    content = edited(content, "</office:document-content>", f"{link}</table:dde-links></office:document-content>")
    assert tokens(saved(tmp_path, "a.ods", content)) == ([["1", "42"]], ["9"])


@pytest.mark.parametrize("fault", ["<row>", "<row><c><f>1</f></c></row>", '<row r="999999999999"/>'])
def test_a_fault_matters_only_on_the_sheet_that_is_picked(tmp_path, fault):
    path = saved(tmp_path, "a.xlsx", xlsx(xlsx_row(1, 2), fault))
    assert tokens(path, pick="Tab1") == ([["1"]], ["2"])
    with pytest.raises(ts.InputError, match="sheet Tab2"):
        tokens(path, pick=2)


def test_two_sheets_give_a_and_b(tmp_path):
    times = [row[:-1] for row in PLAN]
    dates = [["job", "due"], ["C", 11], ["T", 10]]
    book = book_of(Old=PLAN, Times=times, Dates=dates)
    for pick in ("Times,dates", "2,3"):
        assert load(book, tmp_path, pick=pick).b.tokens() == ["10", "11"]
    assert list(ts.list_choices(tmp_path / "a.xlsx").values()) == ["sheet: Old", "sheet: Times", "sheet: Dates"]
    assert load(book_of(A=times, b=dates), tmp_path, pick="A").b.tokens() == ["10", "11"]
