import datetime
import io
import random
import warnings
import zipfile

import numpy as np
import openpyxl
import pytest
from scipy import io as scipy_io
from scipy import sparse

import tropsolve as ts

pytestmark = pytest.mark.filterwarnings("ignore::tropsolve.TropsolveWarning")

PLAIN = ([["4", "eps", "0.5"], ["-1", "2", "7"]], ["6", "-8"])
SIGNED = ([["~-2", "1/3"], ["eps", "5*"]], ["~0", "-1*"])
NUMBERS = np.array([[4, -np.inf, 0.5], [-1, 2, 7]])
TEXTS = [
    ("a.txt", "# note\nSemiring: Max-Plus\n\n4 eps 0.5 | 6  # first\n-1, 2, 7 | -8\n", PLAIN),
    ("a.txt", "Line two\n4 . 0.5 6\n-1 2 7 -8\n", PLAIN),
    ("a.txt", "⎛ ⊖ − 2  1/3 │ ⊖ 0 ⎞\n⎝ ε  5 • │ −1• ⎠", SIGNED),
    ("a.csv", "4,-inf,0.5,6\n-1,2,7,-8\n\n,,,\n", PLAIN),
    ("a.csv", "4,,0.5,6,\n-1,2,7,-8,\n", PLAIN),
    ("a.csv", 'Lead times, in hours\n\n,u,v,w,due\n"first, late",4,eps,"0,5",6\nsecond,-1,2,7,-8\n', PLAIN),
    ("a.csv", "Werk 7: Zeiten;;;;\n;;;;\nTeil;Säge;Bohrer;Lack;Frist\nWelle;4;;0,5;6\nRad;-1;2;7;-8\n;;;;\n", PLAIN),
    ("a.csv", "sep=;\n4;eps;0.5;6\n-1;2;7;-8", PLAIN),
    ("a.csv", "x1,x2,x3,,b\n4,eps,0.5,,6\n-1,2,7,,-8", PLAIN),
    ("a.tsv", "4\t\t0,5\t6\n-1\t2\t7\t-8\n", PLAIN),
    ("a.txt", "4\t-inf\t5.000000000000000000e-01\t6\n-1\t2\t7\t-8\n", PLAIN),
    (
        "a.m",
        "clear all\n%{\nA = [9]\n%}\nA = [4, -Inf ... more\n .5 % note\n -1 2 7];\nb = [6 -8]';\nx = A \\ b\n",
        PLAIN,
    ),
    ("a.m", "A = [4 -1; -inf 2; 1/2 7]'; b = [6; -8]", PLAIN),
    ("a.sce", "// note\nA=[4. -%inf 0.5;-1. 2. 7.]\nb=[6.;-8.]", PLAIN),
    ("a.py", "import numpy as np\nA = np.array([[4, -np.inf, 0.5],\n  [-1, 2, 7]], dtype=float)\nb = [6, -8]\n", PLAIN),
    ("a.txt", "gap> A := [ [ 4, -infinity, 1/2 ],\n> [ -1, 2, 7 ] ];;\ngap> b := [ 6, -8 ];;", PLAIN),
    ("a.txt", "sage: A = matrix(QQ, [[4, -oo, 1/2], [-1, 2, 7]])\nsage: b = vector([6, -8])", PLAIN),
    ("a.txt", "[   4 -inf  1/2    6]\n[  -1    2    7   -8]\n", PLAIN),
    ("a.txt", "[[ 4.  -inf  0.5]\n [-1.   2.   7. ]]\n[ 6. -8.]", PLAIN),
    ("a.txt", "[['~-2', '1/3'], [None, '5*']]\n['~0', '-1*']", SIGNED),
    ("a.json", '{"b": [6, -8], "A": [[4, -Infinity, 0.5], [-1, 2, 7e0]]}', PLAIN),
    ("a.json", "[[[4, null, 0.5], [-1, 2, 7]], [6, -8]]", PLAIN),
    (
        "a.tex",
        r"$A=\begin{bmatrix}\ominus\,{-2}&\frac13\\[3pt] % note"
        "\n"
        r"-\infty&5^\bullet\\\end{bmatrix}$ and $\mathbf{b} = (\ominus 0,\ -1^{\bullet})^\top$",
        SIGNED,
    ),
    (
        "a.txt",
        r"\begin{pmatrix}4&\varepsilon&0.5\\-1&2&7\end{pmatrix}\otimes x=\begin{pmatrix}6&-8\end{pmatrix}^{T}",
        PLAIN,
    ),
    ("a.tex", r"\left[\begin{array}{ccc|c}4&\szero&0.5&6\\ \hline -1&2&7&-8\end{array}\right]", PLAIN),
    (
        "a.tex",
        r"\begin{pmatrix}4&-1\\ \epsilon&2\\0.5&7\end{pmatrix}^T"
        r"\begin{pmatrix}x\\y\\z\end{pmatrix}=\begin{pmatrix}6\\-8\end{pmatrix}",
        PLAIN,
    ),
    ("a.mtx", "%%MatrixMarket matrix array real general\n2 4\n4\n-1\n-inf\n2\n0.5\n7\n6\n-8\n", PLAIN),
    ("a.csv", "job,Due,u,v,w\nfirst,6,4,,0.5\nsecond,-8,-1,2,7\n", PLAIN),
    ("a.csv", "b,x1,x2,x3\n6,4,,0.5\n-8,-1,2,7\n", PLAIN),
    ("a.csv", "a,b,c,d,Remarks\n4,,0.5,6,checked\n-1,2,7,-8,\n", PLAIN),
    ("a.txt", "```text\n4 eps 0.5 | 6\n-1 2 7 | -8\n```\n", PLAIN),
    ("a.txt", ">> A\n\nA =\n\n   4.0000   -Inf  0.5000\n  -1.0000  2.0000  7.0000\n\nb =\n   6\n  -8\n", PLAIN),
    ("a.dat", "1 3\n\n2 2\n", ([["0", "eps", "0"], ["eps", "0", "eps"]], ["0", "0"])),
    ("a.csv", "0.10000000000000001,9007199254740993\n", ([["0.1"]], ["9007199254740993"])),
]


def tokens(source, b=None, **options):
    return tuple(array.tokens() for array in ts.read_system(source, b, **options))


def saved(folder, name, content):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / name


@pytest.mark.parametrize(("name", "text", "expected"), TEXTS)
def test_text_however_it_is_saved(tmp_path, name, text, expected):
    contents = [text.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be")]
    contents += [text.replace("\n", end).encode() for end in ("\r\n", "\r")] + [text.upper().encode()] * (
        "ε" not in text
    )
    contents += [text.encode("cp1252")] if max(map(ord, text)) < 256 else []
    for content in contents:
        assert tokens(saved(tmp_path, name, content)) == expected, content


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.txt", "1 2 3 | 4\n1 2 | 4", "line 2 has two entries, and line 1 has three"),
        ("a.txt", "1 ~2 | 3o", "a sign at line 1, entry 2 and a ghost at line 1, entry 3"),
        ("a.txt", "1 2 | 3\n4 5 6", "line 2 has 0 bars"),
        ("a.txt", "1x 2 3\n4 5 | 6", "line 1"),
        ("a.txt", "0,5 1,5 | 2", "--decimal comma"),
        ("a.txt", "1,,2 | 3", "line 1: an entry is missing"),
        ("a.txt", "", "no entries"),
        ("a.csv", "3,#NAME?,1\n1,1,1", "cell B1.*-inf.*type eps"),
        ("a.csv", "#NAME?,2,1\n1,1,1", "cell A1.*type eps"),
        ("a.csv", "3,1,1\n1,03-Jan,1", "cell B2.*date"),
        ("a.csv", "3;01.05.2026;1\n1;2;1", "cell B1.*date"),
        ("a.csv", "1,(5),3", "cell B1.*negative"),
        ("a.csv", "1,#DIV/0!,3", "cell B1.*correct it"),
        ("a.csv", "job,u,due\nfirst,1,2\nTotal,1,2", "line 3 looks like a row of totals"),
        ("a.csv", "u,due,note\n1,2,3", "'note' has numbers"),
        ("a.csv", "due,deadline,u\n1,2,3", "could each be b"),
        ("a.csv", "u,v,w\n1,2,open", "cell C2"),
        ("a.json", '// note\n{"A": [[1]], "b": [1]}', "line 1, column 1"),
        ("a.txt", "A =\n\n   1.0e+03 *\n\n   1.0 2.0\n\nb =\n\n 3\n", "line 3"),
        ("a.txt", "A =\n\n 1 2\n\n 3 4\n\n--> b\n b  =\n\n 3\n", "A has 2 rows and b has 1"),
        ("a.csv", "1,2x,3\n4,5,6", "cell B1"),
        ("a.csv", "1O,2,3\nl0,5,6", "cell A2"),
        ("a.csv", "epz,2,3\n-imf,5,6", "cell A1"),
        ("a.csv", "ep,2,3\n", "cell A1"),
        ("a.csv", "one,2,3\n4,5,6", "cell A1"),
        ("a.csv", "1x,,\n4,5,6", "cell A1"),
        ("a.csv", "1,2,3\n4,5\n", "line 2 has two entries, and line 1 has three"),
        ("a.csv", "1.250;2\n3;4", "cell A1.*--decimal"),
        ("a.csv", '"1,250",2\n3,4', "cell A1.*--decimal"),
        ("a.csv", ",0,1,2\n0,5,6,7\n1,8,9,9", "--header"),
        ("a.csv", ",u,v,b\n0,5,6,7\n1,8,9,9", "--row-labels"),
        ("a.csv", '1,"2\n3,4', "quotation"),
        ("a.m", "A = [1 2; 3 4] + 1; b = [1 2]", "line 1.*never evaluated"),
        ("a.m", "A = [1 - 2; 3 - 4]; b = [1 2]", "line 1, row 1, entry 2"),
        ("a.m", "A = [1 2; 3 4];\nb = [1 2];\nA(1,2) = 5;", "line 3.*never evaluated"),
        ("a.m", "A = [1 2; 3 4];\nb = [1 2];\nA = A';", "2 systems"),
        ("a.m", "A = [[1; 2] [3; 4]]; b = [1 2]", "line 1"),
        ("a.m", "A = [1 2; 3 4]; b = [1 2 3]", "A has 2 rows and b has 3"),
        ("a.py", "A = __import__('os').getcwd()\nb = [1]", "never evaluated"),
        ("a.json", '{"A": [[1, NaN]], "b": [1]}', "A, row 1, entry 2.*not a number"),
        ("a.json", '{"A": [[1]], "b": [1] 2}', "line 1, column 23"),
        ("a.tex", r"0 \otimes x_1 \oplus (\ominus 0) \otimes x_2 = 0^\bullet", "term by term"),
        ("a.tex", r"A=\begin{pmatrix}1\end{pmatrix}^{2}, b=(1)", "longer expression"),
        ("a.tex", "\n" r"\begin{pmatrix}1&\cdots\end{pmatrix} x=(1)", "line 2, entry 2"),
        ("a.mtx", "%%MatrixMarket matrix coordinate real general\n2 2 1\n3 1 5\n", "row 3, column 1 lies outside"),
        ("a.dat", "1 2\n3 x", "line 2"),
        ("a.txt", "1e999999999 | 1", "line 1, entry 1.*exponent.*limit"),
        pytest.param("a.txt", "9" * 30_000 + " | 1", "digits is over the limit", id="digits"),
        pytest.param("a.txt", "[" * 100_000, "nested deeper", id="brackets"),
        pytest.param("a.json", "[" * 100_000, "nested deeper", id="json brackets"),
        ("a.xlsx", "PK\x03\x04broken", "not a sound xlsx"),
    ],
)
def test_refusals_name_the_place(tmp_path, name, text, message):
    with pytest.raises(ts.InputError, match=f"{name}: .*{message}"):
        ts.read_system(saved(tmp_path, name, text))


@pytest.mark.parametrize(
    ("name", "filler"), [("a.tex", " "), ("a.tex", "% note\n"), ("a.tex", "\r"), ("a.m", "%{\n"), ("a.m", "% ..")]
)
def test_a_long_run_of_filler_is_passed_in_one_go(tmp_path, name, filler):
    """A pattern that started afresh at each character would need hours."""
    system = r"A=\begin{pmatrix}1\end{pmatrix}, b=(2)" if name == "a.tex" else "A = [1]; b = [2];"
    assert tokens(saved(tmp_path, name, f"{system}\n{filler * 300_000}x")) == ([["1"]], ["2"])


def test_options_settle_ambiguity(tmp_path):
    grouped = saved(tmp_path, "a.csv", "1.250;2\n")
    assert [tokens(grouped, decimal=mark)[0] for mark in ("point", "comma")] == [[["1.25"]], [["1250"]]]
    assert tokens(saved(tmp_path, "b.csv", "2026\n,0,1\n0,5,6\n"), header=True, row_labels=True, skip=1) == (
        [["5"]],
        ["6"],
    )
    assert tokens("0,5 1,5 | 2", decimal="comma") == ([["0.5", "1.5"]], ["2"])


def test_labels_are_kept_and_guesses_are_noted(tmp_path):
    with pytest.warns(ts.TropsolveWarning) as notes:
        A, b = ts.read_system(saved(tmp_path, *TEXTS[6][:2]))
    assert A.labels == (("Welle", "Rad"), ("Säge", "Bohrer", "Lack"))
    assert [str(note.message) for note in notes] == [
        "line 1, 'Werk 7: Zeiten', was taken for a title",
        "1 empty cell was read as ε",
    ]
    assert ts.solve(A, b).candidate.labels == (A.labels[1],) and "row 1 (Welle)" in str(ts.solve(A, b).reason())


def test_a_manuscript_lists_its_systems():
    one = r"\[ \begin{pmatrix} %d \end{pmatrix} \otimes x = \begin{pmatrix} 0 \end{pmatrix} \]" + "\n"
    text = "\\If{this}\n" + one % 1 + "\\iffalse\n" + one % 9 + "\\fi\n% " + one % 8 + one % 2
    with pytest.raises(ts.InputError, match=r"2 systems.*\n  1: line 2, 1×1.*\n  2: line 7"):
        ts.read_system(text)
    assert tokens(text, pick=2) == ([["2"]], ["0"])


def test_numpy_and_matrix_market_files(tmp_path):
    np.save(tmp_path / "A.npy", np.asfortranarray(NUMBERS))
    np.savez_compressed(tmp_path / "both.npz", b=[6, -8], A=NUMBERS)
    gaps = sparse.coo_array(np.where(np.isinf(NUMBERS), 0, NUMBERS))
    scipy_io.mmwrite(tmp_path / "A.mtx", gaps)
    sparse.save_npz(tmp_path / "A.npz", gaps.tocsc())
    b = saved(tmp_path, "b.csv", "6\n-8\n")
    assert (
        [tokens(tmp_path / name, b) for name in ("A.npy", "A.mtx", "A.npz")]
        == [tokens(tmp_path / "both.npz")] * 3
        == [PLAIN] * 3
    )
    np.save(tmp_path / "pickled.npy", np.array([[None, 1]], object))
    with pytest.raises(ts.InputError, match="never loaded"):
        ts.read_system(tmp_path / "pickled.npy")


def workbook(*sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def archive(name, text):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr(name, text)
    return content.getvalue()


def ods(rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    return archive(
        "content.xml",
        f'<office:document-content {spaces}><table:table table:name="S">{rows}</table:table></office:document-content>',
    )


def ods_row(*cells, repeat=1):
    forms = {
        str: "><text:p>{}</text:p>",
        float: ' office:value-type="float" office:value="{}">',
        int: ' table:number-columns-repeated="{}">',
    }
    body = "".join(f"<table:table-cell{forms[type(cell)].format(cell)}</table:table-cell>" for cell in cells)
    return f'<table:table-row table:number-rows-repeated="{repeat}">{body}</table:table-row>'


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


def test_mangled_text_raises_only_our_errors(tmp_path):
    rng, outcomes = random.Random(1), set()
    pieces = [*"[](){}|,;&=^'\"\n\t ~*.-/e0#%@\\", "\\\\", "eps", "\\end{pmatrix}", "\x00", "é", "A", "b"]
    for _ in range(4000):
        name, text, _ = rng.choice(TEXTS)
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice(["", rng.choice(pieces)]) + text[at + rng.choice([0, 1, 1, 5, 50]) :]
        try:
            A, b = ts.read_system(saved(tmp_path, name, text))
            outcomes.add(len(A) == len(b))
        except ts.InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


def test_near_ties_are_noted_and_can_be_rounded_away():
    text = f"{0.1 + 0.2} | 1\n0.3 | 1"
    with pytest.warns(ts.TropsolveWarning, match="x₁ in row 2.*--decimals"):
        assert not ts.solve(*ts.read_system(text)).solvable
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert ts.solve(*ts.read_system(text, decimals=9)).solvable
        assert (
            not ts.solve([[0], [0]], [2**53, 2**53 + 1]).solvable
            and not ts.solve([[0.1 + 0.2], [0.4]], [1, 1]).solvable
        )
