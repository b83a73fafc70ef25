"""The variants against their published definitions, and the laboratory around them."""

import json
from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from click.testing import CliRunner

import tropsolve as ts
from tropsolve import stickel
from tropsolve.cli.app import app
from tropsolve.stickel import Parameters, Variant, exchange, fitting, recover
from tropsolve.stickel.guessing import guessable_share
from tropsolve.stickel.variants import jones, monomials, shifts

SMALL = {"cyclic-shift": {"marks": 5, "terms": 2}, "jones": {"denominator": 7}, "semidirect": {"bits": 70}}


def small(name, **changes):
    return Parameters.of(name, **{"size": 4, "degree": 3, **SMALL.get(name, {}), **changes})


@pytest.mark.parametrize("name", stickel.VARIANTS)
def test_every_variant_falls_from_its_file(tmp_path, name):
    for seed, parties in enumerate((2, 2, 3, 4)):
        transcript = exchange(small(name, parties=parties), seed=seed)
        transcript.public.save(tmp_path / "public")
        transcript.secrets.save(tmp_path / "secrets")
        seen = stickel.Public.load(tmp_path / "public")
        assert (seen, stickel.Secrets.load(tmp_path / "secrets")) == (transcript.public, transcript.secrets)
        assert recover(seen).key == transcript.secrets.key


@pytest.mark.parametrize("name", ["jones", "linde-de-la-puente", "pairs", "semidirect"])
def test_own_methods_take_ties_big_numbers_and_either_orientation(name):
    options = {"pairs": {"exponent": 4}, "semidirect": {"bits": 2}}.get(name, {})
    for seed, (semiring, reach, size) in enumerate(product(("maxplus", "minplus"), (2, 10**30), (1, 2, 3))):
        ranges = {"entries": (-reach, reach), "coefficients": (-reach, reach)}
        transcript = exchange(small(name, semiring=semiring, size=size, **ranges, **options), seed=seed)
        assert recover(transcript.public).key == transcript.secrets.key
    stray = ts.random(transcript.public.U.shape, "minplus", seed=1, low=-(10**40), high=10**40)
    if name != "linde-de-la-puente":  # whose generators give nearly anything
        with pytest.raises(ts.NoAnswerError, match="no key was found"):
            recover(replace(transcript.public, U=stray, V=stray))


@pytest.mark.parametrize("half", ["upper", "lower"])
def test_circulant_secrets_have_the_published_shape(half):
    transcript = exchange(small(f"{half}-circulant"), seed=1)
    A = transcript.public.A
    M, twist = ts.polyval(transcript.secrets.p1, A).moduli, (A**4).moduli[0, 0]
    i, j = np.indices((4, 4))
    untwisted = M - twist * (j > i if half == "upper" else j < i)
    assert (untwisted == untwisted[:, 0][(i - j) % 4]).all()


def test_the_published_anti_circulant_exchange():
    """From attack_on_ap_2_test.py in mkotov/tropical3."""
    A, B = (shifts.anti_circulant(3, twist, 2, ts.MINPLUS) for twist in (-71, -98876))
    W = "1090000 -33434 32434543; 23 -2251 955543; -55432 32455 34442"
    U = "-168593 -168597 -146668; -168666 -168670 -146670; -168662 -168666 -146601"
    V = "-154799 -154803 -132874; -154872 -154876 -132876; -154868 -154872 -132807"
    key = "-268112 -268110 -268114; -268108 -268106 -268110; -268110 -268108 -268112"
    assert stickel.recover_key(A, B, U, V, 1, W) == ts.array(key, "minplus")


def test_jones_matrices_and_their_deformations():
    a = exchange(small("jones"), seed=1).public.A.moduli
    assert all(a[i, j] + a[j, k] >= a[i, k] + a[j, j] for i, j, k in np.ndindex(4, 4, 4))
    deformed = jones.deformation(ts.array(a, "minplus"), Fraction(2, 7)).moduli
    assert all(
        deformed[i, j] == int(a[i, j]) - Fraction(5, 7) * int(min(a[i, i], a[j, j])) for i, j in np.ndindex(4, 4)
    )


def test_the_semidirect_key_is_that_of_the_semigroup():
    transcript = exchange(small("semidirect", bits=2, entries=(-9, -1)), seed=3)
    M, H = transcript.public.A, transcript.public.B
    firsts = [None, M]
    for _ in range(16):
        firsts.append(firsts[-1] + H + firsts[-1] @ H + M)
    a, b = firsts.index(transcript.public.U), firsts.index(transcript.public.V)
    assert 4 < a < 8 and transcript.secrets.key == firsts[a + b]
    assert monomials.high_power(M, 37) == M**37


def test_blocks_multiply_as_pairs_do():
    seen = exchange(small("pairs", size=1), seed=1).public
    (a, b), (c, d) = seen.A.moduli[0], seen.B.moduli[0]
    assert (seen.A @ seen.B).moduli[0].tolist() == [max(a + c, b + d), max(a + d, b + c)]


def test_a_ring_sends_no_key_and_applies_every_secret():
    transcript = exchange(Parameters("supertropical", 3, 2, parties=3, with_w=True), seed=1)
    seen, secrets = transcript.public, transcript.secrets
    key = seen.W
    for first, second in ((secrets.p1, secrets.p2), (secrets.q1, secrets.q2), secrets.others):
        key = stickel.message(first, seen.A, key, second, seen.B)
    assert key == secrets.key == recover(seen).key and all(key not in messages for messages in seen.rounds)


OWN = """
from tropsolve.stickel import Variant

def public(draw):
    return {"C": draw.entries(draw.size, draw.size), "W": draw.entries(draw.size, draw.size)}

def generators(seen, side):
    return [seen.extra["C"] ** (seen.options["step"] * k) for k in range(seen.degree + 1)]

MINE = Variant("strided", public, generators=generators, options={"step": 2}, defaults={"size": 3, "degree": 2})
"""


def test_a_variant_of_ones_own_on_the_command_line(tmp_path, monkeypatch):
    def run(words):
        return CliRunner().invoke(app, ["stickel", *words.split()], catch_exceptions=False)

    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(OWN)
    assert run("exchange --variant mine.py --secrets s.json --option step=3").exit_code == 0
    assert "unknown variant 'strided'" in run("recover public.json").stderr
    assert json.loads(run("recover public.json --variant mine.py --secrets s.json --json").stdout)["matches"]
    swept = run("experiment --variant mine.py --semiring F5,maxmin[0,9] --option step=1,2 --trials 2 --json")
    rows = json.loads(swept.stdout)["summaries"]
    assert [(row["options"], row["size"], row["recovered"]) for row in rows] == [("step=1", 3, 2), ("step=2", 3, 2)] * 2


def test_unsound_variants_give_no_key():
    with pytest.raises(ts.InputError, match="do not commute"):
        exchange(Variant("free", secret=lambda draw, seen, side: draw.entries(10, 10)), seed=1)
    guessing = Variant("guessing", method=lambda seen, message: [(seen.A, seen.B)])
    with pytest.raises(ts.NoAnswerError, match="reproduced no message"):
        recover(exchange(guessing, seed=1).public)


@pytest.mark.parametrize(
    "bad",
    [
        {"entries": ("a", 1)},
        {"entries": (0.5, 1)},
        {"ghost": "much"},
        {"epsilon": None},
        {"gaps": float("nan")},
        {"with_w": "no"},
        {"parties": 1},
        {"variant": "unheard-of"},
        {"options": {"bits": 3}},
        {"options": 3},
        {"semiring": "F6"},
        {"variant": "jones", "semiring": "supertropical"},
    ],
    ids=str,
)
def test_bad_parameters(bad):
    with pytest.raises(ts.InputError):
        Parameters(**bad)


def test_a_trial_says_what_could_be_guessed_and_a_time_out_counts_as_a_search(tmp_path):
    all_ghost = Parameters("supertropical", 3, 2, (0, 0), (0, 0))
    ghostly, field = stickel.run_experiment(
        [all_ghost, Parameters("F7", 5, 2, (0, 0), (0, 0), ghost=0.8)], tmp_path, trials=3, chart=False
    )
    assert ghostly.guessable == ghostly.ghost_share == 1 and field.guessable < 0.6 and field.methods == "elimination 3"
    (late,) = stickel.run_experiment([all_ghost], tmp_path / "late", trials=2, timeout=0, chart=False)
    assert late.timeouts == late.searched == 2


def test_nothing_is_claimed_of_what_was_not_checked():
    ring = exchange(small("polynomials", parties=3), seed=1).public
    assert recover(ring).unchecked == ("the later rounds",)
    with pytest.raises(ts.InputError, match="U must be the first"):
        recover(replace(ring, U=ring.V))
    seen = exchange(small("pairs"), seed=1).public
    assert recover(replace(seen, U=ts.random(seen.U.shape, seed=1, low=0, high=10**6))).failed == ("U",)


def test_a_finished_key_has_no_partial_form(monkeypatch):
    def give_up(*_):
        raise ts.OutOfTimeError("late")

    monkeypatch.setattr(fitting, "_by_turns", give_up)
    for variant, has_part in (("polynomials", True), (Variant("longer", finish=lambda seen, key: key @ seen.A), False)):
        with pytest.raises(ts.OutOfTimeError) as late:
            recover(exchange(Parameters("supertropical", 3, variant=variant), seed=1).public)
        assert isinstance(late.value, stickel.PartialKeyError) == has_part


def test_the_least_semidirect_exponents():
    seen = exchange(small("semidirect"), seed=1).public
    G = seen.B + ts.identity(4, "minplus")
    assert recover(replace(seen, U=seen.W, V=seen.W)).key == seen.W @ G @ G
    with pytest.raises(ts.InputError, match="exponent 1"):
        recover(replace(seen, V=seen.A))


@pytest.mark.parametrize(
    "parts",
    [
        {"name": "jones"},
        {"defaults": {"sise": 3}},
        {"defaults": 3},
        {"public": lambda _: 1 / 0},
        {"method": lambda *_: [1]},
    ],
)
def test_a_slip_in_a_variant_is_bad_input(parts):
    with pytest.raises(ts.InputError):
        recover(exchange(Variant(**{"name": "mine"} | parts), seed=1).public)


def test_a_key_that_is_a_shifted_message_is_guessable():
    transcript = exchange(Parameters(size=3), seed=1)
    shifted = replace(transcript, secrets=replace(transcript.secrets, key=7 * transcript.public.U))
    assert guessable_share(shifted) == 1
