"""The chart of an experiment: the keys recovered, the time and the search steps, in three panels."""

from __future__ import annotations

from dataclasses import fields
from pathlib import Path
from typing import Any, NamedTuple

from tropsolve import api as ts
from tropsolve.runtime.figures import COLOURS, new_figure, save_figure
from tropsolve.stickel.parameters import Parameters
from tropsolve.stickel.summary import Summary
from tropsolve.stickel.transcript import name_of

GROUP_WIDTH = 0.8  # the groups of bars stand 1 apart


class _Bar(NamedTuple):
    """Where and how one setting is drawn, which is the same in every panel."""

    place: float
    width: float
    colour: str
    semiring: str


def write_chart(summaries: list[Summary], method: str, path: Path) -> None:
    """Draw and save the chart, with a colour for each semiring and a group of bars for each choice of the rest."""
    labels = _group_labels(summaries)
    groups = list(dict.fromkeys(labels))
    bars = _lay_out(summaries, [groups.index(label) for label in labels])

    inches = 1.1 * len(groups) + 2
    figure = new_figure(width=min(20, max(6.5, inches)), height=7.5)
    rate, duration, effort = figure.subplots(3, 1, sharex=True)
    for summary, bar in zip(summaries, bars, strict=True):
        _draw_outcomes(rate, bar, summary)
        _draw_median_and_maximum(duration, bar, summary.median_seconds, summary.max_seconds)
        _draw_median_and_maximum(effort, bar, summary.median_search_steps, summary.max_search_steps)

    rate.set(ylabel="keys recovered, %", ylim=(0, 105))
    duration.set(ylabel="seconds", yscale="log")
    most_steps = max(summary.max_search_steps for summary in summaries)
    effort.set_yscale("symlog", linthresh=10)
    effort.set(ylabel="search steps", ylim=(0, 10 * max(1, most_steps)))
    effort.set_xticks(range(len(groups)), groups, fontsize=8)

    handles, names = rate.get_legend_handles_labels()
    legend = dict(zip(names, handles, strict=True))  # each name once
    figure.legend(legend.values(), legend, loc="outside lower center", ncols=3, frameon=False)
    figure.suptitle(f"{method}, {summaries[0].trials} trials each: bars are medians, dashes are maxima", fontsize=11)
    save_figure(figure, path)


def _lay_out(summaries: list[Summary], group_numbers: list[int]) -> list[_Bar]:
    """The bar of each setting. A semiring has the same slot in every group."""
    names = [ts.get_semiring(summary.parameters.semiring).name for summary in summaries]
    slots = list(dict.fromkeys(names))
    width = GROUP_WIDTH / len(slots)
    bars = []
    for name, group in zip(names, group_numbers, strict=True):
        slot = slots.index(name)
        left_edge = group - GROUP_WIDTH / 2
        place = left_edge + (slot + 0.5) * width
        bars.append(_Bar(place, width, COLOURS[slot % len(COLOURS)], name))
    return bars


def _draw_outcomes(axes: Any, bar: _Bar, summary: Summary) -> None:
    recovered = 100 * summary.recovered / summary.trials
    axes.bar(bar.place, recovered, bar.width, color=bar.colour, label=bar.semiring)
    if summary.guessable is not None:
        axes.plot(bar.place, 100 * summary.guessable, "o", color="black", mfc="white", label="entries guessable, %")
    if summary.timeouts:
        cut_off = 100 * summary.timeouts / summary.trials
        hatched = {"fill": False, "hatch": "///", "edgecolor": "grey"}
        axes.bar(bar.place, cut_off, bar.width, bottom=recovered, label="out of time", **hatched)


def _draw_median_and_maximum(axes: Any, bar: _Bar, median: float, maximum: float) -> None:
    axes.bar(bar.place, median, bar.width, color=bar.colour)
    axes.plot(bar.place, maximum, "_", color="black", markersize=7)


def _group_labels(summaries: list[Summary]) -> list[str]:
    """The label of each setting's group, with a line for each parameter that varies, other than the semiring."""
    settings = [_as_shown(summary.parameters) for summary in summaries]
    varied = []
    for field in fields(Parameters):
        values = {str(setting[field.name]) for setting in settings}
        if field.name != "semiring" and len(values) > 1:
            varied.append(field.name)
    shown = sorted(varied, key=lambda name: name != "variant") or ["size", "degree"]
    # Variants differ in many defaults, which their names may stand for.
    identities = {(setting["variant"], str(setting["semiring"])) for setting in settings}
    if "variant" in varied and len(identities) == len(settings):
        shown = ["variant"]

    return ["\n".join(_label_line(name, setting[name]) for name in shown) for setting in settings]


def _label_line(name: str, value: Any) -> str:
    return str(value) if name in ("variant", "options") else f"{name} {_brief(value)}"


def _as_shown(parameters: Parameters) -> dict[str, Any]:
    options = "\n".join(f"{name} {value}" for name, value in parameters.options)
    return vars(parameters) | {"variant": name_of(parameters.variant), "options": options}


def _brief(value: Any) -> str:
    """A parameter's value, which may be a range, in a few characters."""
    if not isinstance(value, tuple | list):
        return str(value)
    low, high = value
    if low == -high:
        return f"±{_brief_bound(high)}"
    return f"{_brief_bound(low)}..{_brief_bound(high)}"


def _brief_bound(bound: int) -> str:
    if 10**4 < abs(bound) < 10**300:  # long, but within the range of a float
        return f"{bound:.0e}".replace("+0", "").replace("+", "")
    return str(bound)
