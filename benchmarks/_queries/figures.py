"""The figures that ``python -m benchmarks.query_counts`` writes, laid out from the plots."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from _gas_base.files import new_figure
from benchmarks._axes import literal
from benchmarks._queries.counts import QueryCounts
from benchmarks._queries.main_job import PANELS
from benchmarks._queries.plots import plot_convergence, plot_distribution
from benchmarks._queries.scaling import plot_scaling
from benchmarks._queries.series import predicted_share, series_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# The most panels side by side. Arbitrary.
_MAX_COLUMNS = 3
# In inches. Arbitrary: room for the figure's title over a single panel.
_MIN_WIDTH = 7
# In inches. Arbitrary.
_TITLE_HEIGHT = 0.5
# A log axis is lengthened by this share, for the names at the ends of its lines. Arbitrary.
_ROOM_FOR_NAMES = 0.42


def scaling_figure(counts: list[QueryCounts]) -> Figure:
    """Give each kind of problem a panel; one of the user's alone gets a closer look."""
    panels = _by_panel(counts)
    if len(panels) == 1 and panels.keys().isdisjoint(PANELS):
        return _closer_look(counts)
    figure, all_axes = _grid(len(panels), width=5.8, height=4.6)
    for axes, (title, points) in zip(all_axes, panels.items(), strict=True):
        plot_scaling(points, axes)
        axes.set(title=literal(title), ylabel="mean steps")
        has_one_method = len({(point.schedule, point.variant) for point in points}) == 1
        if title in PANELS and has_one_method:
            _name_lines_in_place(axes)
    figure.suptitle("Steps to find the optimum and stop: fewer is better", fontweight="bold")
    figure.supxlabel(
        "A step is one query of Grover adaptive search (GAS), one classical evaluation, or one "
        "decoder node.\nThese are counts from simulated searches, not times.",
        fontsize=9,
    )
    return figure


def _by_panel(counts: list[QueryCounts]) -> dict[str, list[QueryCounts]]:
    """Return each panel's title -> its points. Those of the main job take their short names."""
    panels: dict[str, list[QueryCounts]] = {}
    for point in counts:
        for title, short_names in PANELS.items():
            if point.problem in short_names:
                renamed = replace(point, problem=short_names[point.problem])
                panels.setdefault(title, []).append(renamed)
                break
        else:
            plugin = point.problem.partition(" ")[0]
            panels.setdefault(plugin, []).append(point)
    return panels


def _name_lines_in_place(axes: Axes) -> None:
    """Write each line's name at its end, and leave the legend to the other marks."""
    for line in axes.lines:
        points = np.asarray(line.get_xydata())
        if len(points):
            axes.annotate(
                str(line.get_label()),
                xy=points[-1],
                xytext=(7, 0),
                textcoords="offset points",
                color=line.get_color(),
                verticalalignment="center",
                fontweight="bold",
            )
    low, high = axes.get_xlim()
    axes.set_xlim(low, high * (high / low) ** _ROOM_FOR_NAMES)
    # Matplotlib gives what has no label one that starts with an underscore.
    marks = [mark for mark in axes.collections if not str(mark.get_label()).startswith("_")]
    legend = axes.legend(handles=marks, fontsize=8, loc="upper left")
    legend.set_visible(bool(marks))


def _closer_look(counts: list[QueryCounts]) -> Figure:
    figure, (optimum, stop, measurements) = _grid(3, width=4.8, height=4.4)
    # On the scale of exhaustive search, schedules could hardly be told apart.
    classical = len({point.schedule for point in counts}) == 1
    plot_scaling(counts, optimum, until="optimum", classical=classical)
    plot_scaling(counts, stop, classical=classical)
    plot_scaling(counts, measurements, cost="measurements")
    optimum.set_title("Until the optimum is first seen")
    stop.set_title("Until the search stops")
    measurements.set_title("Measurements")
    problems = dict.fromkeys(point.problem for point in counts)
    figure.suptitle(literal("; ".join(problems)))
    return figure


def distribution_figure(counts: list[QueryCounts]) -> Figure:
    figure = new_figure(width=11, height=8)
    top, bottom = figure.subplots(2, 2)
    largest = _largest(counts)
    plot_distribution(largest, top[0], cost="queries", until="optimum")
    plot_distribution(largest, top[1], cost="queries", until="stop")
    plot_distribution(largest, bottom[0], cost="measurements", until="optimum")
    plot_distribution(largest, bottom[1], cost="measurements", until="stop")
    # All panels have the same lines, so one legend below serves them all.
    for axes in figure.axes:
        axes.legend().remove()
    handles, labels = bottom[1].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=3, fontsize=9)
    return figure


def convergence_figure(counts: list[QueryCounts]) -> Figure:
    panels: dict[str, list[QueryCounts]] = {}
    for point in _largest(counts):
        panels.setdefault(f"{point.problem}, size {point.size}", []).append(point)
    figure, all_axes = _grid(len(panels), width=4.4, height=3.2)
    for axes, (title, points) in zip(all_axes, panels.items(), strict=True):
        plot_convergence(points, axes)
        axes.set_title(literal(title), fontsize=10)
    return figure


def _largest(counts: list[QueryCounts]) -> list[QueryCounts]:
    """Return each line's largest size, among those with nothing predicted if there are any."""
    largest = []
    for points in series_of(counts).values():
        fully_counted = [point for point in points if not predicted_share(point)]
        largest.append(max(fully_counted or points, key=lambda point: point.size))
    return largest


def _grid(panels: int, *, width: float, height: float) -> tuple[Figure, list[Axes]]:
    """Return a figure and its panels, each of this many inches."""
    columns = min(_MAX_COLUMNS, panels)
    rows = math.ceil(panels / columns)
    figure = new_figure(max(_MIN_WIDTH, width * columns), _TITLE_HEIGHT + height * rows)
    return figure, [figure.add_subplot(rows, columns, place + 1) for place in range(panels)]


FIGURES = {
    ".png": scaling_figure,
    "-cdf.png": distribution_figure,
    "-convergence.png": convergence_figure,
}
"""The ending of each figure's file -> what draws it."""
