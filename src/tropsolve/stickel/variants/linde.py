"""Linde–de la Puente matrices, after Muanalifah and Sergeev, and a method for them that takes polynomial time.

In max-plus such a matrix has one k ≥ 0 on its diagonal, and its other entries in [2a, a] for some a ≤ 0. They commute.
Let G(i, j, v) have 0 on the diagonal, v ≤ 0 at (i, j) and 2v elsewhere. It is of that kind itself, and each secret is a
multiple of a sum of such. So each entry of a message is met by one term c ⊗ G(r, i, v) ⊗ W ⊗ G(l, s, w) that nowhere
exceeds the message, where the identity may stand for either G. For given places, that is a few inequalities in v and w.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import product
from typing import Any, TypeAlias

import numpy as np

from tropsolve import api as ts
from tropsolve.runtime.sizes import check_size
from tropsolve.runtime.time_limit import timely
from tropsolve.stickel.draws import Draw
from tropsolve.stickel.limits import LARGEST_LINDE_SIZE
from tropsolve.stickel.linear_system import Term
from tropsolve.stickel.transcript import Public, middle_of
from tropsolve.stickel.variants.definition import Variant

Number: TypeAlias = int | Fraction
Inequality: TypeAlias = tuple[int, int, Number]  # (p, q, e) says that p·v + q·w ≤ e; p and q are −1, 0 or 1
DIAGONAL, CHOSEN, OTHER = range(3)  # the kinds of entry of a G, each of which is so many times v


def _public(draw: Draw) -> dict[str, Any]:
    check_size(draw.size, LARGEST_LINDE_SIZE, "the size", "choose smaller matrices")
    return {"W": draw.entries(draw.size, draw.size)}


def _secret(draw: Draw, seen: Public, side: str) -> ts.Array:
    """A random Linde–de la Puente matrix."""
    reach = max(map(abs, draw.parameters.coefficients))
    k, a = draw.integer(0, reach), draw.integer(-reach, 0)
    drawn = ts.random((draw.size, draw.size), seed=draw.random, low=2 * a, high=a)
    moduli = drawn.moduli.astype(object)
    np.fill_diagonal(moduli, k)
    return ts.array(draw.semiring.orientation * moduli, draw.semiring)


class _Slacks:
    """The slack U_rs − W_il of each *path* r → i → l → s through a term, and the least over the paths of each kind.

    A path takes the entry (r, i) of the left G, (i, l) of W and (l, s) of the right G. It has a kind on each side,
    which is that of the entry of that G.
    """

    def __init__(self, W: Any, U: Any) -> None:
        self.of_path = U[:, None, None, :] - W[None, :, :, None]
        by_left_kind = self._by_kind(self.of_path)
        right_axes_first = (np.moveaxis(slacks, (-2, -1), (0, 1)) for slacks in by_left_kind)
        self._least = [self._by_kind(slacks) for slacks in right_axes_first]

    @staticmethod
    def _by_kind(slacks: Any) -> list[Any]:
        """For each kind of entry, the least slacks over the first two axes. The chosen kind keeps those axes.

        The least for OTHER includes the chosen entry, which does no harm: that has the greater weight.
        """
        on_diagonal = np.eye(len(slacks), dtype=bool)
        return [
            slacks[on_diagonal].min(axis=0, keepdims=True)[None],
            slacks,
            slacks[~on_diagonal].min(axis=0, keepdims=True)[None],
        ]

    def least(self, left_kind: int, right_kind: int, path: tuple[int, ...]) -> Number:
        """The least slack among the paths of these kinds, when the chosen entries are those of the given path."""
        left_place = path[:2] if left_kind == CHOSEN else (0, 0)
        right_place = path[2:] if right_kind == CHOSEN else (0, 0)
        slack: Number = self._least[left_kind][right_kind][right_place + left_place]
        return slack


def _method(seen: Public, message: ts.Array) -> list[Term] | None:
    """Terms that add up to the message, or None if some entry is met by no term that stays below the message."""
    size, semiring = len(message), message.semiring
    check_size(size, LARGEST_LINDE_SIZE, "the size", "choose smaller matrices")
    W = middle_of(seen)
    if not W.layers.all():
        raise ts.InputError("this variant needs a matrix W without ε entries")
    if size == 1:
        return [(message / W[0, 0], ts.identity(1, semiring))]
    sign = semiring.orientation
    slacks = _Slacks(sign * W.moduli.astype(object), sign * message.moduli.astype(object))
    terms = []
    is_met = np.zeros((size, size), bool)
    for r, s in timely(np.ndindex(size, size)):
        if is_met[r, s]:
            continue
        paths = ((r, *middle, s) for middle in timely(np.ndindex(size, size)))
        attempts = (_term_along(path, slacks, semiring) for path in paths)
        term = next(filter(None, attempts), None)
        if term is None:
            return None
        terms.append(term)
        is_met |= (term[0] @ W @ term[1]).moduli == message.moduli
    return terms


def _term_along(path: tuple[int, ...], slacks: _Slacks, semiring: ts.Semiring) -> Term | None:
    """A term that meets the message along this path and exceeds it along none, or None if there is no such term."""
    left_kind = DIAGONAL if path[0] == path[1] else CHOSEN
    right_kind = DIAGONAL if path[2] == path[3] else CHOSEN
    slack = slacks.of_path[path]

    # A path of the kinds a and b weighs c + a·v + b·w. The equation on the given path determines c.
    inequalities: list[Inequality] = [(1, 0, 0), (0, 1, 0)]
    for a, b in product(_kinds_beside(left_kind), _kinds_beside(right_kind)):
        inequalities.append((a - left_kind, b - right_kind, slacks.least(a, b, path) - slack))
    solution = _solve_in_two(inequalities)
    if solution is None:
        return None
    v, w = solution
    c = ts.scalar(semiring.orientation * (slack - left_kind * v - right_kind * w), semiring)
    size = len(slacks.of_path)
    left = _generator(size, path[:2], v, semiring)
    right = _generator(size, path[2:], w, semiring)
    return c * left, right


def _kinds_beside(kind: int) -> tuple[int, ...]:
    """The kinds of finite entry in a factor, given that of the path's entry. For DIAGONAL the factor is I."""
    return (DIAGONAL,) if kind == DIAGONAL else (DIAGONAL, CHOSEN, OTHER)


def _generator(size: int, place: tuple[int, ...], value: Number, semiring: ts.Semiring) -> ts.Array:
    """The matrix G(i, j, value) for the place (i, j), or the identity if that is on the diagonal."""
    if place[0] == place[1]:
        return ts.identity(size, semiring)
    kinds = np.full((size, size), OTHER, object)
    np.fill_diagonal(kinds, DIAGONAL)
    kinds[place] = CHOSEN
    return ts.array(kinds * (semiring.orientation * value), semiring)


def _solve_in_two(inequalities: list[Inequality]) -> tuple[Number, Number] | None:
    """A solution (v, w) by Fourier and Motzkin's elimination, or None. Both unknowns must be bounded above."""
    above = [(q, e) for p, q, e in inequalities if p > 0]
    below = [(q, e) for p, q, e in inequalities if p < 0]
    on_w = [(q, e) for p, q, e in inequalities if p == 0]
    on_w += [(q + other_q, e + other_e) for q, e in above for other_q, other_e in below]
    twice_w = min(2 // q * e for q, e in on_w if q > 0)
    if any(q * twice_w > 2 * e for q, e in on_w):
        return None
    w = Fraction(twice_w, 2)
    return min(e - q * w for q, e in above), w


LINDE_DE_LA_PUENTE = Variant(
    "linde-de-la-puente",
    _public,
    _secret,
    method=_method,
    defaults={"semiring": "maxplus", "coefficients": (-(10**10), 10**10)},
    plain_only=True,
)
