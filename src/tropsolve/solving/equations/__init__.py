"""A ⊗ x = b over a layered semiring, as Alhussaini and Sergeev solve it."""
