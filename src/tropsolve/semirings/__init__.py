"""The semirings: their layers, the exact numbers of their moduli, and their elements as text."""
