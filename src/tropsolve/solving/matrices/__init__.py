"""Equations whose unknown is a matrix, each solved as one or more systems."""
