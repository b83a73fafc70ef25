"""A Stickel variant of one's own: the secrets are polynomials in every third power of one public matrix C."""

from tropsolve.stickel import Variant


def public(draw):
    return {"C": draw.entries(draw.size, draw.size), "W": draw.entries(draw.size, draw.size)}


def secret(draw, seen, side):
    return draw.coefficients(seen.degree + 1)


def generators(seen, side):
    stride = seen.extra["C"] ** seen.options["stride"]
    return [stride**k for k in range(seen.degree + 1)]


STRIDED = Variant("strided", public, secret, generators, defaults={"size": 5, "degree": 4}, options={"stride": 3})
