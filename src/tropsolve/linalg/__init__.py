"""Determinants, Cramer's rule, the star, the eigenproblem and two-sided systems."""
