"""Short vectors that a compiled kernel keeps in SIMD registers, and an interpreted one in NumPy arrays.

They support `+` with a scalar, `np.maximum` and `np.minimum`. Floats must not be NaN.
`lane_intrinsics.py` gives their machine code.
"""

from __future__ import annotations

from typing import Any

from numpy.typing import NDArray

LANE_BYTES = 128  # four AVX2 registers: two such vectors and their operands fit without spilling


def load_lanes(flat: NDArray[Any], group: int) -> NDArray[Any]:
    """A copy of one group of a contiguous vector, which is divided into groups of LANE_BYTES."""
    lanes = LANE_BYTES // flat.itemsize
    return flat[group * lanes : (group + 1) * lanes].copy()


def store_lanes(flat: NDArray[Any], group: int, values: NDArray[Any]) -> None:
    """Overwrite the group that `load_lanes` reads."""
    flat[group * len(values) : (group + 1) * len(values)] = values
