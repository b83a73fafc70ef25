from fractions import Fraction

import pytest

import tropsolve as ts
from tests.support import LAST_LETTER

SPELLINGS = {
    "3": ["3.", "+3", "03", "0.3e1", "3.0D+00", "6/2", "{3}", "$3$"],
    "-3": ["−3", "–3", "(-3)", "{-}3"],
    "1/3": [r"\frac{1}{3}", r"\tfrac13", r"\dfrac {2} {6}", "1//3"],
    "-1/3": [r"-\frac{1}{3}", r"\frac{-1}{3}"],
    "0.1": ["1.000000000000000056e-01", ".1", "1/10"],
    "0.10000000000000001": [],
    "~3": [r"\ominus 3", "⊖ 3", "(-)3", r"\ominus{3}"],
    "~-3": [r"\ominus-3", r"\ominus(-3)", "⊖ −3", r"\ominus{-}3", "(-)-3"],
    "-2*": [r"-2^\bullet", r"(-2)^{\bullet}", "•-2", "−2•", "~-2*"],
    "3o": [r"3^\circ", r"3^{\nu}", "3ν", "3v", "3∘", "3°", "3◦", "3O"],
    "eps": [
        "-inf",
        "-Inf",
        "-infinity",
        "-∞",
        r"-\infty",
        r"\varepsilon",
        r"\epsilon",
        r"\mathbf{0}",
        r"\szero",
        ".",
        "-%inf",
        "null",
        "None",
        "ε",
        "EPS",
        "-oo",
        "-np.inf",
        "float('-inf')",
    ],
}


@pytest.mark.parametrize("token", SPELLINGS)
def test_spellings(token):
    for spelling in [token, *SPELLINGS[token]]:
        assert ts.scalar(spelling).tokens() == token, spelling


@pytest.mark.parametrize(
    "text",
    ["", "1x", "1/0", "~3o", "3**", "--3", "1 2", "1e", "1_000", "3²", "٣", r"2\frac{1}{3}", "1.2.3", "1e999999999"],
)
def test_what_is_no_element(text):
    with pytest.raises(ts.InputError):
        ts.scalar(text)


def test_tokens_are_canonical():
    assert ts.array([Fraction(4, 2), Fraction(-1, 8), Fraction(2, 6), Fraction(1, 1000)]).tokens() == [
        "2",
        "-0.125",
        "1/3",
        "0.001",
    ]


@pytest.mark.parametrize(
    ("add", "multiply", "message"),
    [
        ([[0, 1], [1, 0]], [[0, 0], [0, 1]], r"zero sum.*1 \+ 1 = 0"),
        ([[0, 1, 2], [1, 1, 1], [2, 1, 2]], [[0, 0, 0], [0, 1, 2], [0, 2, 0]], "zero divisors.*2 · 2 = 0"),
        (
            [[0, 1, 2], [1, 1, 1], [2, 2, 2]],
            [[0, 0, 0], [0, 1, 2], [0, 2, 2]],
            r"not commutative: 1 \+ 2 = 1, but 2 \+ 1 = 2",
        ),
        ([[0, 1, 2], [1, 2, 1], [2, 1, 1]], [[0, 0, 0], [0, 1, 2], [0, 2, 2]], "addition is not associative"),
        ([[0, 1, 2], [1, 1, 2], [2, 2, 2]], [[0, 0, 0], [0, 1, 2], [0, 2, 1]], "does not distribute"),
        ([[0, 1], [1, 1]], [[0, 0], [0, 0]], "no identity for multiplication"),
        ([[0, 1], [1, 5]], [[0, 0], [0, 1]], "'5' for 1 and 1"),
        ([[0, 1], [1]], [[0, 0], [0, 1]], "2 rows of 2 entries"),
    ],
)
def test_a_failing_table_names_its_counterexample(add, multiply, message):
    with pytest.raises(ts.InputError, match=message):
        ts.Semiring("T", range(len(add)), add, multiply)


def test_a_semiring_survives_its_file(tmp_path):
    LAST_LETTER.save(tmp_path / "t.json")
    assert ts.Semiring.load(tmp_path / "t.json") == LAST_LETTER and not LAST_LETTER.commutative
    (tmp_path / "system.txt").write_text("semiring: t.json\n1@p | 2@q\n")
    assert ts.solve(*ts.read_system(tmp_path / "system.txt")).greatest().tokens() == ["1@q"]
