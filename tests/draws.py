"""How many random cases a property test draws. Every parameter of a test runs, however few its draws."""

QUICK_SHARE = 4  # a quick run takes the first quarter of the draws
is_thorough = False  # set by --thorough


def draws(full):
    """The number of cases to draw, of the `full` number that --thorough takes."""
    return full if is_thorough else -(-full // QUICK_SHARE)
