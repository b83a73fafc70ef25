"""Covering problems as clauses, and the questions about them that a SAT solver answers best."""
