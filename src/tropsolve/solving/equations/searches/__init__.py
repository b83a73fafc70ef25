"""The searches over a pattern: one protocol, a fast way for the three known kinds of T, and a way for any T."""
