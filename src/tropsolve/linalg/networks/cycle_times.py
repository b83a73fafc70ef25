"""The cycle time of a network, with all that an optimal policy shows: a timetable, slacks and the critical graph."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tropsolve.arrays.array import Array, parts_of
from tropsolve.arrays.creation import scalar
from tropsolve.arrays.moduli import as_whole, holding, magnitude, objects
from tropsolve.arrays.parts import Parts
from tropsolve.errors import DivergenceError
from tropsolve.graphs.arcs import Arcs, sorting_order
from tropsolve.linalg.networks.network import Network
from tropsolve.linalg.networks.policies import NO_CYCLE, Policy, critical_arcs, optimal_policy
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Flags, Indices, Moduli
from tropsolve.runtime.time_limit import timely
from tropsolve.semirings.builtin import MAXPLUS
from tropsolve.semirings.notation import printable

MOST_NAMED = 30  # nodes of a circuit in a message


class Timing(NamedTuple):
    """Arcs go by their indices in the network. A slack is ε, and means nothing, where the arc never binds."""

    network: Network
    value: Array
    circuit: list[int]
    critical: list[int]
    cyclicity: int
    node_cycle_times: Array
    timetable: Array
    slacks: Array


def timing_of(network: Network, effort: Effort) -> Timing:
    # Step 1: turn each arc to go from the node that waits. Keep those whose source is fed by some circuit.
    by_target = sorting_order(network.targets, len(network.nodes))
    everything = Arcs(len(network.nodes), network.targets[by_target], network.sources[by_target])
    _require_tokens(network, everything, by_target)
    is_kept = _is_fed(everything).take(everything.heads)
    arcs, order = everything.only(is_kept), by_target[is_kept]
    parts = parts_of(network.times)
    weights, scale = as_whole(parts.moduli[order], parts.scale)
    tokens = network.tokens[order]

    # Step 2: an arc can bind only if its ends keep the same pace.
    policy = optimal_policy(arcs, weights, tokens, effort)
    ratios, ranks = policy.ranks()
    is_level = ranks.take(arcs.tails) == ranks.take(arcs.heads)
    losses = np.zeros(len(network.tokens), policy.values.dtype)
    losses[order[is_level]] = policy.losses(arcs.only(is_level), weights[is_level], tokens[is_level])
    ranks_of_arcs = np.full(len(network.tokens), NO_CYCLE)
    ranks_of_arcs[order[is_level]] = ranks.take(arcs.tails[is_level])

    # Step 3: the critical graph is that of the greatest ratio.
    is_critical = is_level & (ranks.take(arcs.tails) == len(ratios) - 1)
    is_critical[is_critical] = critical_arcs(arcs.only(is_critical), policy, weights[is_critical], tokens[is_critical])
    critical = arcs.only(is_critical)
    circuit = order[is_critical][critical.cycle_from(int(critical.tails[0]))] if ratios else order[:0]

    semiring = network.times.semiring
    labels = (None if isinstance(network.nodes, range) else tuple(map(str, network.nodes)),)
    gains = objects([*(ratio.numerator for ratio in ratios), 0])  # NO_CYCLE, which is −1, takes the last
    first_times = _first_times(policy, arcs.only(~is_level), weights[~is_level], tokens[~is_level], ratios, ranks)
    return Timing(
        network=network,
        value=scalar(ratios[-1] / scale * semiring.orientation if ratios else None, semiring),
        circuit=_forwards(circuit, network),
        critical=np.sort(order[is_critical]).tolist(),
        cyclicity=_cyclicity(critical, tokens[is_critical]),
        node_cycle_times=Array(_quotients(_narrowed(gains).take(ranks), ranks, ratios, scale), semiring, labels),
        timetable=Array(_quotients(first_times, ranks, ratios, scale), semiring, labels),
        slacks=Array(_quotients(losses, ranks_of_arcs, ratios, scale), MAXPLUS),
    )


def _require_tokens(network: Network, arcs: Arcs, order: Indices) -> None:
    is_empty = network.tokens[order] == 0
    is_empty[is_empty] = arcs.only(is_empty).inner
    if not is_empty.any():
        return
    stuck = arcs.only(is_empty)
    circuit = _forwards(order[is_empty][stuck.cycle_from(int(stuck.tails[0]))], network)
    nodes = network.sources[circuit].tolist()
    names = tuple(str(network.nodes[node]) for node in nodes)
    message = f"a deadlock: the circuit {route(network, nodes)} has no token, so each of its events waits for another"
    raise DivergenceError(message, tuple(nodes), names)


def route(network: Network, nodes: list[int]) -> str:
    """Nodes without names count from 1."""
    is_numbered = isinstance(network.nodes, range) and network.nodes.start == 0
    names = [str(node + 1 if is_numbered else network.nodes[node]) for node in nodes[:MOST_NAMED]]
    rest = [f"… ({len(nodes) - MOST_NAMED:,} more)"] if len(nodes) > MOST_NAMED else []
    return printable(" → ".join([*names, *rest, names[0]]))


def _is_fed(arcs: Arcs) -> Flags:
    labels = arcs.components.labels
    has_cycle = np.bincount(labels[arcs.tails[arcs.inner]], minlength=arcs.components.total) > 0
    return np.asarray(arcs.greatest_reached(has_cycle).take(labels) > 0)


def _forwards(backwards: Indices, network: Network) -> list[int]:
    """The arcs of a circuit in their own direction, from its first node."""
    arcs = backwards[::-1]
    in_order: list[int] = np.roll(arcs, -np.argmin(network.sources[arcs]) if len(arcs) else 0).tolist()
    return in_order


def _cyclicity(critical: Arcs, tokens: Indices) -> int:
    """The least common multiple, over the strong components, of the greatest common divisor of circuits' tokens."""
    starts, heads, counts = critical.starts, critical.heads.tolist(), tokens.tolist()
    depth: dict[int, int] = {}  # the tokens on one path from the component's first node
    cyclicity = 1
    for root in np.unique(critical.tails).tolist():
        if root in depth:
            continue
        depth[root], reached, divisor = 0, [root], 0
        for node in timely(reached):
            for arc in range(starts[node], starts[node + 1]):
                if heads[arc] not in depth:
                    depth[heads[arc]] = depth[node] + counts[arc]
                    reached.append(heads[arc])
                divisor = math.gcd(divisor, depth[node] + counts[arc] - depth[heads[arc]])
        cyclicity = math.lcm(cyclicity, divisor)
    return cyclicity


def _first_times(
    policy: Policy, between: Arcs, weights: Moduli, tokens: Moduli, ratios: list[Fraction], ranks: Indices
) -> Moduli:
    """Each over the denominator of its ratio. The arcs are those between different paces.

    The nodes of one pace move together: from 0, and then as much later as the arcs from faster nodes demand. Such an
    arc is tightest in the first round in which it counts.
    """
    least = np.full(len(ratios) + 1, magnitude(policy.values), policy.values.dtype)
    np.minimum.at(least, ranks, policy.values)
    values: Moduli = policy.values - least.take(ranks)
    if not len(weights):
        return values
    delays = [0] * len(least)
    ends = (ranks[between.tails], ranks[between.heads], values[between.tails], values[between.heads], weights, tokens)
    for rank, source_rank, waiting, source, weight, count in timely(
        sorted(zip(*(part.tolist() for part in ends), strict=True))
    ):
        source_time = Fraction(source + delays[source_rank], ratios[source_rank].denominator)
        earliest = source_time + weight - count * ratios[rank]
        delays[rank] = max(delays[rank], math.ceil(earliest * ratios[rank].denominator) - waiting)
    return _narrowed(values + objects(delays).take(ranks))


def _narrowed(numbers: Moduli) -> Moduli:
    return Parts.dense(numbers, np.ones(len(numbers))).moduli


def _quotients(numerators: Moduli, ranks: Indices, ratios: list[Fraction], scale: int) -> Parts:
    """Each over the denominator of its ratio, and ε for NO_CYCLE."""
    common = math.lcm(*(ratio.denominator for ratio in ratios))
    factors = _narrowed(objects([*(common // ratio.denominator for ratio in ratios), 0]))
    wide = holding(numerators, (magnitude(numerators) + 1) * common)
    return Parts.dense(wide * factors.take(ranks).astype(wide.dtype), ranks != NO_CYCLE, common * scale)
