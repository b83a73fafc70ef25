"""A ⊗ x ∇ b in signed unknowns, and A ⊗ x ⊨ b in tangible ones. `docs/theory.md` has the proofs.

Both relations say that each term of a row is cancelled by one that is at least as large. `table.py` states a system in
those words, `deciding.py` finds one solution or the rows that forbid any, and `partition.py` finds all.
"""
