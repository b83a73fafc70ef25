"""A copy of stored parts in which some entries are replaced."""

from __future__ import annotations

from typing import Any

import numpy as np

from tropsolve.arrays.parts import Parts, align, check_dense_size
from tropsolve.errors import InputError
from tropsolve.runtime.ndarrays import Indices


def replaced(parts: Parts, picks: list[Indices], values: Parts) -> Parts:
    """A copy with the values at all combinations of the indices that `resolve` gave. A scalar fills them all."""
    shape = tuple(len(pick) for pick in picks if pick.ndim)
    if values.shape not in (shape, ()):
        raise InputError(f"the index picks the shape {shape}; give that shape or one value, not {values.shape}")
    lists = [pick.reshape(-1) for pick in picks]
    if values.shape and any(len(np.unique(indices)) < len(indices) for indices in lists):
        raise InputError("the index picks an entry twice, and it is unclear which value is meant; pick each once")
    if parts.positions is None:
        return _replaced_in_dense(parts, lists, values)
    return _replaced_in_sparse(parts, lists, values)


def _replaced_in_dense(parts: Parts, lists: list[Indices], values: Parts) -> Parts:
    if values.shape:
        values = values.to_dense().reshaped(tuple(map(len, lists)))
    parts, values = align(parts, values)
    moduli = parts.moduli.copy()
    layers = parts.layers.copy()
    picked: Any = (..., *np.ix_(*lists))  # with the ellipsis, a scalar is assigned to as an array
    moduli[picked] = values.moduli
    layers[picked] = values.layers
    return Parts.dense(moduli, layers, parts.scale)


def _replaced_in_sparse(parts: Parts, lists: list[Indices], values: Parts) -> Parts:
    if not values.shape:
        lists = [np.unique(indices) for indices in lists]
        values = _filled(tuple(map(len, lists)), values)
    picked_rows, picked_columns = lists
    values = values.reshaped((len(picked_rows), len(picked_columns))).to_sparse()
    parts, values = align(parts, values)
    rows, columns, moduli, layers = parts.entries()
    stays = ~(np.isin(rows, picked_rows) & np.isin(columns, picked_columns))
    new_rows, new_columns, new_moduli, new_layers = values.entries()
    return Parts.sparse(
        parts.shape,
        np.concatenate([rows[stays], picked_rows[new_rows]]),
        np.concatenate([columns[stays], picked_columns[new_columns]]),
        np.concatenate([moduli[stays], new_moduli]),
        np.concatenate([layers[stays], new_layers]),
        parts.scale,
    )


def _filled(shape: tuple[int, ...], scalar: Parts) -> Parts:
    """A matrix with the scalar everywhere. For ε it takes no memory, however large it is."""
    if not scalar.layers:
        return Parts.sparse_zeros(shape)
    check_dense_size(shape)
    return Parts.dense(np.full(shape, scalar.moduli), np.full(shape, scalar.layers), scalar.scale)
