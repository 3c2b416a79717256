"""The figures that ``python -m benchmarks.query_counts`` writes, laid out from the plots."""

from __future__ import annotations

from dataclasses import replace
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from _gas_base.files import new_figure
from benchmarks._queries.counts import QueryCounts
from benchmarks._queries.main_job import HEADLINES
from benchmarks._queries.plots import plot_convergence, plot_distribution
from benchmarks._queries.scaling import plot_scaling
from benchmarks._queries.series import predicted_share, series_of
from benchmarks._report import literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_COLUMNS = 3


def scaling(counts: list[QueryCounts]) -> Figure:
    """Give each kind of problem a panel; one of the user's alone gets a closer look."""
    panels: dict[str, list[QueryCounts]] = {}
    for one in counts:
        title = next((t for t in HEADLINES if one.problem in HEADLINES[t]), None)
        short = replace(one, problem=HEADLINES[title][one.problem]) if title else one
        panels.setdefault(title or one.problem.partition(" ")[0], []).append(short)
    if len(panels) == 1 and not panels.keys() & HEADLINES.keys():
        return _closer_look(counts)
    figure, places = _grid(len(panels), 5.8, 4.6)
    for axes, (title, points) in zip(places, panels.items(), strict=True):
        plot_scaling(points, axes).set(title=literal(title), ylabel="mean steps")
        if title in HEADLINES and len({(one.schedule, one.variant) for one in points}) == 1:
            _name_in_place(axes)
    figure.suptitle("Steps to find the optimum and stop: fewer is better", fontweight="bold")
    figure.supxlabel(
        "A step is one query of Grover adaptive search (GAS), one classical evaluation, or one "
        "decoder node.\nThese are counts from simulated searches, not times.",
        fontsize=9,
    )
    return figure


def _name_in_place(axes: Axes) -> None:
    """Write each line's name at its end, and leave the legend to the other marks."""
    for line in axes.lines:
        if len(points := np.asarray(line.get_xydata())):
            name = axes.annotate(
                str(line.get_label()), points[-1], (7, 0), textcoords="offset points"
            )
            name.set(color=line.get_color(), verticalalignment="center", fontweight="bold")
    low, high = axes.get_xlim()
    axes.set_xlim(low, high * (high / low) ** 0.42)
    marks = [mark for mark in axes.collections if not str(mark.get_label()).startswith("_")]
    axes.legend(handles=marks, fontsize=8, loc="upper left").set_visible(bool(marks))


def _closer_look(counts: list[QueryCounts]) -> Figure:
    figure, (optimum, stop, measurements) = _grid(3, 4.8, 4.4)
    # On the scale of exhaustive search, schedules could hardly be told apart.
    classical = len({one.schedule for one in counts}) == 1
    plot_scaling(counts, optimum, until="optimum", classical=classical)
    plot_scaling(counts, stop, classical=classical)
    plot_scaling(counts, measurements, cost="measurements")
    optimum.set_title("Until the optimum is first seen")
    stop.set_title("Until the search stops")
    measurements.set_title("Measurements")
    figure.suptitle(literal("; ".join(dict.fromkeys(one.problem for one in counts))))
    return figure


def distribution(counts: list[QueryCounts]) -> Figure:
    figure = new_figure(11, 8)
    kinds = product(("queries", "measurements"), ("optimum", "stop"))
    for axes, (cost, until) in zip(figure.subplots(2, 2).flat, kinds, strict=True):
        plot_distribution(_largest(counts), axes, cost=cost, until=until)  # type: ignore[arg-type]
        axes.legend().remove()
    figure.legend(
        *axes.get_legend_handles_labels(), loc="outside lower center", ncols=3, fontsize=9
    )
    return figure


def convergence(counts: list[QueryCounts]) -> Figure:
    problems: dict[str, list[QueryCounts]] = {}
    for one in _largest(counts):
        problems.setdefault(f"{one.problem}, size {one.size}", []).append(one)
    figure, places = _grid(len(problems), 4.4, 3.2)
    for axes, (title, points) in zip(places, problems.items(), strict=True):
        plot_convergence(points, axes).set_title(literal(title), fontsize=10)
    return figure


def _largest(counts: list[QueryCounts]) -> list[QueryCounts]:
    """Return each line's largest size, among those that were counted whole if there are any."""
    return [
        max(points, key=lambda one: (not predicted_share(one), one.size))
        for points in series_of(counts).values()
    ]


def _grid(panels: int, width: float, height: float) -> tuple[Figure, list[Axes]]:
    columns = min(_COLUMNS, panels)
    rows = -(-panels // columns)
    figure = new_figure(max(7, width * columns), 0.5 + height * rows)
    return figure, [figure.add_subplot(rows, columns, place + 1) for place in range(panels)]


FIGURES = {".png": scaling, "-cdf.png": distribution, "-convergence.png": convergence}
