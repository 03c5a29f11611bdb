"""The charts that judge a rule set: catches against false alarms, and probabilities against what happened."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle, pairwise

import numpy as np
from matplotlib.ticker import MaxNLocator, PercentFormatter

from tsunamiwarn.analysis.evaluation.estimates import Estimate, share
from tsunamiwarn.analysis.evaluation.report.canvas import GREY, SERIES, literal, sheet, to_png
from tsunamiwarn.analysis.evaluation.report.model import Cell, Column, Picture, Table

_BIN_EDGES = (0.0, 0.01, 0.05, 0.1, 0.2, 0.35, 0.5, 0.7, 1.0)


@dataclass(frozen=True, slots=True)
class Score:
    label: str
    false_alarms: int
    caught: int


def trade_off(
    caption: str, due: int, by_level: Mapping[str, Sequence[Score]], curves: Mapping[str, Sequence[Score]]
) -> Picture:
    """`by_level` has each rule set's points. A curve whose points have labels is a sweep."""
    figure, (axes,) = sheet(width_in=8.5)
    for (name, scores), colour, rise in zip(by_level.items(), cycle(SERIES), cycle((6, -12))):
        points = [(each.false_alarms, each.caught) for each in scores]
        axes.plot(*zip(*points, strict=True), "o", color=colour, markersize=8, alpha=0.85, label=literal(name))
        for point, label in _labels(scores).items():
            axes.annotate(label, point, (6, rise), textcoords="offset points", color=colour, fontsize=9)
    widest = max(each.false_alarms for scores in by_level.values() for each in scores)
    for name, scores in curves.items():
        points, labels = [(each.false_alarms, each.caught) for each in scores], _labels(scores)
        style, colour = (".--", "black") if labels else ("-", GREY)
        axes.plot(*np.reshape(points, (-1, 2)).T, style, color=colour, linewidth=1, label=literal(name))
        for point, label in labels.items():
            axes.annotate(label, point, (-4, 7), textcoords="offset points", fontsize=8, ha="right")
            widest = max(widest, int(point[0] / 1.5))
    axes.axhline(due, color=GREY, linestyle=":", linewidth=1)
    right = 1.7 * widest + 2
    axes.set(xlim=(-0.04 * right, right), ylim=(-0.05 * due - 0.1, 1.12 * due + 0.3))
    axes.set(xlabel="False alarms", ylabel=f"Caught, of {due}")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(loc="lower right", fontsize=9)
    return Picture("Trade-off", caption, to_png(figure))


def _labels(scores: Sequence[Score]) -> dict[tuple[int, int], str]:
    """Points that coincide share one label."""
    together: dict[tuple[int, int], list[str]] = {}
    for each in (each for each in scores if each.label):
        together.setdefault((each.false_alarms, each.caught), []).append(each.label)
    return {point: " to ".join(dict.fromkeys((own[0], own[-1]))) for point, own in together.items()}


Forecasts = Sequence[tuple[float, bool]]
"""Each probability, and whether the thing happened."""


def reliability(caption: str, panels: Mapping[str, Mapping[str, Forecasts]]) -> list[Picture | Table]:
    """A panel for each thing forecast, with a line for each rule set."""
    figure, all_axes = sheet(len(panels), 3.9, 4.0, across=3)
    rows: list[list[Cell]] = []
    for axes, (title, series) in zip(all_axes, panels.items(), strict=True):
        axes.plot([0, 1], [0, 1], ":", color=GREY)
        for (name, forecasts), colour in zip(series.items(), cycle(SERIES)):
            if not (bins := _bins(forecasts)):
                continue
            rows += [[title, name, *each] for each in bins]
            said, seen = [each[2] for each in bins], [each[3] for each in bins]
            errors = np.maximum([(each.value - each.low, each.high - each.value) for each in seen], 0).T
            axes.errorbar(said, [each.value for each in seen], errors, fmt="o-", color=colour, label=literal(name))
            axes.legend(loc="upper left", fontsize=9)
        axes.set(title=title, xlabel="Probability given", ylabel="Share that came true", aspect=1)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(PercentFormatter(1))
    columns = [Column("forecast", "Forecast"), Column("rule_set", "Rule set"), Column("bin", "Probability")]
    columns += [Column("forecasts", "Forecasts", "d"), Column("mean_probability", "Mean given", ".1%")]
    columns += [Column("came_true", "Came true", ".1%", with_interval=True)]
    table = Table("reliability", "Reliability in figures", "The points of the diagram.", columns, rows)
    return [Picture("Reliability", caption, to_png(figure)), table]


def _bins(forecasts: Forecasts) -> list[tuple[str, int, float, Estimate]]:
    said, happened = np.reshape(forecasts, (-1, 2)).T
    index, bins = np.digitize(said, _BIN_EDGES[1:-1]), []
    for number, (low, high) in enumerate(pairwise(_BIN_EDGES)):
        own = index == number
        if seen := share(int(happened[own].sum()), int(own.sum())):
            bins.append((f"{low:.0%} to {high:.0%}", int(own.sum()), float(said[own].mean()), seen))
    return bins
