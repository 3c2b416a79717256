"""Mean cost against the size of the space."""

from __future__ import annotations

from collections.abc import Callable
from itertools import cycle
from statistics import fmean
from typing import TYPE_CHECKING, Literal

import numpy as np

from benchmarks._axes import axes_or_new, literal
from benchmarks._queries.counts import QueryCounts
from benchmarks._queries.series import (
    Cost,
    Data,
    Until,
    check_cost,
    checked_counts,
    costs_of,
    predicted_share,
    series_of,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARKERS = "os^Dv<>p"
_DASHES = ("--", ":", "-.")
# In square points. Derived: Matplotlib's usual marker, which covers the lines' smaller ones.
_HOLLOW_AREA = 36
# A slope is fitted only to at least this many sizes of space. Arbitrary.
_MIN_FITTED_SIZES = 4
# Spaces that span less than this factor get ticks at powers of 2, not of 10. Arbitrary.
_DECIMAL_TICKS_SPAN = 30


def plot_scaling(
    counts: Data,
    axes: Axes | None = None,
    *,
    cost: Literal["queries", "measurements"] = "queries",
    until: Literal["stop", "optimum"] = "stop",
    classical: bool = True,
) -> Axes:
    """Draw mean cost against exhaustive search's candidates, on log axes, and return the axes.

    Each problem and schedule has a line. A hollow point includes predicted queries, or leaves out
    the measurements that go with them. A line's slope is given if it has four or more sizes of
    space, and, until the optimum, the same number of optima at each.

    Args:
        counts: From `collect_queries` or `read_queries`.
        axes: Matplotlib axes. By default new ones.
        cost: What to draw.
        until: Count until the search stops, or until it first sees the optimum.
        classical: Draw exhaustive search and the sphere decoder too, beside queries.
    """
    points = checked_counts(counts)
    check_cost(cost, until)
    axes = axes_or_new(axes)
    with_classical = classical and cost == "queries"
    if with_classical:
        _draw_exhaustive(axes, points, until)
    for (name, series), marker in zip(series_of(points).items(), cycle(_MARKERS)):
        _draw_series(axes, series, name=name, marker=marker, cost=cost, until=until)
    if with_classical and any(point.sphere_nodes for point in points):
        spaces, nodes = _line(points, lambda point: point.sphere_nodes)
        axes.plot(spaces, nodes, "x-", color="grey", linewidth=1, label="sphere decoder")
    _explain_hollow_points(axes, points, cost, until)
    unit = "queries or classical steps" if with_classical else cost
    axes.set(xlabel="candidates", ylabel=f"mean {unit}, to the {until}")
    _set_scales(axes, points, cost)
    axes.grid(alpha=0.25)
    axes.legend(fontsize=9, loc="upper left")
    return axes


def _line(
    points: list[QueryCounts], height_of: Callable[[QueryCounts], float | None]
) -> tuple[np.ndarray, np.ndarray]:
    """Return the sizes of space in order, and the mean height of the points at each.

    A height of 0 or None has no place on a log axis, and is left out.
    """
    heights: dict[float, list[float]] = {}
    for point in points:
        height = height_of(point)
        if height:
            heights.setdefault(float(point.exhaustive_evaluations), []).append(height)
    spaces = sorted(heights)
    return np.array(spaces), np.array([fmean(heights[space]) for space in spaces])


def _draw_series(
    axes: Axes, points: list[QueryCounts], *, name: str, marker: str, cost: Cost, until: Until
) -> None:
    def mean_cost(point: QueryCounts) -> float | None:
        costs = costs_of(point, cost, until)
        return fmean(costs) if costs else None

    spaces, means = _line(points, mean_cost)
    label = f"GAS, {name}" if name else "GAS"
    if cost == "queries" and len(spaces) >= _MIN_FITTED_SIZES and _has_a_slope(points, until):
        slope, _ = np.polyfit(np.log(spaces), np.log(means), 1)
        label += f", slope {slope:.2f}"
    (line,) = axes.plot(spaces, means, marker=marker, markersize=5, label=literal(label))
    predicted = [float(point.exhaustive_evaluations) for point in points if predicted_share(point)]
    hollow = np.isin(spaces, predicted)
    if hollow.any():
        axes.scatter(
            spaces[hollow],
            means[hollow],
            s=_HOLLOW_AREA,
            c="white",
            marker=marker,
            edgecolors=line.get_color(),
            zorder=3,
        )


def _has_a_slope(points: list[QueryCounts], until: Until) -> bool:
    """Say whether the searched space varies enough, and nothing else that the cost depends on."""
    if len({point.candidates for point in points}) < _MIN_FITTED_SIZES:
        return False
    return until == "stop" or not _optima_differ(points)


def _optima_differ(points: list[QueryCounts]) -> bool:
    return len({point.optima for point in points}) > 1


def _draw_exhaustive(axes: Axes, points: list[QueryCounts], until: Until) -> None:
    """To the stop it is one line for all. To the optimum, ties give each problem its own."""

    def evaluations(point: QueryCounts) -> float | None:
        return point.exhaustive_evaluations if until == "stop" else point.exhaustive_to_optimum

    by_problem = until == "optimum" and _optima_differ(points)
    lines: dict[str, list[QueryCounts]] = {}
    for point in points:
        lines.setdefault(point.problem if by_problem else "", []).append(point)
    for name, marker, dashes in zip(lines, cycle(_MARKERS), cycle(_DASHES)):
        label = f"exhaustive search, {name}" if len(lines) > 1 else "exhaustive search"
        spaces, heights = _line(lines[name], evaluations)
        style = f"k{marker}{dashes}"
        axes.plot(spaces, heights, style, markersize=2.5, linewidth=1, label=literal(label))


def _explain_hollow_points(axes: Axes, points: list[QueryCounts], cost: Cost, until: Until) -> None:
    """If there are hollow points, give them an entry in the legend."""
    share = max(predicted_share(point, until) for point in points)
    if not share:
        return
    if cost == "queries":
        label = f"up to {share:.1%} of the queries predicted"
    else:
        label = "counted from a list's threshold"
    axes.scatter([], [], s=_HOLLOW_AREA, c="white", edgecolors="black", label=label)


def _set_scales(axes: Axes, points: list[QueryCounts], cost: Cost) -> None:
    if not any(len(np.asarray(line.get_xydata())) for line in axes.lines):
        return  # Matplotlib cannot draw a log axis with nothing on it.
    spaces = [point.exhaustive_evaluations for point in points]
    is_wide = max(spaces) >= _DECIMAL_TICKS_SPAN * min(spaces)
    axes.set_xscale("log", base=10 if is_wide else 2)
    axes.set_yscale("log" if cost == "queries" else "linear")
