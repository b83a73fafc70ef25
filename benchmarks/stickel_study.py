"""The experiments behind docs/stickel-study.md. An interrupted run resumes."""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from pathlib import Path

from benchmarks.report import machine
from tropsolve.runtime.figures import COLOURS, new_figure, save_figure
from tropsolve.stickel import Parameters, Summary, run_experiment

LAYERED = ("maxplus", "symmetrized", "supertropical")
HUGE = 10**10
SWEEPS = {
    "size": (5, 10, 20, 40),
    "degree": (5, 10, 20, 40, 80),
    "moduli up to": (HUGE, 1000, 100, 10, 3, 1),
}


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    for cells in (header, ["---"] * len(header), *rows):
        yield "| " + " | ".join(map(str, cells)) + " |"
    yield ""


def run(settings: list[Parameters], folder: Path, trials: int, method: str = "any-solution") -> list[Summary]:
    """One trial at a time, so that the times are comparable."""
    return run_experiment(settings, folder / method, trials=trials, method=method, chart=False, workers=1)


def defaults(folder: Path) -> Iterator[str]:
    summaries = run([Parameters(name) for name in ("minplus", *LAYERED)], folder, 1000)
    rows = ((s.parameters.semiring, f"{s.recovered} of {s.trials}", s.searched) for s in summaries)
    return table(("semiring", "keys recovered", "needed a search"), rows)


def kotov_ushakov(folder: Path) -> Iterator[str]:
    ranges = [((-HUGE, HUGE), (-1000, 1000)), ((-HUGE, HUGE), (-HUGE, HUGE)), ((0, HUGE), (0, HUGE))]
    settings = [Parameters(entries=entries, coefficients=coefficients) for entries, coefficients in ranges]
    results = zip(ranges, *(run(settings, folder, 1000, name) for name in ("shortcut", "kotov-ushakov")), strict=True)
    rows = (
        (*(f"{low:.0e} to {high:.0e}" for low, high in pair), *(f"{s.recovered / s.trials:.1%}" for s in both))
        for pair, *both in results
    )
    return table(("entries", "coefficients", "shortcut", "general method"), rows)


def _varied(semiring: str, sweep: str, value: int) -> Parameters:
    if sweep in ("size", "degree"):
        return Parameters(semiring, **{sweep: value})
    return Parameters(semiring, entries=(-value, value), coefficients=(-min(value, 1000), min(value, 1000)))


def growth(folder: Path) -> Iterator[str]:
    # In short rounds, so that a noisy spell of the machine falls on all settings alike.
    for trials in range(4, 101, 4):
        results = {
            (sweep, value): run([_varied(name, sweep, value) for name in LAYERED], folder / "growth", trials)
            for sweep, values in SWEEPS.items()
            for value in values
        }
    _draw(results, folder / "stickel-study.png")
    header = ("varied", "max-plus ms", "symmetrized", "supertropical", "searched", "most steps", "balanced", "ghost")
    rows = (
        (
            f"{sweep} {value:,}",
            f"{1000 * plain.median_seconds:.1f}",
            *(f"{s.median_seconds / plain.median_seconds:.1f}×" for s in (signed, ghostly)),
            ghostly.searched,
            f"{ghostly.max_search_steps:,}",
            *(f"{s.ghost_share:.0%}" for s in (signed, ghostly)),
        )
        for (sweep, value), (plain, signed, ghostly) in results.items()
    )
    yield from table(header, rows)
    yield from _totals(list({s.parameters: s for summaries in results.values() for s in summaries}.values()))


def _draw(results: dict[tuple[str, int], list[Summary]], path: Path) -> None:
    figure = new_figure(10, 5.6)
    grid = figure.subplots(2, len(SWEEPS), sharex="col", sharey="row")
    for (times, shares), (sweep, values) in zip(grid.T, SWEEPS.items(), strict=True):
        for index, name in enumerate(LAYERED):
            line, style = [results[sweep, value][index] for value in values], {"color": COLOURS[index], "marker": "o"}
            times.plot([1000 * s.median_seconds for s in line], label=name, **style)
            shares.plot([100 * s.ghost_share for s in line], **style)
        shares.set_xticks(range(len(values)), ["10¹⁰" if value == HUGE else str(value) for value in values])
        shares.set_xlabel(sweep)
    grid[0, 0].set(yscale="log", ylabel="median ms to recover the key")
    grid[1, 0].set(ylabel="balanced or ghost entries\nin the key, %", ylim=(-4, 104))
    grid[0, 0].legend(frameon=False)
    save_figure(figure, path)


def hunt(folder: Path) -> Iterator[str]:
    shapes = [*product((2, 3, 5, 10, 20), (3, 10, 30)), *product((2, 3, 5, 10), (100,))]
    reaches = ((1, 1), (10, 1), (10, 10), (100, 100), (10**4, 10), (HUGE, 1000), (HUGE, HUGE))
    settings = [
        Parameters("supertropical", size, degree, (-e, e), (-c, c), epsilon=epsilon, with_w=with_w)
        for (size, degree), (e, c), epsilon, with_w in product(shapes, reaches, (0, 0.5, 0.8), (False, True))
    ]
    summaries = run(settings, folder, 10)
    bands = {"under 25%": (0, 0.25), "25% to 50%": (0.25, 0.5), "50% to 90%": (0.5, 0.9), "90% or more": (0.9, 2)}
    groups = {name: [s for s in summaries if low <= s.ghost_share < high] for name, (low, high) in bands.items()}
    rows = (
        (
            name,
            len(group),
            f"{sum(s.searched for s in group) / sum(s.trials for s in group):.0%}",
            f"{max(s.max_search_steps for s in group):,}",
            f"{max(s.max_conflicts for s in group):,}",
            f"{max(s.max_seconds for s in group):.2f}",
        )
        for name, group in groups.items()
        if group
    )
    yield from table(("ghosts in the key", "settings", "searched", "most steps", "most conflicts", "longest, s"), rows)
    yield from _totals(summaries)


def _totals(summaries: list[Summary]) -> Iterator[str]:
    names = ("trials", "recovered", "wrong", "failed", "timeouts")
    yield ", ".join(f"{name}: {sum(getattr(s, name) for s in summaries):,}" for name in names) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.stickel_study", description=__doc__)
    parser.add_argument("--output", type=Path, default=Path("benchmarks/results"), help="a folder for the journals")
    folder = parser.parse_args().output
    print(f"Machine: {machine()}.\n")
    for part in (defaults, kotov_ushakov, growth, hunt):
        print(*part(folder), sep="\n", flush=True)


if __name__ == "__main__":
    main()
