"""The variants that have names. `docs/stickel.md` gives their sources."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from types import MappingProxyType

from tropsolve import api as ts
from tropsolve.stickel.transcript import POLYNOMIALS
from tropsolve.stickel.variants import jones, linde, monomials, shifts
from tropsolve.stickel.variants.definition import Variant

_BUILT_IN = (
    Variant(POLYNOMIALS),
    shifts.UPPER_CIRCULANT,
    shifts.LOWER_CIRCULANT,
    shifts.ANTI_CIRCULANT,
    shifts.TOEPLITZ,
    shifts.CYCLIC_SHIFT,
    jones.JONES,
    linde.LINDE_DE_LA_PUENTE,
    monomials.PAIRS,
    monomials.TRIADS,
    monomials.SEMIDIRECT,
    Variant("max-min", defaults={"semiring": "maxmin[0,100000]", "entries": (0, 10**5), "coefficients": (0, 10**5)}),
    Variant("max-product", defaults={"semiring": "maxprod", "entries": (0, 1), "coefficients": (0, 1)}),
    Variant("lukasiewicz", defaults={"semiring": "lukasiewicz", "entries": (0, 1), "coefficients": (0, 1)}),
)
VARIANTS: Mapping[str, Variant] = MappingProxyType({variant.name: variant for variant in _BUILT_IN})


def variant_called(variant: str | Variant) -> Variant:
    """The built-in variant of this name, or a user's `Variant` as it is."""
    if isinstance(variant, Variant):
        if VARIANTS.get(variant.name, variant) is not variant:
            raise ts.InputError(f"{variant.name} is the name of a built-in variant; give yours another")
        return variant
    if not isinstance(variant, str) or variant not in VARIANTS:
        raise ts.InputError(f"unknown variant {variant!r}; use one of {', '.join(VARIANTS)}, or give your own")
    return VARIANTS[variant]


@contextmanager
def blamed_on(variant: Variant) -> Iterator[None]:
    """Turn an unexpected error inside the block into an `InputError`, if the variant is a user's own."""
    try:
        yield
    except Exception as error:
        if isinstance(error, ts.TropsolveError) or variant.name in VARIANTS:
            raise
        cause = f"{type(error).__name__}: {error}"
        raise ts.InputError(
            f"the variant {variant.name} failed with {cause}; check what its functions return"
        ) from error
