"""A timed event graph as one value."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tropsolve.arrays.array import Array, parts_of, square_size
from tropsolve.arrays.entries import from_rows
from tropsolve.arrays.labels import node_names, with_rows_as_columns
from tropsolve.arrays.parts import Parts
from tropsolve.errors import InputError
from tropsolve.runtime.ndarrays import Indices
from tropsolve.semirings.semiring import Semiring, require_plain
from tropsolve.semirings.tokens import parse_value

MOST_TOKENS = 10**15


@dataclass(frozen=True, eq=False)
class Network:
    """Events, and arcs that make one wait for another; `ts.network` and `ts.load_network` give one.

    An arc says that the kth time of its target is at least the (k − tokens)th time of its source, plus the arc's time.

    Attributes:
        nodes: The name of each.
        sources: For each arc, the index of the node that it comes from.
        targets: And of the one that it goes to.
        times: A max-plus or min-plus vector with an entry for each arc.
        tokens: The number on each arc.
        notes: How the input was understood.
    """

    nodes: Sequence[Any]
    sources: Indices
    targets: Indices
    times: Array
    tokens: Indices
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        require_plain(self.times.semiring, "a network")
        if not self.times.layers.all():
            raise InputError(f"arc {np.argmin(self.times.layers) + 1} has no time; give it one, or leave the arc out")

    def __repr__(self) -> str:
        return f"<network of {len(self.nodes):,} nodes and {len(self.tokens):,} arcs>"


def of_matrix(matrix: Array, notes: Sequence[str] = ()) -> Network:
    """That of x(k) = A ⊗ x(k − 1), in which A[i, j] is an arc from j to i with one token."""
    size = square_size(matrix, "a cycle time")
    matrix = with_rows_as_columns(matrix)
    parts = parts_of(matrix)
    rows, columns, moduli, layers = parts.entries()
    times = Array(Parts.dense(moduli, layers, parts.scale), matrix.semiring)
    return Network(node_names(matrix) or range(size), columns, rows, times, np.ones(len(rows), int), tuple(notes))


def of_arcs(arcs: Iterable[Sequence[Any]], semiring: Semiring, nodes: Iterable[Any] = ()) -> Network:
    """Each is (from, to, time) or (from, to, time, tokens). After the given nodes, the others come as they appear."""
    listed = [tuple(arc) if isinstance(arc, Iterable) and not isinstance(arc, str) else (arc,) for arc in arcs]
    for number, arc in enumerate(listed, 1):
        if len(arc) not in (3, 4) or len(arc) != len(listed[0]):
            raise InputError(f"arc {number} has {len(arc)} parts; give every arc from, to and time, or tokens too")
        if not all(map(_names_a_node, arc[:2])):
            raise InputError(f"arc {number} lacks one of its ends; name each node by text or a number")
    names = list(dict.fromkeys([*nodes, *(name for arc in listed for name in arc[:2])]))
    index = {name: place for place, name in enumerate(names)}
    sources = np.array([index[arc[0]] for arc in listed], np.int64)
    targets = np.array([index[arc[1]] for arc in listed], np.int64)
    times = [arc[2] for arc in listed]
    entries = from_rows([times], lambda _, k: f"the time of arc {k + 1}", shape=(len(listed),))
    tokens = [token_count(arc[3], f"arc {number}") if arc[3:] else 1 for number, arc in enumerate(listed, 1)]
    return Network(names, sources, targets, Array(entries.parts(semiring), semiring), np.array(tokens, np.int64))


def _names_a_node(name: Any) -> bool:
    """NaN differs from itself, and pandas' NA does not even say."""
    return (
        name is not None and isinstance(name, Hashable) and isinstance(name == name, bool | np.bool_) and name == name
    )


def token_count(value: Any, place: str) -> int:
    try:
        count, mark = parse_value(value)
    except InputError:
        count, mark = -1, ""
    if mark or count.denominator != 1 or not 0 <= count <= MOST_TOKENS:
        raise InputError(f"{place}: tokens must be a whole number from 0 to 10^15; got {str(value)[:40]!r}")
    return int(count)
