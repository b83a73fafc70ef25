"""Three semirings of layers that have no tables, each with only what `LayerArithmetic` demands.

`plus` and `times` are the operations of T on single codes. The brute force uses them too, and nothing of the arrays.
"""

import numpy as np

import tropsolve as ts
from tropsolve.semirings.layers.arithmetic import LayerArithmetic


class EntryByEntry(LayerArithmetic):
    def _applied(self, operation, left, right):
        results = np.frompyfunc(operation, 2, 1)(left.astype(object), right.astype(object))
        return np.asarray(results, self.dtype)

    def add(self, left, right):
        assert left.dtype == right.dtype == self.dtype
        return self._applied(self.plus, left, right)

    def multiply(self, left, right):
        assert left.dtype == right.dtype == self.dtype
        return self._applied(self.times, left, right)

    def are_codes(self, values):
        return np.asarray(np.frompyfunc(self.is_code, 1, 1)(values), bool)


class Naturals(EntryByEntry):
    """ℕ in Python's integers. Each number is its own code."""

    dtype = np.dtype(object)
    commutative = True
    description = "the whole numbers from 0"
    samples = (1, 2, 255, 256, 257, 65_536, 2**64)

    def plus(self, a, b):
        return a + b

    def times(self, a, b):
        return a * b

    def is_code(self, value):
        return type(value) is int and value >= 0

    def mark_of(self, layer):
        return f"@{layer}"

    def layer_marked(self, mark):
        if not mark:
            return 1
        return int(mark[1:]) if mark[1:].isdigit() and int(mark[1:]) else None


class PrimeField(EntryByEntry):
    """A field with a new zero adjoined, in machine integers. The field's own 0 has the code p."""

    p = 2**61 - 1
    dtype = np.dtype(np.int64)
    commutative = True
    description = "0 to 2^61 - 1"
    samples = (1, 256, p - 256, p - 1, p)

    def plus(self, a, b):
        return (a + b) % self.p or self.p if a and b else a or b

    def times(self, a, b):
        return a * b % self.p or self.p if a and b else 0

    def is_code(self, value):
        return type(value) is int and 0 <= value <= self.p

    def mark_of(self, layer):
        return f"@{layer % self.p}"

    def layer_marked(self, mark):
        if not mark:
            return 1
        return int(mark[1:]) % self.p or self.p if mark[1:].isdigit() else None


class Languages(EntryByEntry):
    """Finite sets of words, with union and concatenation. The codes are no numbers, and products do not commute."""

    dtype = np.dtype(object)
    commutative = False
    description = "sets of words"
    samples = (1, frozenset("a"), frozenset("b"), frozenset(["", "ab"]))

    def _words(self, code):
        return {0: frozenset(), 1: frozenset([""])}.get(code, code)

    def _code(self, words):
        return {frozenset(): 0, frozenset([""]): 1}.get(frozenset(words), frozenset(words))

    def plus(self, a, b):
        return self._code(self._words(a) | self._words(b))

    def times(self, a, b):
        return self._code({first + second for first in self._words(a) for second in self._words(b)})

    def is_code(self, value):
        return value in (0, 1) or isinstance(value, frozenset)

    def mark_of(self, layer):
        return "@w" + "_".join(sorted(layer))

    def layer_marked(self, mark):
        if not mark:
            return 1
        return self._code(mark[2:].split("_")) if mark.startswith("@w") else None


class WithoutTables(ts.Semiring):
    def __init__(self, arithmetic):
        self.name = type(arithmetic).__name__
        self.layer_arithmetic = arithmetic


NATURALS = WithoutTables(Naturals())
ALL = [NATURALS, WithoutTables(PrimeField()), WithoutTables(Languages())]
