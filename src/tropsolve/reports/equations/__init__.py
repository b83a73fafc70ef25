"""The presenter of equations over a layered semiring."""
