"""A node of a search on index lists, changed in place. A trail records each change, so that it can be undone.

A row adds up the terms of its members by a table, and is met when that sum is its target. A change costs only the
entries that it touches, however many rows and vertices there are.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from tropsolve.native.kernel import helper

OUT, CANDIDATE, MEMBER = range(3)  # what a vertex is
EXCLUDED, INCLUDED, CHOSEN, RELEASED = range(4)  # a change is on the trail as 4 × its subject + its kind
LEVEL, TOP, MEMBERS, SPARE, ONLY_COMPONENT, STEPS = range(6)  # the counters
COUNTERS = 6
EVERY_COMPONENT = -1

# An unmet row's key has its component above its number of candidates.
COUNT_BITS = 32
MET = 1 << 62


class Lists(NamedTuple):
    """The problem. Vertices and rows are in the order of their components, and each row's vertices ascend."""

    starts: Any  # by row: where its entries start in the next three
    rows: Any
    vertices: Any  # with room after them for the branch of a root
    terms: Any
    places: Any  # by vertex: where its entries start in the next three
    place_rows: Any
    place_terms: Any
    place_owns: Any
    first_rival: Any  # the vertices of one unknown, of which only one can be chosen
    last_rival: Any
    targets: Any  # by row
    components: Any  # by row
    first_rows: Any  # by component
    add: Any  # [sum][term]: the new sum
    can_reach: Any  # [target][sum]: whether further terms can turn the sum into the target
    is_strict: Any  # by target: whether there is a sum that cannot reach it


class Node(NamedTuple):
    """The members and the candidates of a node, with what follows from them in each row.

    A member is *needed* in a row while the other terms do not make the same sum without it. Once they do, they do so in
    every node below.
    """

    counters: Any
    status: Any  # by vertex
    needs: Any  # the number of rows in which it is needed
    sums: Any  # by row
    candidates: Any  # the number of its candidates
    holders: Any  # the number of members that it needs
    filled: Any  # the number of its members; each has a slot, from `starts[row]` on
    slot_vertex: Any
    slot_term: Any
    slot_before: Any  # the sum of the earlier slots
    slot_needed: Any
    tree: Any  # a binary tree over the rows' keys, in which each place has the lesser of its children
    trail: Any
    path: Any  # the members, in the order of their choice
    cursor: Any  # by level: the entries that are yet to be tried, and the top of the trail
    end: Any
    mark: Any


@helper
def rekey(lists: Lists, node: Node, row: int) -> None:
    """Bring the row's key in the tree up to date."""
    component, only = lists.components[row], node.counters[ONLY_COMPONENT]
    key = MET
    if node.sums[row] != lists.targets[row] and (only == EVERY_COMPONENT or only == component):  # noqa: SIM109
        key = (component << COUNT_BITS) + node.candidates[row]
    tree = node.tree
    place = len(tree) // 2 + row
    while place and tree[place] != key:
        tree[place] = key
        key = min(key, tree[place ^ 1])
        place >>= 1


@helper
def _record(node: Node, subject: int, kind: int) -> None:
    node.trail[node.counters[TOP]] = 4 * subject + kind
    node.counters[TOP] += 1


@helper
def _set_candidate(lists: Lists, node: Node, vertex: int, is_candidate: int) -> None:
    """Make a vertex a candidate, or put it out, and update its rows. This is not recorded on the trail."""
    node.status[vertex] = CANDIDATE if is_candidate else OUT
    node.counters[STEPS] += lists.places[vertex + 1] - lists.places[vertex]
    for place in range(lists.places[vertex], lists.places[vertex + 1]):
        row = lists.place_rows[place]
        node.candidates[row] += 2 * is_candidate - 1
        if node.sums[row] != lists.targets[row]:
            rekey(lists, node, row)


@helper
def include(lists: Lists, node: Node, vertex: int) -> None:
    """Make a candidate of a vertex that is out."""
    _record(node, vertex, INCLUDED)
    _set_candidate(lists, node, vertex, 1)


@helper
def _exclude(lists: Lists, node: Node, vertex: int) -> None:
    _record(node, vertex, EXCLUDED)
    _set_candidate(lists, node, vertex, 0)


@helper
def choose(lists: Lists, node: Node, vertex: int) -> None:
    """Make a member of a vertex that is out."""
    counters = node.counters
    _record(node, vertex, CHOSEN)
    node.status[vertex] = MEMBER
    node.path[counters[MEMBERS]] = vertex
    counters[MEMBERS] += 1
    for rival in range(lists.first_rival[vertex], lists.last_rival[vertex] + 1):
        if node.status[rival] == CANDIDATE:
            _exclude(lists, node, rival)

    needs = 0
    for place in range(lists.places[vertex], lists.places[vertex + 1]):
        # Step 1: give its term a slot.
        row, term = lists.place_rows[place], lists.place_terms[place]
        before = node.sums[row]
        total = lists.add[before][term]
        slot = lists.starts[row] + node.filled[row]
        is_needed = int(total != before and lists.place_owns[place] != 0)
        node.slot_vertex[slot] = vertex
        node.slot_term[slot] = term
        node.slot_before[slot] = before
        node.slot_needed[slot] = is_needed
        node.filled[row] += 1
        node.sums[row] = total
        needs += is_needed

        # Step 2: see what that means for the row's other members, and for its candidates.
        if node.holders[row]:
            _release_absorbed(lists, node, row, slot)
        node.holders[row] += is_needed
        if total != before:
            rekey(lists, node, row)
            if lists.is_strict[lists.targets[row]]:
                _exclude_excessive(lists, node, row)
    node.needs[vertex] = needs
    counters[SPARE] += needs == 0


@helper
def _release_absorbed(lists: Lists, node: Node, row: int, newest: int) -> None:
    """Mark as no longer needed each earlier member of the row without which the sum would be the same."""
    after = node.slot_term[newest]  # the sum of the later slots
    node.counters[STEPS] += newest - lists.starts[row]
    for slot in range(newest - 1, lists.starts[row] - 1, -1):
        if node.slot_needed[slot] and lists.add[node.slot_before[slot]][after] == node.sums[row]:
            _record(node, slot, RELEASED)
            _set_needed(lists, node, slot, 0)
        after = lists.add[after][node.slot_term[slot]]


@helper
def _set_needed(lists: Lists, node: Node, slot: int, is_needed: int) -> None:
    vertex, change = node.slot_vertex[slot], 2 * is_needed - 1
    node.slot_needed[slot] = is_needed
    node.holders[lists.rows[slot]] += change
    node.counters[SPARE] -= node.needs[vertex] == 0
    node.needs[vertex] += change
    node.counters[SPARE] += node.needs[vertex] == 0


@helper
def _exclude_excessive(lists: Lists, node: Node, row: int) -> None:
    """Exclude the candidates whose terms would give the row a sum from which its target cannot be reached."""
    can_reach, add = lists.can_reach[lists.targets[row]], lists.add[node.sums[row]]
    node.counters[STEPS] += lists.starts[row + 1] - lists.starts[row]
    for entry in range(lists.starts[row], lists.starts[row + 1]):
        if node.status[lists.vertices[entry]] == CANDIDATE and not can_reach[add[lists.terms[entry]]]:
            _exclude(lists, node, lists.vertices[entry])


@helper
def _unchoose(lists: Lists, node: Node, vertex: int) -> None:
    """Undo the choice of the newest member, which is then out."""
    node.status[vertex] = OUT
    node.counters[MEMBERS] -= 1
    node.counters[SPARE] -= node.needs[vertex] == 0
    for place in range(lists.places[vertex], lists.places[vertex + 1]):
        row = lists.place_rows[place]
        node.filled[row] -= 1
        slot = lists.starts[row] + node.filled[row]
        node.holders[row] -= node.slot_needed[slot]
        if node.sums[row] != node.slot_before[slot]:
            node.sums[row] = node.slot_before[slot]
            rekey(lists, node, row)


@helper
def undo(lists: Lists, node: Node, mark: int) -> None:
    """Undo the changes on the trail, from the newest back to the mark."""
    while node.counters[TOP] > mark:
        node.counters[TOP] -= 1
        change = node.trail[node.counters[TOP]]
        subject, kind = change >> 2, change & 3
        if kind == CHOSEN:
            _unchoose(lists, node, subject)
        elif kind == RELEASED:
            _set_needed(lists, node, subject, 1)
        else:
            _set_candidate(lists, node, subject, int(kind == EXCLUDED))


@helper
def make_root(node: Node) -> None:
    """Make the node as it stands the root of a search, with no vertex to try yet."""
    node.counters[LEVEL] = 0
    node.cursor[0] = node.end[0] = 0
    node.mark[0] = node.counters[TOP]


@helper
def push(lists: Lists, node: Node) -> None:
    """Open a level, to branch on the first of the unmet rows with the least key, unless that has no candidate."""
    tree = node.tree
    if not tree[1] & ((1 << COUNT_BITS) - 1):
        return
    place = 1
    while place < len(tree) // 2:
        place = 2 * place + (tree[2 * place] != tree[1])
    row = place - len(tree) // 2
    node.counters[LEVEL] += 1
    level = node.counters[LEVEL]
    node.cursor[level] = lists.starts[row]
    node.end[level] = lists.starts[row + 1]
    node.mark[level] = node.counters[TOP]


@helper
def to_next_child(lists: Lists, node: Node) -> bool:
    """Go to the deepest level's next child, or else leave that level. Returns whether a child needs all its members."""
    level = node.counters[LEVEL]
    undo(lists, node, node.mark[level])
    entry = node.cursor[level]
    while entry < node.end[level] and node.status[lists.vertices[entry]] != CANDIDATE:
        entry += 1
    if entry == node.end[level]:
        node.counters[LEVEL] -= 1
        return False

    # The later children go without this vertex, so no solution comes twice.
    node.cursor[level] = entry + 1
    _exclude(lists, node, lists.vertices[entry])
    node.mark[level] = node.counters[TOP]
    choose(lists, node, lists.vertices[entry])
    return bool(node.counters[SPARE] == 0)
