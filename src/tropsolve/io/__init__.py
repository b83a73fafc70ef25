"""Our own formats: the writers, listings and checkpoints, and the notation that they share with the readers."""
