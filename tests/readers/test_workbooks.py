import datetime

import pytest

import tropsolve as ts
from tests.readers.inputs import (
    PLAIN,
    STRICT,
    TRANSITIONAL,
    archive,
    ods,
    ods_row,
    saved,
    tokens,
    workbook,
    xlsx,
    xlsx_row,
)

pytestmark = pytest.mark.filterwarnings("ignore::tropsolve.TropsolveWarning")


def test_workbooks(tmp_path):
    rows = [
        ["A title"],
        [],
        [None, "job", "u", "v", "w", "due"],
        [None, "first", 4, None, 0.5, 6],
        [None, "second", -1, "2", 7, -8],
    ]
    assert tokens(saved(tmp_path, "a.xlsx", workbook(rows))) == PLAIN
    assert tokens(saved(tmp_path, "b.xlsx", workbook([[1, 2]], rows)), pick=2) == PLAIN
    assert tokens(saved(tmp_path, "c.xlsx", workbook([["Read me first"]], rows))) == PLAIN
    sheet = ods_row(4.0, 1, 0.5, 6.0, 16000) + ods_row(-1.0, "2", 7.0, -8.0) + ods_row(16384, repeat=10**6)
    assert tokens(saved(tmp_path, "a.ods", ods(sheet))) == PLAIN


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: workbook([[1, datetime.datetime(2026, 1, 3), 2]]), "cell B1.*date"),
        (lambda: workbook([[1, "#NAME?", 2]]), "cell B1.*type eps"),
        (lambda: workbook([[1, "=A1+1", 2]]), "cell B1 has a formula with no saved value"),
        (lambda: workbook([[1, 2]], [[3, 4]]), "2 sheets"),
        (lambda: ods(ods_row(1.0, "#NAME?", 2.0)), "cell B1.*type eps"),
        (lambda: ods(ods_row(1.0, 2.0, repeat=10**9)), "over the limit"),
        (lambda: archive("xl/workbook.xml", " " * 40_000_000), "unpacks to"),
    ],
)
def test_damaged_workbooks(tmp_path, make, message):
    with pytest.raises(ts.InputError, match=message):
        ts.read_system(saved(tmp_path, "book", make()))


@pytest.mark.parametrize("namespaces", [TRANSITIONAL, STRICT])
def test_every_kind_of_xlsx_cell(tmp_path, namespaces):
    strings = "<si><t>saw</t></si><si><r><t>dr</t></r><r><rPr/><t>ill</t></r><rPh><t>guide</t></rPh></si>"
    rows = """
        <row r="2"><c r="B2" t="s"><v>0</v></c><c t="s"><v>1</v></c>
            <c t="inlineStr"><is><r><t>pa</t></r><r><t>int </t></r></is></c><c t="str"><f>X</f><v>due</v></c></row>
        <row><c r="B3"><f>2+2</f><v>4</v></c><c t="str"><f>""</f><v/></c><c><v>5E-1</v></c><c><v>6</v></c><c/></row>
        <row r="9"><c r="B9"><v>-1</v></c><c t="inlineStr"><is><t>2</t></is></c><c><v>7.0</v></c><c><v>-8</v></c></row>
    """
    system = ts.load_system(saved(tmp_path, "a.xlsx", xlsx(rows, strings=strings, namespaces=namespaces)))
    assert (system.A.tokens(), system.b.tokens()) == PLAIN
    assert system.labels.unknowns == ("saw", "drill", "paint")


def test_sheets_are_numbered_as_their_tabs_are(tmp_path):
    path = saved(tmp_path, "a.xlsx", xlsx(xlsx_row(1, 2), xlsx_row(3, 4)))
    assert [tokens(path, pick=pick)[1] for pick in (1, 2, "tab1")] == [["2"], ["4"], ["2"]]


def formatted(tmp_path, number, number_format, properties=""):
    """A workbook whose cell B1 has a built-in format, given by its number, or one given by its code."""
    format_id, definition = number_format, ""
    if isinstance(number_format, str):
        format_id, definition = 170, f"<numFmt numFmtId='170' formatCode='{number_format}'/>"
    styles = f'<numFmts>{definition}</numFmts><cellXfs><xf/><xf numFmtId="{format_id}"/></cellXfs>'
    row = f'<row><c><v>1</v></c><c s="1"><v>{number}</v></c></row>'
    return saved(tmp_path, "a.xlsx", xlsx(row, styles=styles, properties=properties))


@pytest.mark.parametrize("number_format", [0, 2, 49, "General", '0" days"', r"0\h", "[Red]0.0;0", "0 [$USD]", "0_m"])
def test_a_format_with_letters_may_still_show_a_number(tmp_path, number_format):
    assert tokens(formatted(tmp_path, 1.5, number_format)) == ([["1"]], ["1.5"])


@pytest.mark.parametrize(
    ("number", "number_format", "properties", "message"),
    [
        (46025, 14, "", "'2026-01-03 00:00:00' is a date"),
        (46025, 31, "", "'2026-01-03 00:00:00' is a date"),
        (44563, "[$-407]D. MMM", 'date1904="1"', "'2026-01-03 00:00:00' is a date"),
        (1, "yyyy", "", "'1900-01-01 00:00:00' is a date"),
        (0.0625, "h:mm", "", "'01:30:00' is a date or a time"),
        (1.25, 46, "", "'1 day, 6:00:00' is a date or a time"),
        (1.25, "[H]", "", "'1 day, 6:00:00' is a date or a time"),
        (1e300, 14, "", "failed formula"),
    ],
)
def test_dates_and_times_are_no_entries(tmp_path, number, number_format, properties, message):
    with pytest.raises(ts.InputError, match=f"cell B1: .*{message}"):
        ts.read_system(formatted(tmp_path, number, number_format, properties))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ('<row><c><v>1</v></c><c t="b"><v>1</v></c></row>', "cell B1: True is a truth value"),
        ('<row r="3"><c><v>1</v></c><c r="AB3" t="e"><v>#DIV/0!</v></c></row>', "cell AB3.*failed formula"),
        ('<row><c><v>1</v></c><c t="d"><v>2026-01-03T12:00:00Z</v></c></row>', "'2026-01-03 12:00:00' is a date"),
        ('<row><c><v>1</v></c><c><f t="shared" si="0"/></c></row>', "cell B1 has a formula with no saved value"),
        ('<row r="2"/><row r="1"/>', "row 1 is out of order"),
        ('<row><c r="A1"/><c r="A1"/></row>', "cell A1 is stored twice"),
        ('<row><c r="AAAAAAAA1"/></row>', "is no column"),
        ('<row r="999999999999"/>', "over the limit"),
        ('<row><c r="XFD1"/></row>' * 4000, "over the limit"),
        ('<row><c t="s"><v>0</v></c></row>', "not a sound xlsx"),
        ("<row>", "not a sound xlsx"),
    ],
    ids=range(11),
)
def test_xlsx_refusals(tmp_path, rows, message):
    with pytest.raises(ts.InputError, match=message):
        ts.read_system(saved(tmp_path, "a.xlsx", xlsx(rows)))


@pytest.mark.parametrize(
    ("text", "message"),
    [('<!DOCTYPE a [<!ENTITY e "1">]><a>&e;</a>', "EntitiesForbidden"), ("<workbook/>", "unknown root")],
)
def test_foreign_xml_is_refused(tmp_path, text, message):
    with pytest.raises(ts.InputError, match=message):
        ts.read_system(saved(tmp_path, "a.xlsx", archive("xl/workbook.xml", text)))
