"""What the compiled writers of listings have in common."""

NEWLINE = ord("\n")
MOST_BYTES_AT_ONCE = 2**20
UNKNOWNS_PER_STEP = 4  # what plain Python writes in the time of one interpreted step
