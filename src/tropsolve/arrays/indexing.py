"""Picking rows and columns. Each axis takes an integer, a slice, or a list of integers or truth values."""

from __future__ import annotations

from typing import Any

import numpy as np

from tropsolve.arrays.moduli import Numbers
from tropsolve.arrays.parts import Parts
from tropsolve.errors import OutOfRangeError


def resolve(key: Any, shape: tuple[int, ...]) -> list[Numbers]:
    """The indices picked on each axis; without dimensions where the axis goes away."""
    keys = key if isinstance(key, tuple) else (key,)
    if len(keys) > len(shape):
        raise OutOfRangeError(f"{len(keys)} indices are too many for the shape {shape}")
    picks = []
    for axis, size in enumerate(shape):
        along = keys[axis] if axis < len(keys) else slice(None)
        try:
            pick = np.asarray(range(size)[along] if type(along) is int else np.arange(size)[along])
        except (IndexError, TypeError, ValueError):
            pick = np.zeros((0, 0))
        if pick.ndim > 1:
            raise OutOfRangeError(
                f"cannot take {repr(along)[:60]} on axis {axis}, of length {size}; indices count from 0"
            )
        picks.append(pick)
    return picks


def take(parts: Parts, picks: list[Numbers]) -> Parts:
    shape = tuple(len(pick) for pick in picks if pick.ndim)
    lists = [pick.reshape(-1) for pick in picks]
    if parts.positions is None:
        moduli, layers = parts.moduli, parts.layers
        for axis, pick in enumerate(lists):
            is_run = len(pick) and (np.diff(pick) == 1).all()
            key = (*[slice(None)] * axis, slice(pick[0], pick[-1] + 1) if is_run else pick)
            moduli, layers = moduli[key], layers[key]
        return Parts.dense(moduli.copy(), layers.copy(), parts.scale).reshaped(shape)
    entries, rows = _matches(parts.positions[0], lists[0])
    kept, columns = _matches(parts.positions[1][entries], lists[1])
    entries = entries[kept]
    size = len(lists[0]), len(lists[1])
    return Parts.sparse(size, rows[kept], columns, parts.moduli[entries], parts.layers[entries], parts.scale).reshaped(
        shape
    )


def _matches(stored: Numbers, wanted: Numbers) -> tuple[Numbers, Numbers]:
    """All index pairs (s, w) with stored[s] == wanted[w]."""
    order = np.argsort(wanted, kind="stable")
    first = np.searchsorted(wanted[order], stored, "left")
    counts = np.searchsorted(wanted[order], stored, "right") - first
    sources = np.repeat(np.arange(len(stored)), counts)
    return sources, order[np.arange(len(sources)) + (first - np.cumsum(counts) + counts)[sources]]
