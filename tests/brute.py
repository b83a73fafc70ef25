"""The semirings from their definitions, and solving by trying everything. Shares no code with tropsolve.

An element is None for ε, or (modulus, layer).
"""

from fractions import Fraction
from itertools import product


class Ring:
    def __init__(self, name, marks, plus, times, sign=1):
        self.name, self.marks, self.plus, self.times, self.sign = name, marks, plus, times, sign
        self.layers = list(marks)
        self.one = (0, self.layers[0])

    def add(self, a, b):
        if a is None or b is None:
            return a or b
        if a[0] == b[0]:
            return a[0], self.plus(a[1], b[1])
        return a if a[0] * self.sign > b[0] * self.sign else b

    def mul(self, a, b):
        return None if a is None or b is None else (a[0] + b[0], self.times(a[1], b[1]))

    def sum(self, terms):
        total = None
        for term in terms:
            total = self.add(total, term)
        return total

    def apply(self, matrix, x):
        return [self.sum(map(self.mul, row, x)) for row in matrix]

    def matmul(self, left, right):
        return [[self.sum(map(self.mul, row, column)) for column in zip(*right, strict=True)] for row in left]

    def write(self, value):
        if isinstance(value, list):
            return [self.write(item) for item in value]
        return "eps" if value is None else self.marks[value[1]].format(value[0])

    def read(self, token):
        if isinstance(token, list):
            return [self.read(item) for item in token]
        if token == "eps":
            return None
        for layer, form in sorted(self.marks.items(), key=lambda item: -len(item[1])):
            before, after = form.split("{}")
            if token.startswith(before) and token.endswith(after):
                return Fraction(token.removeprefix(before).removesuffix(after)), layer
        raise AssertionError(token)

    def draw(self, rng, shape, spread=2, offset=0, unit=1, gaps=0.2):
        if shape:
            return [self.draw(rng, shape[1:], spread, offset, unit, gaps) for _ in range(shape[0])]
        layer = self.layers[0] if rng.random() < 0.4 else rng.choice(self.layers)
        return None if rng.random() < gaps else (offset + unit * rng.randint(0, spread), layer)


def _signs(a, b):
    return frozenset(x * y for x in a for y in b)


def _words(a, b):
    """Sets of the words 1, p and q, where a product keeps its last letter: not commutative."""
    return frozenset(x if y == "1" else y for x in a for y in b)


WORDS = [frozenset(letters) for letters in ("1", "p", "q", "1p", "1q", "pq", "1pq")]


def word_name(letters):
    return "".join(sorted(letters)) or "0"


MAXPLUS = Ring("maxplus", {1: "{}"}, max, max)
MINPLUS = Ring("minplus", {1: "{}"}, max, max, sign=-1)
SYMMETRIZED = Ring(
    "symmetrized", {frozenset([1]): "{}", frozenset([-1]): "~{}", frozenset([1, -1]): "{}*"}, frozenset.union, _signs
)
SUPERTROPICAL = Ring("supertropical", {1: "{}", 2: "{}o"}, lambda a, b: 2, lambda a, b: min(2, a * b))
N3 = Ring("N3", {1: "{}", 2: "{}@2", 3: "{}@3"}, lambda a, b: min(3, a + b), lambda a, b: min(3, a * b))
LAST_LETTER = Ring(
    "last_letter", {w: "{}" if w == {"1"} else "{}@" + word_name(w) for w in WORDS}, frozenset.union, _words
)
BUILTIN = [MAXPLUS, MINPLUS, SYMMETRIZED, SUPERTROPICAL]
ALL = [*BUILTIN, N3, LAST_LETTER]


def grid(ring, matrix, b, size, step=1):
    """For each unknown: ε, and every layer at each modulus that ties with some b_i or is just under the lowest."""
    options = []
    for j in range(size):
        ties = {t[0] - row[j][0] for row, t in zip(matrix, b, strict=True) if row[j] and t}
        lowest = sorted(ties, key=lambda value: value * ring.sign)[:2]
        moduli = [lowest[0] - ring.sign * step, *lowest] if ties else [0] * any(row[j] for row in matrix)
        options.append([None, *product(moduli, ring.layers)])
    return [list(x) for x in product(*options)]


def height(ring, x):
    return tuple((0, 0) if entry is None else (1, entry[0] * ring.sign) for entry in x)


def at_most(left, right):
    return all(a <= b for a, b in zip(left, right, strict=True))


def extremes(heights, least):
    def beats(a, b):
        return a != b and (at_most(a, b) if least else at_most(b, a))

    return {h for h in heights if not any(beats(other, h) for other in heights)}


def minimal_covers(size, rows):
    """Rows are ({vertex: weight}, exact); each needs weight 2, and an exact one no more."""

    def solves(chosen):
        totals = [(sum(w for v, w in row.items() if chosen >> v & 1), exact) for row, exact in rows]
        return all(total == 2 if exact else total >= 2 for total, exact in totals)

    solutions = [chosen for chosen in range(1 << size) if solves(chosen)]
    return {s for s in solutions if not any(t != s and t & s == t for t in solutions)}
