"""A kernel's arguments as machine words. `entry_point.py` has the code that reads them back, in the same order."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np

from tropsolve.native.bits import BitsArray, BitsReferences


def flatten(arguments: tuple[Any, ...], words: list[int]) -> Hashable:
    """Append the arguments to `words`, and return their *variant*: all that the machine code is specialised on."""
    variant: list[Hashable] = []
    for argument in arguments:
        if isinstance(argument, np.ndarray):
            flags = argument.flags
            variant.append((argument.dtype.str, argument.ndim, flags.c_contiguous, flags.f_contiguous, flags.writeable))
            words.append(id(argument))  # its address, from which the machine code reads the data and the shape
        elif isinstance(argument, tuple):
            variant.append((type(argument).__name__, flatten(argument, words)))
        elif isinstance(argument, BitsArray):
            variant.append(("bitsets", argument.width))
            words += argument.address, argument.length
        elif isinstance(argument, BitsReferences):
            variant.append(("references", argument.width))
            words += argument.address, argument.length, argument.table_address
        elif isinstance(argument, int | np.integer | np.bool):
            variant.append(type(argument).__name__)
            words.append(int(argument))
        elif argument is None:
            variant.append(None)
        else:
            raise TypeError(f"a kernel takes arrays, bitsets, integers, None and tuples of them; got {type(argument)}")
    return tuple(variant)
