"""Timed event graphs and their cycle times, in memory linear in the number of arcs.

In `Arcs`, an arc goes from a node to one that it depends on, as the entry A[i, j] goes from i to j in x = A ⊗ x. That
is the reverse of the arc in the `Network`.
"""
