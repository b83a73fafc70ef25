"""Each K′, M̃ and K″ that the worked solution shows for Algorithms 3 and 4, against a list of all subsets."""

import random
import re
from itertools import combinations

from tests import brute
from tests.draws import draws
from tests.solving.equations.definitions import Equations
from tests.support import from_array, rings

SUBSCRIPTS = str.maketrans("₁₂₃₄₅₆", "123456")


def minimal_covers(rows, sets):
    """The sets of unknowns, minimal by inclusion, whose sets of rows cover these rows."""
    covers = []
    for size in range(len(sets) + 1):
        for chosen in map(frozenset, combinations(sets, size)):
            if rows <= {i for j in chosen for i in sets[j]} and not any(cover < chosen for cover in covers):
                covers.append(chosen)
    return covers


def expected_trials(system, candidate):
    """For each pair (K′, K″): M̃, the sets of the second stage, and whether the vector is a (minimal) solution."""
    ring = system.ring
    sets = {j: set(rows) for j, rows in enumerate(system.tight_sets) if j not in system.blocked}

    def image(support):
        return ring.apply(system.matrix, [candidate[j] if j in support else None for j in system.unknowns])

    def outcome(support):
        if image(support) != system.b:
            return "no solution"
        smaller = (part for size in range(len(support)) for part in combinations(support, size))
        return "one entry can go" if any(image(part) == system.b for part in smaller) else "minimal"

    trials = {}
    for cover in minimal_covers({i for i in system.rows if system.b[i]}, sets):
        sums = image(cover)
        unmet = {i for i in system.rows if sums[i] != system.b[i] and system.b[i][1] == ring.layers[-1]}
        # A further term helps a row if it makes the sum there balanced or ghost.
        helping = {j: {i for i in sets[j] & unmet if image(cover | {j})[i] == system.b[i]} for j in sets.keys() - cover}
        helping = {j: rows for j, rows in helping.items() if rows}
        extensions = minimal_covers(unmet, helping)
        for extension in extensions:
            trials[cover, extension] = (unmet, helping, outcome(cover | extension))
        if not extensions:
            trials[cover, None] = (unmet, helping, "no solution")
    return trials


def indices(text):
    return frozenset(int(number) - 1 for number in re.findall(r"\d+", text))


def shown_trials(explanation):
    """The same from the text, as a list in its order."""

    def set_named(name, line):
        found = re.search(name + r" = (\{.*?\}|∅)", line)
        return indices(found[1]) if found else frozenset()

    for line in re.findall(r"^ +K′ = .*", explanation, re.MULTILINE):
        named_sets = re.findall(r"S✓?([₁-₆]) = (\{.*?\})", line)
        helping = {int(j.translate(SUBSCRIPTS)) - 1: indices(rows) for j, rows in named_sets}
        extension = set_named("K″", line) if " gives " in line else None
        yield set_named("K′", line), extension, set_named("M̃", line), helping, line


def systems_with_second_stages(ring, count):
    """Every entry is tight. Most unknowns are in a signed or tangible row, and so need help in the others."""
    rng = random.Random(1)
    strict, absorbing = ring.layers[:-1], ring.layers[-1]
    for _ in range(count):
        x = [(0, rng.choice(strict)) for _ in range(5)]
        homes = [rng.randrange(3) for _ in x]
        matrix = [[entry if home == i else None for entry, home in zip(x, homes, strict=True)] for i in range(3)]
        b = [ring.one if any(row) else None for row in matrix]
        if ring is brute.SYMMETRIZED or rng.random() < 0.5:
            matrix, b = [x], [ring.one]
        for _ in range(rng.randint(1, 3)):
            row = [(0, absorbing if rng.random() < 0.2 else rng.choice(strict)) for _ in x]
            matrix.append([entry if rng.random() < 0.7 else None for entry in row])
            b.append((0, absorbing))
        if rng.random() < 0.5:
            matrix[0] = [*matrix[0][:3], None, None]
        yield Equations(ring, matrix, b)


@rings([brute.SYMMETRIZED, brute.SUPERTROPICAL])
def test_the_worked_solution_shows_each_pair_of_covers_once(ring):
    seen = set()
    for system in systems_with_second_stages(ring, draws(140)):
        s = system.solved()
        if ring is brute.SYMMETRIZED and not s.solvable:  # the candidate decides, and no cover is shown
            continue
        expected = expected_trials(system, from_array(ring, s.candidate))
        found_before = set()
        for cover, extension, unmet, helping, line in shown_trials(str(s.explain(limit=100))):
            *sets, outcome = expected.pop((cover, extension))
            assert [unmet, helping] == sets
            if extension is None:
                continue
            if outcome == "minimal":
                outcome = "found before" if cover | extension in found_before else "a minimal solution"
                found_before.add(cover | extension)
            assert outcome in line.rpartition(": ")[2]
            seen.add(outcome)
        assert not expected
    assert {"a minimal solution", "one entry can go"} <= seen
    assert "found before" in seen or ring is brute.SUPERTROPICAL
    assert ("no solution" in seen) == (ring is brute.SUPERTROPICAL)


def test_a_cover_that_cannot_be_extended_is_shown():
    """x₁ alone covers both rows, and no other unknown is tight in the ghost one."""
    text = str(Equations(brute.SUPERTROPICAL, [[(0, 1)], [(0, 1)]], [(0, 1), (0, 2)]).solved().explain())
    assert [trial[:4] for trial in shown_trials(text)] == [({0}, None, {1}, {})]
