"""Minimal hitting sets and exact covers: finding one, listing and counting. Knows no semiring."""
