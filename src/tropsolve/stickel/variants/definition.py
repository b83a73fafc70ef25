"""The definition of a variant of the exchange, and the default for each of its parts."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from tropsolve import api as ts
from tropsolve.runtime.effort import whole_number
from tropsolve.stickel.draws import Draw
from tropsolve.stickel.linear_system import Term
from tropsolve.stickel.transcript import Public

Method: TypeAlias = Callable[[Public, ts.Array], Sequence[Term] | None]


def base_of(seen: Public, side: str) -> ts.Array:
    """The public matrix of this side: A on the left, and B on the right."""
    return seen.A if side == "left" else seen.B


def random_matrices(draw: Draw) -> dict[str, Any]:
    """The default public data: random A and B, and a random W if the parameters ask for one."""
    # A seed depends on the order of the draws. W is drawn even if unused, so that `with_w` changes nothing else.
    A, B, W = (draw.entries(draw.size, draw.size) for _ in range(3))
    return {"A": A, "B": B, "W": W if draw.parameters.with_w else None}


def random_polynomial(draw: Draw, seen: Public, side: str) -> ts.Array:
    """The default secret: the coefficients of a polynomial whose degree is drawn too."""
    degree = int(draw.random.integers(1, draw.parameters.degree + 1))
    return draw.coefficients(degree + 1)


def as_it_is(seen: Public, matrix: ts.Array) -> ts.Array:
    """The default `finish`, by which the common matrix is the key."""
    return matrix


@dataclass(frozen=True, eq=False)
class Variant:
    """An exchange in which each party sends P₁ ⊗ W ⊗ P₂, and the secrets on each side commute.

    Every part but the name has a default, which is that of Grigoriev and Shpilrain's polynomials. A `side` is "left" or
    "right", and `seen` is a `Public`.

    Attributes:
        name: What transcripts, journals and tables call it. Give a changed definition a new name.
        public: `public(draw)` gives the public arrays by name. "A", "B" and "W" are the identity if absent, and others
            go into `seen.extra`. A number under "degree" becomes `seen.degree`.
        secret: `secret(draw, seen, side)` gives a matrix, or a vector with the coefficients of the first generators.
        generators: `generators(seen, side)` gives matrices that commute. By default, the powers of A and of B.
        method: In place of generators, `method(seen, message)` gives pairs (L, R) whose L ⊗ W ⊗ R add up to the
            message, or None. We check that sum. That L and R commute with the secrets is for the method to ensure.
        finish: `finish(seen, matrix)` turns the common matrix into the key.
        defaults: The fields of `Parameters` that `Parameters.of` sets.
        options: Its own parameters, which are positive whole numbers, with their defaults.
        plain_only: Whether it needs max-plus or min-plus, and entries other than ε.

    Examples:
        >>> from tropsolve.stickel import exchange, recover
        >>> def squares(seen, side):
        ...     base = seen.A if side == "left" else seen.B
        ...     return [base ** (2 * k) for k in range(seen.degree + 1)]
        >>> transcript = exchange(Variant("even", generators=squares), seed=1)
        >>> recover(transcript.public).key == transcript.secrets.key
        True
    """

    name: str
    public: Callable[[Draw], Mapping[str, Any]] = random_matrices
    secret: Callable[[Draw, Public, str], ts.Array] = random_polynomial
    generators: Callable[[Public, str], Sequence[ts.Array]] | None = None
    method: Method | None = None
    finish: Callable[[Public, ts.Array], ts.Array] = as_it_is
    defaults: Mapping[str, Any] = field(default_factory=dict)
    options: Mapping[str, int] = field(default_factory=dict)
    plain_only: bool = False

    def __post_init__(self) -> None:
        if not (isinstance(self.name, str) and self.name):
            raise ts.InputError(f"a variant's name must be text; got {self.name!r}")
        if not (isinstance(self.defaults, Mapping) and isinstance(self.options, Mapping)):
            raise ts.InputError(f"the defaults and the options of the variant {self.name} must be mappings")
        for part in ("public", "secret", "generators", "method", "finish"):
            function = getattr(self, part)
            is_left_out = function is None and part in ("generators", "method")
            if not (callable(function) or is_left_out):
                raise ts.InputError(f"the part `{part}` of the variant {self.name} must be a function")

    def __repr__(self) -> str:
        return f"<variant {self.name}>"


def options_for(variant: Variant, given: Any) -> dict[str, int]:
    """All options of the variant: those that are given, as a mapping or as pairs, and the defaults of the rest."""
    try:
        chosen = dict(given)
    except (TypeError, ValueError):
        raise ts.InputError(f"options must be a mapping of names to whole numbers; got {given!r}") from None
    for name in chosen:
        if name not in variant.options:
            known = ", ".join(variant.options) or "none"
            raise ts.InputError(f"the variant {variant.name} has no option {name!r}; it has {known}")
    options = {**variant.options, **chosen}
    return {name: whole_number(value, name, 1) for name, value in options.items()}
