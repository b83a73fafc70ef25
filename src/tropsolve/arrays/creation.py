"""Ways to make an array other than by reading it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tropsolve.arrays.array import Array, as_array, as_arrays, square_size
from tropsolve.arrays.entries import from_numpy, read_entries
from tropsolve.arrays.moduli import MACHINE_LIMIT, Numbers, objects
from tropsolve.arrays.parts import Parts, align, check_dense_size
from tropsolve.errors import InputError
from tropsolve.runtime.effort import whole_number
from tropsolve.semirings.builtin import get_semiring
from tropsolve.semirings.semiring import Semiring


def scalar(value: Any, semiring: str | Semiring | None = None) -> Array:
    """One element, from a token, a number or None."""
    return as_array([value], semiring).reshape()


def from_parts(moduli: Any, layers: Any, semiring: str | Semiring) -> Array:
    """An array from its moduli and its layer codes, which are copied.

    Layers are 0 zero, 1 positive or tangible, 2 negative, 3 balanced or ghost; for your own semiring, the keys of its
    `names`. The modulus of a zero is ignored. SciPy sparse moduli take one layer for each stored entry.

    Examples:
        >>> from_parts([1, 2, 0], [2, 3, 0], "symmetrized").tokens()
        ['~1', '2*', 'eps']
    """
    chosen = get_semiring(semiring)
    if hasattr(moduli, "tocoo"):
        return _from_sparse_parts(moduli, layers, chosen)
    values = moduli if isinstance(moduli, np.ndarray) else np.array(moduli, object)
    codes = _checked_layers(layers, values.shape, chosen)
    if values.dtype.kind not in "iu":
        values = np.where(codes, values, np.zeros((), values.dtype))
    entries = from_numpy(values)
    for mark in entries.marks:
        if mark:
            raise InputError(f"{entries.place_of(mark)}: a modulus must be a finite number; for ε give the layer 0")
    numerators = entries.moduli if chosen.orientation > 0 else np.asarray(-entries.moduli, entries.moduli.dtype)
    return Array(Parts.dense(numerators.reshape(codes.shape), codes, entries.scale), chosen)


def _from_sparse_parts(moduli: Any, layers: Any, semiring: Semiring) -> Array:
    entries = read_entries(moduli)
    codes = _checked_layers(layers, entries.codes.shape, semiring)
    if any(entries.marks):
        raise InputError(f"{entries.place_of(max(entries.marks))}: a modulus must be a finite number")
    marks = [semiring.marks.get(layer, "eps") for layer in range(len(semiring.add))]
    return Array(replace(entries, codes=codes, marks=marks).parts(semiring), semiring)


def _checked_layers(layers: Any, shape: tuple[int, ...], semiring: Semiring) -> Numbers:
    codes = np.asarray(layers, None if isinstance(layers, np.ndarray) else object)
    if codes.shape != shape:
        raise InputError(f"the moduli have the shape {shape} and the layers {codes.shape}; they must be the same")
    known = np.zeros(shape, bool)
    for layer in semiring.names:
        known |= codes == layer
    if not known.all():
        place = tuple(int(index) for index in np.unravel_index(np.argmin(known), shape))
        raise InputError(f"layers{list(place)} is {codes[place]}; the layers of {semiring} are {list(semiring.names)}")
    return np.array(codes, np.uint8, order="C")


def _checked_shape(shape: int | Sequence[int]) -> tuple[int, ...]:
    lengths = tuple(whole_number(size, "a length") for size in (shape if isinstance(shape, Sequence) else [shape]))
    if len(lengths) > 2:
        raise InputError(f"an array has at most two dimensions; got the shape {lengths}")
    check_dense_size(lengths)
    return lengths


def zeros(shape: int | Sequence[int], semiring: str | Semiring = "maxplus") -> Array:
    """ε everywhere."""
    lengths = _checked_shape(shape)
    return Array(Parts.dense(np.zeros(lengths, np.int64), np.zeros(lengths, np.uint8)), get_semiring(semiring))


def identity(size: int, semiring: str | Semiring = "maxplus") -> Array:
    """0 on the diagonal and ε elsewhere."""
    return zeros((size, size), semiring) ** 0


def random(
    shape: int | Sequence[int],
    semiring: str | Semiring = "maxplus",
    *,
    seed: int | np.random.Generator | None = None,
    low: int = -10,
    high: int = 10,
    shares: dict[int, float] | None = None,
) -> Array:
    """Integer moduli drawn uniformly from `low` to `high`, both included and of any size.

    `shares` gives the probability of each layer code, 0 for ε; the unit layer takes what is left.
    Without it the non-zero layers are equally likely.

    Examples:
        >>> random((2, 3), "symmetrized", seed=1) == random((2, 3), "symmetrized", seed=1)
        True
    """
    chosen, lengths = get_semiring(semiring), _checked_shape(shape)
    if not (isinstance(low, int | np.integer) and isinstance(high, int | np.integer) and low <= high):
        raise InputError(f"low and high must be integers with low ≤ high; got {low!r} and {high!r}")
    chances = dict.fromkeys(chosen.layers, 1 / len(chosen.layers)) if shares is None else {1: 0.0} | shares
    total = sum(chances.values())
    if not (set(chances) <= set(chosen.names) and min(chances.values()) >= 0 and total <= 1 + 1e-9):
        raise InputError(
            f"shares are probabilities, at most 1 in all, of the layers {list(chosen.names)} of {chosen}; got {shares}"
        )
    chances[1] += max(0.0, 1 - total)
    generator = np.random.default_rng(whole_number(seed, "seed") if isinstance(seed, int | float | str) else seed)
    layers = generator.choice(np.array(list(chances), np.uint8), lengths, p=list(chances.values()))
    if max(-low, high) < MACHINE_LIMIT:
        return from_parts(np.asarray(generator.integers(low, high, lengths, endpoint=True)), layers, chosen)
    from random import Random

    big = Random(generator.bytes(32))
    moduli = objects([big.randint(int(low), int(high)) for _ in range(np.size(layers))])
    return from_parts(moduli.reshape(lengths), layers, chosen)


def concatenate(arrays: Sequence[Any], axis: int = 0) -> Array:
    """Vectors end to end, or matrices one above another (axis 0) or side by side (axis 1)."""
    operands = as_arrays(*arrays)
    aligned = align(*(operand._parts.to_dense() for operand in operands))
    try:
        moduli = np.concatenate([parts.moduli for parts in aligned], axis)
    except (ValueError, TypeError):
        raise InputError(f"cannot join the shapes {[parts.shape for parts in aligned]} along axis {axis}") from None
    layers = np.concatenate([parts.layers for parts in aligned], axis)
    return Array(Parts.dense(moduli, layers, aligned[0].scale), operands[0].semiring)


def polyval(coefficients: Any, matrix: Any) -> Array:
    """The matrix polynomial c₀ ⊗ I ⊕ c₁ ⊗ A ⊕ c₂ ⊗ A² ⊕ …, with the constant term first.

    Examples:
        >>> polyval([5, 0], "1 7; 2 6").tokens()
        [['5', '7'], ['2', '6']]
    """
    terms, base = as_arrays(coefficients, matrix)
    size = square_size(base, "a polynomial")
    if terms.ndim != 1:
        raise InputError(f"the coefficients must be a vector; got the shape {terms.shape}")
    unit, total = identity(size, base.semiring), zeros(base.shape, base.semiring)
    for degree in reversed(range(len(terms))):
        total = total @ base + terms[degree] * unit
    return total


def converted(array: Array, semiring: Semiring) -> Array:
    """The same tokens in another semiring."""
    if semiring == array.semiring:
        return array
    parts = array._parts
    if array.semiring.orientation == semiring.orientation and parts.layers.max(initial=0) <= 1:
        return Array(parts, semiring, array.labels)
    tokens = np.array(array.tokens(), object).reshape(array.shape)
    return as_array(tokens, semiring).with_labels(*array.labels)
