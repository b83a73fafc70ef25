import random
from fractions import Fraction

import pytest

import tropsolve as ts
from tests.readers.inputs import saved, tokens
from tests.readers.scripts.matlab_scripts import literal, script
from tropsolve.readers.scripts.following import state

pytestmark = pytest.mark.filterwarnings("ignore::tropsolve.TropsolveWarning")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("A = [1 -2; 3 - 4 5]", "1 -2; -1 5"),
        ("A = [1, 2,\n 3, 4]", "1 2; 3 4"),
        ("A = [1 ... 9\n 2 %0\n 3 4 # 9\n]", "1 2; 3 4"),
        ("A = [1 2; 3 4];\n%{\n%{\n%}\nA(1) = 0;\n%}\n#{\nA(2) = 0;\n#}", "1 2; 3 4"),
        ("v = [1 2]; A = [v' v']; s = 'A(1) = 0 % it''s';", "1 1; 2 2"),
        ("A = [[1; 2] [3; 4]]", "1 3; 2 4"),
        ("A = [[1, 2], [3, 4]; 5:8]", "1 2 3 4; 5 6 7 8"),
        ("A = [2* 3 1; 4 5]", "6 1; 4 5"),
        ("A = [~2 1; 0 3*]", "~2 1; 0 3*"),
        ("A = [0.1+0.2 1/3; -2^2 2^3^2]", "0.3 1/3; -4 64"),
        ("A = [eps 1; 2 3]", "eps 1; 2 3"),
        ("eps = 0; A = [eps 1; 2 3]", "0 1; 2 3"),
        ("e = -Inf; E = 1; A = [e E; 2 3]", "eps 1; 2 3"),
        ("A = [0 1; 2 0]; A(A == 0) = -Inf", "eps 1; 2 eps"),
        ("A = NaN(2); A(2) = 5; A(isnan(A)) = -Inf", "eps eps; 5 eps"),
        ("A(2, 2) = 5; A(1, end) = 1", "0 1; 0 5"),
        ("A = [1 2 3; 4 5 6]; A(:, 2) = []", "1 3; 4 6"),
        ("A = [1 2; 3 4]; B = A; B(1) = 0; f(A); format long", "1 2; 3 4"),
        ("A = []; for i = 1:2, A = [A; i, i^2]; end", "1 1; 2 4"),
        ("A = zeros(2); i = 0; do i++; A(i) = i; until i >= 3", "1 3; 2 0"),
        ("A = mp_zeros(2); A(1, 2) = mp_one; A = mp_add(A, mp_eye(2))", "0 0; eps 0"),
        ("M = maxplus([1 2; 3 4]); A = M^2 + 6", "6 6; 7 8"),
        ("A = twice([1 2; 3 4]);\nfunction M = twice(M)\n M = 2 * M;\nend", "2 4; 6 8"),
        ("global A\nA = [1 2; 3 4];\npoke\nfunction poke\n global A\n A(1) = 0;\nend", "0 2; 3 4"),
        ("function demo\n A = [1 2; 3 4];\n f(A)\nfunction f(A)\n A(1) = 0;", "1 2; 3 4"),
        ("A = [1 2; 3 4]; data = load('f.mat'); c = 1 +* 2; while true, c = 1; end", "1 2; 3 4"),
    ],
)
def test_what_is_followed(tmp_path, text, expected):
    assert ts.read_array(saved(tmp_path, "a.m", text), pick="A") == ts.array(expected)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("A = [%0 1; %1 -%inf] // A(1) = 0", "eps 1; 0 eps"),
        ("A = full(%zeros(2, 2)); A(1, $) = 5; /* A(1) = 0;\n*/", "eps 5; eps eps"),
        ("A = #([1 2; 3 4]) * %eye(2, 2) + 2", "2 2; 3 4"),
        ("A = maxplus(sparse([0 1; 2 0]))", "eps 1; 2 eps"),
        ("A = [zeros(3) 2^3^2 ..\n 1; ones(1, 3)]", "0 512 1; 1 1 1"),
        ("A = eye(2, 2); if A(1) <> 0 then A(2) = 7; end", "1 0; 7 1"),
        ("A = eye(2, 2); select 2, case 1 then A(1) = 5, case 2 then A(1) = 6, end", "6 0; 0 1"),
    ],
)
def test_scilab_has_its_own_rules(tmp_path, text, expected):
    assert ts.read_array(saved(tmp_path, "a.sce", text), pick="A") == ts.array(expected)


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("T(1) = rand", "rand"),
        ("T = shuffle(T)", "shuffle"),
        ("if rand > 0.5, T(1) = 0; end", "whether"),
        ("for i = 1:n, T(1) = i; end", "whether"),
        ("for i = 1:3, if rand, break; end; T(1) = i; end", "whether"),
        ("while true, T(1) = 0; end", "too long"),
        ("try, T(1) = 0; end", "whether"),
        ("if 1 @ 2, T(1) = 0; end", "whether"),
        ("eval('T(1) = 0')", "eval"),
        ("load data.mat", "load"),
        ("setup", "may be a script"),
        ("T(1, = 3", "syntax error"),
        ("T.field = 1", "not followed"),
        ("T(1) = Inf - Inf", "NaN"),
        ("T(1) = 9^(9^9)", "limit"),
        ("T(1e9, 1e9) = 1", "limit"),
        ("T = T + zeros(1e9)", "limit"),
        ("T = [T; 1]", "differ in length"),
    ],
)
def test_what_may_change_a_matrix_makes_it_unknown(tmp_path, statement, cause):
    with pytest.raises(ts.InputError, match=f"line 2: .*{cause}.*T is unknown"):
        ts.read_array(saved(tmp_path, "a.m", f"T = [1 2; 3 4];\n{statement}\n"))


def test_a_cleared_matrix_joins_no_later_system():
    text = "A = [1 2; 3 4]; P = [5 6; 7 8];\nclear all\nb = [1; 2];"
    with pytest.raises(ts.InputError, match="line 2: A is cleared"):
        ts.read_system(text)
    with pytest.warns(ts.TropsolveWarning, match="P is cleared on line 2"):
        assert ts.read_array(text, pick="P") == ts.array("5 6; 7 8")


def test_a_literal_means_the_same_in_any_layout(tmp_path):
    rng = random.Random(1)
    for _ in range(200):
        height, width = rng.randint(2, 4), rng.randint(1, 4)
        numbers = [Fraction(rng.randint(-20, 20), rng.choice([1, 3])) for _ in range(height * width)]
        spellings = iter([rng.choice(["{}", "({})", "{}*1", "{} + 0", "0+{}"]).format(each) for each in numbers])
        text = "A = " + literal(rng, height, width, lambda _, spellings=spellings: next(spellings))
        assert ts.read_array(saved(tmp_path, "a.m", text)) == ts.array(numbers).reshape(height, width), text


def test_a_mangled_script_is_read_or_refused(tmp_path):
    rng = random.Random(2)
    pieces = [*"[](){},;:='\"\n %#~*.-@\\^$", "end", "...", "function ", "if "]
    outcomes = set()
    for _ in range(500):
        text = script(rng)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(pieces) + text[at + rng.choice([0, 1, 5]) :]
        try:
            outcomes.add(type(ts.read_array(saved(tmp_path, rng.choice(["a.m", "a.sce"]), text), pick="A")))
        except ts.InputError:
            outcomes.add(None)
    assert outcomes == {ts.Array, None}


def test_typed_text_may_use_our_notation():
    assert ts.array("[3* 4; ⊖ 2 −∞]").tokens() == [["3*", "4"], ["~2", "eps"]]
    assert ts.array("[[~2, 3], [1, 0]]").tokens() == [["~2", "3"], ["1", "0"]]
    assert tokens("[[1 2] [3 4]]\n[5 6]") == ([["1", "2"], ["3", "4"]], ["5", "6"])
    with pytest.raises(ts.InputError, match=r"line 1: .*\|"):
        ts.array("[1 2 | 3]")


def test_the_work_of_products_is_bounded(monkeypatch):
    monkeypatch.setattr(state, "MOST_STEPS", 10_000)
    monkeypatch.setattr(state, "MOST_STEPS_IN_STATEMENT", 10_000)
    text = "A = maxplus(ones(20));\n" + "P = A * A;\n" * 10
    with pytest.raises(ts.InputError, match="computes too much"):
        ts.read_array(text, pick="P@11")
    assert ts.read_array(text, pick="A").shape == (20, 20)
