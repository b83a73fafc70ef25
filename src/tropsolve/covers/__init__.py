"""Finding, listing and counting minimal hitting sets and exact covers. Nothing here depends on a semiring."""
