"""The experiments behind docs/stickel-study.md. An interrupted run resumes."""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path

from benchmarks.report import machine
from tropsolve.runtime.figures import COLOURS, new_figure, save_figure
from tropsolve.stickel import VARIANTS, Parameters, Summary, run_experiment

HUGE = 10**10
SECONDS = 10  # for each attack
PATIENT_SECONDS = 60
GUESSABLE = 0.9  # a key with this share of guessable entries protects nothing
# Sparse matrices and polynomials, since over T alone dense ones give a constant key.
SPARSE = {"epsilon": 0.8, "gaps": 0.5, "with_w": True}
MODULI = {"T alone": 0, "±3": 3, "±10¹⁰": HUGE}
COUNTING = ("supertropical", "N4", "N16", "N61")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    for cells in (header, ["---"] * len(header), *rows):
        yield "| " + " | ".join(map(str, cells)) + " |"
    yield ""


def run(
    settings: list[Parameters], folder: Path, trials: int, method: str = "any-solution", seconds: int = SECONDS
) -> list[Summary]:
    """One trial at a time, so that the times are comparable."""
    place = folder / f"{method}-{seconds}"
    return run_experiment(settings, place, trials=trials, method=method, timeout=seconds, chart=False, workers=1)


def _outcome(summary: Summary) -> tuple[str, ...]:
    assert not summary.wrong, summary
    times = (f"{seconds:.2f}" for seconds in (summary.median_seconds, summary.max_seconds))
    return f"{summary.recovered} of {summary.trials}", *times, f"{summary.guessable:.0%}"


OUTCOME = ("recovered", "median s", "longest s", "guessable")


def variants(folder: Path) -> Iterator[str]:
    settings = {name: Parameters.of(name) for name in VARIANTS}
    settings["a ring of five, supertropical"] = Parameters("supertropical", parties=5)
    summaries = run(list(settings.values()), folder, 100, seconds=PATIENT_SECONDS)
    rows = ((name, s.methods, *_outcome(s)) for name, s in zip(settings, summaries, strict=True))
    return table(("variant", "method", *OUTCOME), rows)


def defaults(folder: Path) -> Iterator[str]:
    names = ("maxplus", "symmetrized", "supertropical", "N61", "F7")
    summaries = run([Parameters(name) for name in names], folder, 100)
    return table(("semiring", *OUTCOME), ((name, *_outcome(s)) for name, s in zip(names, summaries, strict=True)))


def layers(folder: Path) -> Iterator[str]:
    """With all moduli 0, T ⋉ Z is T."""
    rows = []
    for name, (moduli, reach) in product(("maxplus", "symmetrized", *COUNTING, "F7"), MODULI.items()):
        bounds = -reach, reach
        spread = 0.15 if name == "F7" else 0  # of the entries that are not ε, most then have another residue than 1
        (summary,) = run([Parameters(name, 10, 10, bounds, bounds, ghost=spread, **SPARSE)], folder, 100)
        rows.append((name, moduli, *_outcome(summary), summary.searched, summary.certain or ""))
    return table(("semiring", "moduli", *OUTCOME, "searched", "certain at a time-out"), rows)


def _suspects(semiring: str) -> Iterator[Parameters]:
    """Many ties, at densities on both sides of that at which the key turns constant."""
    for (size, degree), reach, density in product(((6, 20), (12, 12), (20, 20)), (0, 1), (1.2, 2, 3)):
        bounds, epsilon = (-reach, reach), round(1 - density / size, 3)
        yield Parameters(semiring, size, degree, bounds, bounds, epsilon=epsilon, gaps=0.6, with_w=True)
    for size, terms in ((16, 2), (16, 3), (16, 4), (16, 6), (24, 3), (24, 5), (24, 7)):
        yield Parameters.of("cyclic-shift", semiring=semiring, size=size, marks=size**2 // 16, terms=terms)


def _scaled(setting: Parameters, factor: int) -> Parameters:
    """Larger, with as many entries in each row, or as large a share of marks."""
    size = factor * setting.size
    if options := dict(setting.options):
        return replace(setting, size=size, options=options | {"marks": factor**2 * options["marks"]})
    return replace(
        setting, size=size, degree=factor * setting.degree, epsilon=round(1 - (1 - setting.epsilon) / factor, 3)
    )


def _described(setting: Parameters) -> str:
    own = [f"{name} {value}" for name, value in setting.options]
    usual = [f"degree {setting.degree}", f"moduli ±{setting.entries[1]}", f"ε {setting.epsilon:.0%}"]
    return ", ".join([str(setting.variant), f"size {setting.size}", *(own or usual)])


def hunt(folder: Path) -> Iterator[str]:
    results = {name: run(list(_suspects(name)), folder, 3) for name in COUNTING}
    _draw(results, folder / "stickel-study.png")
    rows, hardest = [], []
    for name, summaries in results.items():
        hidden = [summary for summary in summaries if summary.guessable < GUESSABLE]
        worst = max(hidden, key=lambda summary: (summary.timeouts, summary.max_seconds, summary.median_seconds))
        hardest += [
            worst.parameters,
            _scaled(worst.parameters, 2),
            *(each.parameters for each in hidden if each.timeouts),
        ]
        late = [sum(summary.timeouts for summary in group) for group in (summaries, hidden)]
        rows.append((name, len(summaries), late[0], len(hidden), late[1], f"{worst.max_seconds:.2f}"))
    yield from table(("semiring", "settings", "time-outs", "not guessable", "their time-outs", "longest s"), rows)
    again = run(hardest, folder, 5, seconds=PATIENT_SECONDS)
    rows = [(s.parameters.semiring, _described(s.parameters), *_outcome(s), s.certain or "") for s in again]
    yield from table(("semiring", "setting", *OUTCOME, "certain at a time-out"), rows)


def _draw(results: dict[str, list[Summary]], path: Path) -> None:
    figure = new_figure(7.5, 4.4)
    axes = figure.subplots()
    for (name, summaries), colour, marker in zip(results.items(), COLOURS, "osD^", strict=False):
        shares = [100 * summary.guessable for summary in summaries]
        axes.plot(shares, [summary.max_seconds for summary in summaries], marker, color=colour, label=name, alpha=0.8)
    axes.axhline(SECONDS, color="grey", linestyle=":", label="time limit")
    axes.set(xlabel="entries of the key that a guess gets right, %", ylabel="longest attack, s", yscale="log")
    figure.legend(loc="outside lower center", ncols=5, frameon=False)
    save_figure(figure, path)


def kotov_ushakov(folder: Path) -> Iterator[str]:
    ranges = [((-HUGE, HUGE), (-1000, 1000)), ((-HUGE, HUGE), (-HUGE, HUGE)), ((0, HUGE), (0, HUGE))]
    settings = [Parameters(entries=entries, coefficients=coefficients) for entries, coefficients in ranges]
    results = zip(
        ranges,
        *(run(settings, folder, 1000, name, PATIENT_SECONDS) for name in ("shortcut", "kotov-ushakov")),
        strict=True,
    )
    rows = (
        (*(f"{low:.0e} to {high:.0e}" for low, high in pair), *(f"{s.recovered / s.trials:.1%}" for s in both))
        for pair, *both in results
    )
    return table(("entries", "coefficients", "shortcut", "general method"), rows)


PARTS = {part.__name__: part for part in (variants, defaults, layers, hunt, kotov_ushakov)}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.stickel_study", description=__doc__)
    parser.add_argument("--output", type=Path, default=Path("benchmarks/results"), help="a folder for the journals")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS, help="the tables to make")
    given = parser.parse_args()
    print(f"Machine: {machine()}.\n")
    for name in given.only:
        print(*PARTS[name](given.output), sep="\n", flush=True)


if __name__ == "__main__":
    main()
