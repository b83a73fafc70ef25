"""The immutable array, its exact moduli, and products."""
