"""Runs a search on one thread or on many workers, and lets CaDiCaL drop the subtrees that have no solution."""
