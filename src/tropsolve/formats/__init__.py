"""Readers, writers and pictures."""
