"""The greatest ratio of weight to tokens among the cycles that each node reaches, by Howard's policy iteration.

A *policy* gives each node one arc, and so leads it to one cycle. Each round evaluates the policy, and lets every node
change to an arc that leads to a better cycle, or to one as good by a better way. All arithmetic is in whole numbers.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from tropsolve.arrays.moduli import MACHINE_LIMIT, magnitude
from tropsolve.graphs.arcs import Arcs
from tropsolve.native.kernel import Kernel, helper
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Flags, Indices, Moduli

NO_CYCLE = -1
ON_THE_PATH = -2
EXPECTED_ROUNDS = 10
FEWEST_USEFUL_BITS = 8
FEWEST_ROUNDED_ARCS = 256
CYCLE, VALUE = range(2)  # what is kept of a node, side by side, since an arc's head is read at random
HEAD, WEIGHT, TOKENS = range(3)  # and of its arc in the policy


class Policy(NamedTuple):
    """An optimal one. A node's ratio is that of its cycle k: `gains[k] / lengths[k]`.

    That is its weight over its tokens, in lowest terms.

    Its value, divided by that length, is its potential: the greatest weight − ratio × tokens + potential of the head,
    over its arcs to nodes of the same ratio. A node without arcs has NO_CYCLE.
    """

    cycles: Indices
    values: Moduli
    gains: Moduli
    lengths: Moduli

    def ranks(self) -> tuple[list[Fraction], Indices]:
        """The distinct ratios, ascending; and for each node the place of its own among them, or NO_CYCLE."""
        pairs = list(zip(self.gains.tolist(), self.lengths.tolist(), strict=True))
        ratios = sorted(Fraction(*pair) for pair in set(pairs))
        place_of = {ratio.as_integer_ratio(): place for place, ratio in enumerate(ratios)}
        return ratios, np.array([*map(place_of.__getitem__, pairs), NO_CYCLE]).take(self.cycles)

    def losses(self, arcs: Arcs, weights: Moduli, tokens: Moduli) -> Moduli:
        """By how much each arc falls short of its tail's value. Both of its ends must have one ratio."""
        cycles = self.cycles.take(arcs.tails)
        centred = self.lengths.take(cycles) * weights - self.gains.take(cycles) * tokens
        losses: Moduli = self.values.take(arcs.tails) - self.values.take(arcs.heads) - centred
        return losses


class _State(NamedTuple):
    nodes: Any
    chosen: Any
    gains: Any
    lengths: Any


def roomy_weight(size: int) -> int:
    """A size of weights at which the rounds stay in machine words, unless a policy has an unusually long cycle."""
    likely_length = min(size, 16 * math.isqrt(size)) + 1
    return max(2**10, MACHINE_LIMIT // ((size + 2) * likely_length))


def optimal_policy(arcs: Arcs, weights: Moduli, tokens: Moduli, effort: Effort) -> Policy:
    """Every head must have an arc of its own, and every cycle a token."""
    size = arcs.size
    largest_term = max(1, magnitude(weights)) * max(1, magnitude(tokens))
    kind = object if (size + 2) * largest_term >= MACHINE_LIMIT else np.int64
    steps = EXPECTED_ROUNDS * (len(weights) + 4 * size)
    weights, tokens = weights.astype(kind, copy=False), tokens.astype(kind, copy=False)
    state = _State(*(np.zeros(shape, kind) for shape in ((size, 2), (size, 3), size + 1, size + 1)))
    active = np.flatnonzero(np.diff(arcs.starts))
    path = np.zeros(size, np.int64)

    merits = _rounded_merits(arcs, weights, tokens, effort) if kind is object else weights
    _first_policy.for_numbers(steps, weights)(arcs.starts, arcs.heads, merits, weights, tokens, state, active)
    while True:
        effort.check()
        state.nodes[:, CYCLE] = NO_CYCLE
        count = _evaluate.for_numbers(steps, weights)(state, active, path)

        # No value or cross product exceeds four times this. Past a word, evaluate again in Python's integers.
        bound = (size + 2) * largest_term * int(state.lengths[:count].max(initial=1))
        if weights.dtype != object and bound >= MACHINE_LIMIT:
            weights, tokens = weights.astype(object), tokens.astype(object)
            state = _State(*(part.astype(object) for part in state))
        elif not _improve.for_numbers(steps, weights)(arcs.starts, arcs.heads, weights, tokens, state, active):
            cycles = state.nodes[:, CYCLE].astype(np.int64)
            return Policy(cycles, state.nodes[:, VALUE].copy(), state.gains[:count], state.lengths[:count])


def _rounded_merits(arcs: Arcs, weights: Moduli, tokens: Moduli, effort: Effort) -> Moduli:
    """High for the arcs of a policy that is optimal for the leading bits. It spares most exact rounds."""
    most_tokens = max(1, magnitude(tokens))
    kept_bits = (roomy_weight(arcs.size) // most_tokens**2).bit_length() - 1
    lost_bits = magnitude(weights).bit_length() - kept_bits
    if kept_bits < FEWEST_USEFUL_BITS or lost_bits <= 0 or len(weights) < FEWEST_ROUNDED_ARCS:
        return weights
    rounded, counts = (weights >> (lost_bits + 1)).astype(np.int64), tokens.astype(np.int64)
    policy = optimal_policy(arcs, rounded, counts, effort)
    _, ranks = policy.ranks()
    keeps_ratio = ranks.take(arcs.tails) == ranks.take(arcs.heads)
    return np.asarray(keeps_ratio & (policy.losses(arcs, rounded, counts) == 0))


@helper
def _take_arc(state: _State, node: int, head: int, weight: int, tokens: int) -> None:
    state.chosen[node, HEAD] = int(head)
    state.chosen[node, WEIGHT] = weight
    state.chosen[node, TOKENS] = tokens


@Kernel
def _first_policy(starts: Any, heads: Any, merits: Any, weights: Any, tokens: Any, state: _State, active: Any) -> None:
    """Each node's arc of greatest merit."""
    for node in active:
        best = starts[node]
        for arc in range(best + 1, starts[node + 1]):
            best = arc if merits[arc] > merits[best] else best
        _take_arc(state, node, heads[best], weights[best], tokens[best])


@Kernel
def _evaluate(state: _State, active: Any, path: Any) -> int:
    """Give each node its cycle and its value. Returns the number of cycles.

    A cycle's least node has the value 0. So a cycle that stays keeps its values, and the rounds cannot repeat.
    """
    nodes, chosen = state.nodes, state.chosen
    count = 0
    for start in active:
        # Step 1: follow the policy to a node that has been seen.
        node, length = start, 0
        while nodes[node, CYCLE] == NO_CYCLE:
            nodes[node, CYCLE] = ON_THE_PATH
            path[length] = node
            length += 1
            node = chosen[node, HEAD]

        # Step 2: if it is on this path, the path ends in a new cycle. Go back round that from its least node.
        if nodes[node, CYCLE] == ON_THE_PATH:
            first = least = length - 1
            while path[first] != node:
                first -= 1
                least = first if path[first] < path[least] else least
            _note_ratio(state, path[first:length], count)
            nodes[path[least], CYCLE], nodes[path[least], VALUE] = count, 0
            count += 1
            _go_back(state, path, first, least)
            _go_back(state, path, least + 1, length)
            length = first

        # Step 3: go back along the rest.
        _go_back(state, path, 0, length)
    return count


@helper
def _note_ratio(state: _State, cycle: Any, number: int) -> None:
    gain = length = 0
    for node in cycle:
        gain += state.chosen[node, WEIGHT]
        length += state.chosen[node, TOKENS]
    divisor, rest = length, abs(gain)
    while rest:
        divisor, rest = rest, divisor % rest
    state.gains[number], state.lengths[number] = gain // divisor, length // divisor


@helper
def _go_back(state: _State, path: Any, first: int, end: int) -> None:
    nodes, chosen = state.nodes, state.chosen
    for place in range(end - 1, first - 1, -1):
        node = path[place]
        head = chosen[node, HEAD]
        cycle = nodes[head, CYCLE]
        centred = state.lengths[cycle] * chosen[node, WEIGHT] - state.gains[cycle] * chosen[node, TOKENS]
        nodes[node, CYCLE], nodes[node, VALUE] = cycle, nodes[head, VALUE] + centred


@Kernel
def _improve(starts: Any, heads: Any, weights: Any, tokens: Any, state: _State, active: Any) -> bool:
    """Returns whether any node changed its arc. What a node gains is seen at once by those after it."""
    nodes, gains, lengths = state.nodes, state.gains, state.lengths
    has_changed = False
    for node in active:
        cycle, value = nodes[node, CYCLE], nodes[node, VALUE]
        gain, length = gains[cycle], lengths[cycle]
        best = -1
        for arc in range(starts[node], starts[node + 1]):
            other = nodes[heads[arc], CYCLE]
            lead = 0 if other == cycle else gains[other] * length - gain * lengths[other]
            if lead < 0:
                continue
            if lead > 0:
                gain, length = gains[other], lengths[other]
            offered = nodes[heads[arc], VALUE] + length * weights[arc] - gain * tokens[arc]
            if lead > 0 or offered > value:
                cycle, value, best = other, offered, arc
        if best >= 0:
            nodes[node, CYCLE], nodes[node, VALUE] = cycle, value
            _take_arc(state, node, heads[best], weights[best], tokens[best])
            has_changed = True
    return has_changed


def critical_arcs(arcs: Arcs, policy: Policy, weights: Moduli, tokens: Moduli) -> Flags:
    """Of arcs whose ends have one ratio: those on the cycles of that ratio."""
    is_critical = np.asarray(policy.losses(arcs, weights, tokens) == 0)
    is_critical[is_critical] = arcs.only(is_critical).inner
    return is_critical
