"""What one pass over A gives, and the vectors that are made from it, against the definitions."""

import random
import re
import warnings
from fractions import Fraction
from itertools import islice

import pytest

import tropsolve as ts
from tests import brute
from tests.draws import draws
from tests.semirings.tables import in_twin, twins
from tests.solving.equations.definitions import Equations, random_equations
from tests.support import as_array, from_array, rings

LAYERED = [brute.SYMMETRIZED, brute.SUPERTROPICAL]


def check_the_reduction(system, s):
    ring = system.ring
    assert from_array(ring, s.ceilings) == [None if top is None else (top, ring.layers[0]) for top in system.ceilings]
    assert s.free == [j for j in system.unknowns if not system.column(j)]
    assert s.unbounded == []
    assert s.blocked == system.blocked
    for j, entry in enumerate(from_array(ring, s.candidate)):
        ceiling = system.ceilings[j]
        if ceiling is None:
            assert entry is None
        elif j in system.blocked:
            assert entry == (ceiling - ring.sign, ring.layers[0])
        else:
            bearable = system.bearable(j, system.tight_sets[j])
            absorbed = {layer: sum(system.is_part_of(other, layer) for other in ring.layers) for layer in bearable}
            assert entry[0] == ceiling
            assert absorbed[entry[1]] == max(absorbed.values())
    assert s.tight_sets() == system.tight_sets
    assert s.statistics()["tight_entries"] == sum(map(len, system.tight_sets))


@rings(brute.ALL)
def test_ceilings_tight_sets_and_the_candidate(ring, both_paths):
    for system in random_equations(ring, draws(200), 1):
        check_the_reduction(system, system.solved())


@rings([brute.MINPLUS, *LAYERED])
@pytest.mark.parametrize(
    ("offset", "unit"), [(0, 1), (0, Fraction(1, 7)), (10**30, 1), (10**30, Fraction(1, 7))], ids="ABCD"
)
def test_an_entry_within_the_tolerance_is_tight(ring, offset, unit, both_paths):
    rng = random.Random(2)
    # A matrix of long moduli with some hundred entries is rounded before it is scanned.
    for shape, steps in [((3, 3), 1), ((3, 3), Fraction(5, 2)), ((3, 3), 10**40), ((17, 16), 0), ((17, 16), 2)]:
        matrix = ring.draw(rng, shape, 6, offset, unit)
        b = ring.draw(rng, shape[:1], 6, 0, unit, gaps=0)
        system = Equations(ring, matrix, b, steps * unit)
        check_the_reduction(system, system.solved(tolerance=system.tolerance))


@rings(brute.ALL)
def test_each_vector_has_the_labels_and_equals_its_own_tokens(ring):
    for system in random_equations(ring, draws(56), 3, most_unknowns=3):
        names = tuple("uvw"[j] for j in system.unknowns)
        s = ts.solve(as_array(ring, system.matrix).with_labels(None, names), as_array(ring, system.b))
        single = [s.ceilings, s.candidate, s.witness(), s.witness(minimal=True), s.greatest()]
        points = [cell.point() for cell in islice(s.cells(), 2)]
        for x in [*single, *s.minimal(), *points]:
            if x is None:
                continue
            rewritten = ts.array(x.tokens(), s.semiring).with_labels(names)
            assert (x.labels, x.shape) == ((names,), (len(names),))
            assert x == rewritten and hash(x) == hash(rewritten)
            assert from_array(ring, s.A @ x) == ring.apply(system.matrix, from_array(ring, x))
            assert not x.layers.flags.writeable


@rings(brute.ALL)
def test_the_ranges_of_a_cell_hold_just_its_vectors(ring):
    def is_within(entry, allowed):
        if allowed["free"] or entry in ring.read(allowed["values"]):
            return True
        if allowed["below"] is None:
            return False
        return entry is None or entry[0] * ring.sign < ring.read(allowed["below"])[0] * ring.sign

    rng = random.Random(4)
    for system in random_equations(ring, draws(100), 4, most_unknowns=2):
        described = [cell.ranges() for cell in system.solved().cells()]
        vectors = brute.grid(ring, system.matrix, system.b, len(system.unknowns))
        vectors = [[entry or rng.choice([None, ring.one]) for entry in x] for x in vectors]
        for x in vectors:
            cells_with_x = sum(all(map(is_within, x, ranges)) for ranges in described)
            assert cells_with_x == (ring.apply(system.matrix, x) == system.b)


def notes_of(*arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        ts.solve(*arguments, **options)
    return [str(note.message) for note in caught]


@pytest.mark.parametrize("semiring", ["symmetrized", "supertropical", "maxplus"])
@pytest.mark.parametrize("padding", [0, 20])
def test_the_first_entry_that_misses_a_tie_by_noise_is_named(semiring, padding):
    """The entry of x₃ in row 2 is one double short of the tie; the others are tight or far from it."""
    noisy = 0.1 + 0.2
    A = [[-5, -5, noisy] + [-1000] * padding, [0, -5, 0.3] + [-2000] * padding]
    A += [[-3000] * (3 + padding)] * padding
    b = [1] * len(A)
    (note,) = notes_of(A, b, semiring)
    assert "x₃ in row 2" in note
    tolerance = re.search(r"tolerance=(\S+)\)", note)[1]
    assert ts.solve(A, b, semiring, tolerance=tolerance).tight_sets()[2] == [0, 1]
    assert notes_of(A, b, semiring, tolerance="1e-30") == []
    A[1][2] = 0.2999
    assert notes_of(A, b, semiring) == []


def test_the_candidate_takes_the_layer_that_absorbs_the_most_however_the_tables_are_ordered():
    A, b = ts.array("0;", "N3"), ts.array("0@3", "N3")
    for twin in twins(A.semiring):
        assert ts.solve(in_twin(A, twin), in_twin(b, twin)).candidate == in_twin(b, twin)


def test_a_listed_vector_without_its_long_entry_is_an_ordinary_one():
    vectors = ts.solve([[-(10**30), 0]], [1], "supertropical").minimal()
    (short,) = [x for x in vectors if x.tokens() == ["eps", "1"]]
    assert short.moduli.dtype == ts.array("eps 1").moduli.dtype


def test_rows_within_the_tolerance_force_their_signs_too(both_paths):
    assert ts.solve("0; 0", "0 ~1", "symmetrized", tolerance=1).blocked == [0]


@pytest.mark.parametrize(("semiring", "b", "other"), [("symmetrized", "5*", "~{}"), ("supertropical", "5o", "{}")])
def test_terms_that_tie_within_the_tolerance_add_their_layers(semiring, b, other):
    """The third term is far below the others, so that its distance from its ceiling nearly fills a word."""
    for far in (10, 2**55, 2**56, 3 * 2**55, 2**57):
        s = ts.solve([[0, 0, -far]], [b], semiring, tolerance="1.001")
        verdicts = [["5", other.format(modulus), str(-far)] in s for modulus in (3, 4, 5)]
        assert verdicts == [False, True, True]
