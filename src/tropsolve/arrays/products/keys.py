"""Keys: an element as one machine number, so that ⊗ is + and the greatest term is a maximum.

In a plain T the key is the modulus. Otherwise it is 4 × modulus + flag, where the flag is 1 for a balanced or ghost
element. The flags of a term's two factors add up to at most 2, so they never carry into its modulus.

Keys lie strictly between ±bound, and so true terms between ±2 × bound. The key of ε is −4 × bound: a term with it lies
under −3 × bound, and is recognised afterwards.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tropsolve.runtime.ndarrays import TABLE_CODE, Layers, Moduli
from tropsolve.semirings.traits import Traits

KeyArray: TypeAlias = NDArray[Any]

FLAG_BITS = 2
FLAG_MASK = 2**FLAG_BITS - 1
# The fastest first, with the bits that each holds exactly. AVX2 has a maximum for float64, and none for int64.
KEY_TYPES = ((np.int32, 31), (np.float64, 53), (np.int64, 63))


@dataclass(frozen=True)
class Keys:
    """How the elements in one product become keys, and how its greatest terms become elements again."""

    traits: Traits
    dtype: np.dtype[Any]
    bound: int

    @property
    def absent(self) -> int:
        """The key of ε."""
        return -4 * self.bound

    @property
    def term_bound(self) -> int:
        """True terms lie strictly between this and its negative."""
        return 2 * self.bound

    def encode(self, moduli: Moduli, layers: Layers, out: KeyArray) -> None:
        """Write the keys of these elements to `out`."""
        out[...] = moduli
        if not self.traits.plain:
            out *= 2**FLAG_BITS
            out += layers == self.traits.absorbing
        if not layers.all():
            out += (layers == 0) * self.dtype.type(self.absent)

    def decode_plain(self, greatest: KeyArray) -> tuple[Moduli, Layers]:
        """The moduli and the layers of sums with these greatest terms, in a plain T."""
        return greatest, greatest > -self.term_bound

    def decode_signed(self, positive: KeyArray, negative: KeyArray) -> tuple[Moduli, Layers]:
        """The moduli and the layers of sums in a signed T.

        Both keys have the sum's modulus. Each is flagged if a term with that modulus has a part of its sign.
        """
        has_positive = (positive & FLAG_MASK) != 0
        has_negative = (negative & FLAG_MASK) != 0
        layers = has_positive | (has_negative.view(TABLE_CODE) * self.traits.negative)
        return positive >> FLAG_BITS, layers * (positive > -self.term_bound)

    def decode_ghostly(self, greatest: KeyArray, runner_up: KeyArray) -> tuple[Moduli, Layers]:
        """The moduli and the layers of sums, each a ghost if its greatest term is one or ties with the runner-up."""
        moduli = greatest >> FLAG_BITS
        is_flagged = (greatest & FLAG_MASK) != 0
        is_ghost = is_flagged | (runner_up >> FLAG_BITS == moduli)
        layers = 1 | (is_ghost.view(TABLE_CODE) * self.traits.absorbing)
        return moduli, layers * (greatest > -self.term_bound)


def keys_for(magnitude: int, traits: Traits) -> Keys | None:
    """Keys for moduli up to this size, in the fastest type that holds every term. None if no machine type does."""
    bound = magnitude + 1
    if not traits.plain:
        bound <<= FLAG_BITS
    largest_term = 8 * bound  # in size: that of ε ⊗ ε
    for key_type, bits in KEY_TYPES:
        if largest_term < 2**bits:
            return Keys(traits, np.dtype(key_type), bound)
    return None
