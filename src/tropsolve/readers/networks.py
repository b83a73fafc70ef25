"""Networks from files, DataFrames and NetworkX graphs."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from tropsolve.arrays.array import Array
from tropsolve.errors import InputError
from tropsolve.io.sheets import headings
from tropsolve.linalg.networks.network import Network, of_arcs, of_matrix
from tropsolve.readers.reading import read_matrix_or_arcs
from tropsolve.readers.tables.layout.arcs import alike_names
from tropsolve.runtime.storage import PathLike
from tropsolve.semirings.semiring import Semiring

AS_A_MATRIX = "this was read as the matrix of x(k) = A ⊗ x(k − 1), so row i and column j hold an arc from j to i"
ONE_TOKEN = "no tokens are given, so each arc has one"


def read_network(source: PathLike, **options: Any) -> Network:
    array, arcs, notes = read_matrix_or_arcs(source, **options)
    if arcs is None:
        _refuse_bare_arcs(array)
        return of_matrix(array.reshape(1, 1) if array.shape == (1,) else array, [*notes, AS_A_MATRIX])
    if arcs.tokens is None:
        notes = (*notes, ONE_TOKEN)
    tokens = arcs.sources * 0 + 1 if arcs.tokens is None else arcs.tokens
    return Network(arcs.nodes, arcs.sources, arcs.targets, array.reshape(len(tokens)), tokens, notes)


def _refuse_bare_arcs(array: Array) -> None:
    if array.ndim == 2 and array.shape[0] != array.shape[1]:
        raise InputError(
            f"this table of shape {array.shape} is no square matrix; "
            "if it lists arcs, head its columns from, to, time and tokens"
        )


def of_frame(frame: Any, semiring: Semiring, time: Any, tokens: Any) -> Network:
    source = _required(frame.columns, headings.TAIL, "from", None)
    target = _required(frame.columns, headings.HEAD, "to", None)
    others = [key for key in frame.columns if key not in (source, target)]
    keys = [source, target, *_time_and_tokens(others, time, tokens)]
    made = of_arcs(zip(*(_values(frame[key]) for key in keys), strict=True), semiring)
    return replace(made, notes=_notes_on_tokens(others, keys[2:]))


def lists_arcs(data: Any) -> bool:
    """Whether the data are a DataFrame with a column for each end of an arc."""
    names = data.columns if hasattr(data, "itertuples") else []
    ends = [name for name in names if headings.says(headings.TAIL, name) or headings.says(headings.HEAD, name)]
    return len(ends) > 1 and not set(ends) <= set(data.index)


def _values(column: Any) -> list[Any]:
    """The values of a column. Floats keep their type, since `tolist` would lose the shortest decimal of a float32."""
    return list(column.to_numpy() if column.dtype.kind == "f" else column.tolist())


def _notes_on_tokens(names: list[Any], taken: list[Any]) -> tuple[str, ...]:
    if len(taken) != 1:
        return ()
    unused = ", ".join(repr(name) for name in names if name not in taken)
    return (f"{ONE_TOKEN}; if one of {unused} holds them, name it with tokens=" if unused else ONE_TOKEN,)


def of_graph(graph: Any, semiring: Semiring, time: Any, tokens: Any) -> Network:
    if not graph.is_directed():
        raise InputError("the graph is undirected; if each edge goes both ways, give graph.to_directed()")
    edges = list(graph.edges(data=True))
    names = dict.fromkeys(key for *_, data in edges for key in data)
    keys = _time_and_tokens(list(names), time, tokens) if edges else []
    for source, target, data in edges:
        if missing := [key for key in keys if key not in data]:
            raise InputError(f"the arc from {source!r} to {target!r} has no {missing[0]!r}; give every arc one")
    arcs = ((source, target, *map(data.get, keys)) for source, target, data in edges)
    made = of_arcs(arcs, semiring, graph.nodes)
    return replace(made, notes=_notes_on_tokens(list(names), keys))


def _time_and_tokens(names: list[Any], time: Any, tokens: Any) -> list[Any]:
    """The name that holds the arcs' times, and after it the one that holds their tokens, if any does."""
    others = [name for name in names if name != time]
    has_tokens = tokens is not None or any(headings.says(headings.TOKENS, name) for name in others)
    counts = [_required(others, headings.TOKENS, "tokens", tokens)] if has_tokens else []
    rest = [name for name in names if name not in counts]
    has_weight = any(headings.says(headings.WEIGHT, name) for name in rest)
    return [_required(rest, headings.WEIGHT if has_weight else headings.UNIT_OF_TIME, "time", time), *counts]


def _required(names: Iterable[Any], pattern: re.Pattern[str], role: str, given: Any) -> Any:
    fitting = [name for name in names if (headings.says(pattern, name) if given is None else name == given)]
    if len(fitting) == 1:
        return fitting[0]
    if given is not None and not fitting:
        raise InputError(f"{role}={given!r} is none of {list(names)}")
    remedy = f"name it with {role}=" if role in ("time", "tokens") else "rename it"
    problem = f"{fitting[0]!r} and {fitting[1]!r} could each be" if fitting else f"none of {list(names)} is"
    raise InputError(f"{problem} the arcs' {role!r}; {remedy}")


def with_notes_on_names(network: Network) -> Network:
    """The network with a note on nodes that look alike, such as "A" and "a " or 1 and "1", and may be meant as one."""
    written = [name for name in network.nodes if isinstance(name, str)]
    notes = alike_names(written)
    spellings = set(written)
    twins = [name for name in network.nodes if not isinstance(name, str) and str(name) in spellings] if written else []
    notes += [f"{name!r} and {str(name)!r} were read as two nodes; if they are one, use one type" for name in twins[:1]]
    return replace(network, notes=(*network.notes, *notes))
