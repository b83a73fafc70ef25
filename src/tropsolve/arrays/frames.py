"""Reading a DataFrame or a Series of pandas, with its labels. Nothing here imports pandas."""

from __future__ import annotations

import sys
from dataclasses import replace
from typing import Any

import numpy as np

from tropsolve.arrays.entries import Entries, Place, from_numpy
from tropsolve.arrays.labels import Binding, Labels
from tropsolve.errors import InputError


def is_pandas(data: Any) -> bool:
    pandas = sys.modules.get("pandas")  # whoever has a DataFrame has imported it
    return pandas is not None and isinstance(data, pandas.DataFrame | pandas.Series)


def from_pandas(data: Any) -> Entries:
    """The entries and the labels of a DataFrame or a Series, in the order in which they stand."""
    labels = tuple(map(_labels_of, data.axes))
    place = _place_in(labels)
    values = _values_of(data)
    for position in np.argwhere(np.atleast_2d(data.isna().to_numpy())):
        if np.atleast_2d(values)[tuple(position)] is not None:  # None is a way to write ε
            raise InputError(
                f"{place(*position)}: the value is missing (NaN or NA); "
                'fill it in, or if it means ε, pass data.astype(object).fillna("eps")'
            )
    return replace(from_numpy(values, place), labels=labels)


def _labels_of(index: Any) -> Labels:
    """The labels of a pandas axis, or None if it has just the numbers 0, 1, 2, … that pandas gives by default."""
    names = index.tolist()
    only_counts = index.dtype.kind in "iu" and not index.hasnans and names == list(range(len(names)))
    if only_counts or not names:
        return None
    return Binding(map(str, names))


def _values_of(data: Any) -> Any:
    types = set(data.dtypes) if data.ndim == 2 else {data.dtype}
    if len(types) <= 1 and all(isinstance(kind, np.dtype) and kind.kind in "iuf" for kind in types):
        return data.to_numpy()
    # A common type would be a float, which rounds a long integer. So each value keeps the type of its column.
    table = data if data.ndim == 2 else data.to_frame()
    values = np.empty(table.shape, object)
    for j, (_, column) in enumerate(table.items()):
        values[:, j] = np.fromiter(column.array, object, len(table))
    return values.reshape(data.shape)


def _place_in(labels: tuple[Labels, ...]) -> Place:
    def name(axis: int, index: int) -> str:
        names = labels[axis]
        return str(index + 1) if names is None else repr(names[index])

    def place(row: int, column: int) -> str:
        if len(labels) == 1:
            return f"entry {name(0, column)}"
        return f"row {name(0, row)}, column {name(1, column)}"

    return place
