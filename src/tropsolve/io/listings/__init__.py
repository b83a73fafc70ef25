"""Minimal solutions as lines of a file, with the checkpoints from which a listing is resumed."""
