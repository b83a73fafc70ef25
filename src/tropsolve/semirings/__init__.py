"""Layers and their tables, and elements as text."""
