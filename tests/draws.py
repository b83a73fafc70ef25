"""How many random cases a property test draws. Every parameter of a test runs, however few its draws."""

from functools import cache

QUICK_SHARE = 4  # a quick run takes the first quarter of the draws
is_thorough = False  # set by --thorough


def draws(full):
    """The number of cases to draw, of the `full` number that --thorough takes."""
    return full if is_thorough else -(-full // QUICK_SHARE)


@cache
def is_used_by(path):
    """Whether the file calls `draws`. Only test files may, so that this finds every test that --thorough changes."""
    return "draws(" in path.read_text("utf-8")
