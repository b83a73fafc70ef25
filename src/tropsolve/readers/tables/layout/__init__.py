"""From rows of cells to a system, a matrix or a list of arcs, whatever the format of their file."""
