"""The kind, the rows, the unknowns and the numbers of each reason, against the definitions."""

import re

from tests import brute
from tests.draws import draws
from tests.solving.equations.definitions import random_equations
from tests.support import as_array, rings

SUBSCRIPTS = str.maketrans("1234", "₁₂₃₄")


def name(j):
    return f"x{j + 1}".translate(SUBSCRIPTS)


def shown(ring, element):
    return str(as_array(ring, [element])[0])


def tight_in(system, i):
    return [j for j in system.unknowns if i in system.tight_sets[j]]


def check_unreached(system, reason, row):
    ring = system.ring
    assert f"reaches {shown(ring, (system.b[row][0], ring.layers[0]))} in row {row + 1}" in str(reason)
    present = [j for j in system.unknowns if system.matrix[row][j]]
    terms = {j: system.matrix[row][j][0] + system.ceilings[j] for j in present if system.ceilings[j] is not None}
    if not terms:
        assert (reason.rows, reason.unknowns) == ((row,), tuple(present))
        return
    (j,), (first, holder) = reason.unknowns, reason.rows
    assert first == row and holder in system.tight_sets[j]
    assert terms[j] * ring.sign == max(term * ring.sign for term in terms.values())
    term, ceiling = (shown(ring, (modulus, ring.layers[0])) for modulus in (terms[j], system.ceilings[j]))
    assert re.search(f"term is {re.escape(term)}(°|@.)?, ", str(reason))  # only its modulus matters
    assert f"as row {holder + 1} stops {name(j)} at {ceiling}." in str(reason)


def check_tight_unknowns(system, reason, row):
    """The rows that are named leave each tight unknown of the first no more layers than all rows do."""
    ring = system.ring
    assert (reason.rows[0], reason.unknowns) == (row, tuple(tight_in(system, row)))
    assert len(set(reason.rows)) == len(reason.rows)
    assert f" {shown(ring, system.b[row])}" in str(reason)
    for j in reason.unknowns:
        rows = system.tight_sets[j]
        assert system.bearable(j, set(rows) & set(reason.rows)) == system.bearable(j, rows)
        assert name(j) in str(reason)
        if hopeless := [i for i in rows if not system.bearable(j, [i])]:
            i = hopeless[0]
            entry, target = shown(ring, system.matrix[i][j]), shown(ring, system.b[i])
            assert f"in row {i + 1} the entry {entry} of {name(j)} cannot be part of {target}" in str(reason)
    if ring is brute.SYMMETRIZED:  # a balanced row forces no sign
        assert all(system.b[i][1] != ring.layers[-1] for i in reason.rows[1:])


def check_one_sign(system, reason):
    ring, row = system.ring, reason.rows[0]
    usable = [j for j in reason.unknowns if j not in system.blocked]
    forced = {j: system.bearable(j, system.tight_sets[j]) for j in usable}
    (sign,) = {ring.times(system.matrix[row][j][1], layer) for j in usable for layer in forced[j]}
    assert system.b[row][1] == ring.layers[-1]
    assert f"reaches it is {'positive' if sign == ring.layers[0] else 'negative'}" in str(reason)
    forced_on = str(reason).partition("forced on ")[2].partition(" by ")[0]
    assert [j for j in system.unknowns if name(j) in forced_on] == usable


@rings([brute.SYMMETRIZED, brute.SUPERTROPICAL, brute.MINPLUS, brute.N3])
def test_a_reason_names_the_simplest_cause_and_its_numbers(ring):
    kinds = set()
    for system in random_equations(ring, draws(1200 if ring is brute.SYMMETRIZED else 600), 1):
        reason = system.solved().reason()
        if reason is None:
            continue
        kinds.add(reason.kind)
        wanted = [i for i in system.rows if system.b[i]]
        unreached = [i for i in wanted if not tight_in(system, i)]
        blocked = [i for i in wanted if set(tight_in(system, i)) <= set(system.blocked)]
        if unreached:
            assert reason.kind == "unreached"
            check_unreached(system, reason, unreached[0])
        elif blocked:
            assert reason.kind == "blocked"
            check_tight_unknowns(system, reason, blocked[0])
        elif ring is brute.SYMMETRIZED:
            assert reason.kind == "one-sided"
            check_tight_unknowns(system, reason, reason.rows[0])
            check_one_sign(system, reason)
        else:
            assert reason.kind == "conflict"
            assert list(reason.unknowns) == sorted({j for i in reason.rows for j in tight_in(system, i)})
            assert ("No row can be left out" in str(reason)) == (len(reason.rows) > 1)
    assert len(kinds) == (1 if ring is brute.MINPLUS else 3)
