"""The limits on the size of an exchange, an attack and an experiment. Each is checked before any work is done."""

from __future__ import annotations

from tropsolve.runtime.sizes import check_size, digits_in

LARGEST_SIZE = 5_000
LARGEST_DEGREE = 1_000_000
MOST_TERMS = 10**12  # in the matrix products of one polynomial
MOST_SYSTEM_ENTRIES = 250_000_000
LARGEST_COVER_DEGREE = 150  # Kotov and Ushakov's method keeps a table of (degree + 1)⁴ clashes
LARGEST_CIRCULANT = 800
MOST_PARTIES = 200
LARGEST_DENOMINATOR = 300  # of a Jones exponent
LARGEST_LINDE_SIZE = 60  # its method keeps size⁴ numbers
MOST_EXPONENT_BITS = 10_000
MOST_SETTINGS = 100_000
MOST_TRIALS = 5_000_000
MOST_JOURNAL_DIGITS = 4_299  # Python's JSON takes 4,300, and `digits_in` may be one short


def check_exchange(size: int, degree: int) -> None:
    check_size(size, LARGEST_SIZE, "the size", "choose smaller matrices")
    check_size(degree, LARGEST_DEGREE, "the degree", "choose a lower one")
    check_size(size**3 * degree, MOST_TERMS, "size³ × degree", "lower one of them")


def check_parties(count: int) -> None:
    check_size(count, MOST_PARTIES, "the number of parties", "each sends a message for each of the others")


def check_attack(size: int, degree: int) -> None:
    entries = size**2 * (degree + 1) ** 2
    what = "the number of entries in the attack's system, size² × (degree + 1)²,"
    check_size(entries, MOST_SYSTEM_ENTRIES, what, "give a lower degree")


def check_family_attack(size: int, pairs: int) -> None:
    what = "the number of entries in the attack's system, size² × the pairs of generators,"
    check_size(size**2 * pairs, MOST_SYSTEM_ENTRIES, what, "give fewer generators")


def check_cover_degree(degree: int) -> None:
    check_size(degree, LARGEST_COVER_DEGREE, "the degree for Kotov and Ushakov's method", "use any-solution")


def check_settings(count: int) -> None:
    check_size(count, MOST_SETTINGS, "the number of settings", "list fewer values")


def check_trials(trials: int, settings: int) -> None:
    check_size(trials * settings, MOST_TRIALS, "the number of trials over all settings", "ask for fewer")


def check_journal_number(number: int, name: str) -> None:
    check_size(digits_in(number), MOST_JOURNAL_DIGITS, f"the number of digits of {name}", "a journal holds no more")
