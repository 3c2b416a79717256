"""Mean cost against the size of the space."""

from __future__ import annotations

from collections.abc import Callable
from statistics import fmean
from typing import TYPE_CHECKING, Literal

import numpy as np

from benchmarks._queries.counts import QueryCounts
from benchmarks._queries.series import Data, listed, predicted_share, series_of, values_of
from benchmarks._report import axes_or_new, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARKERS = "os^Dv<>p"
_LEAST_FITTED = 4
_DASHES = ("--", ":", "-.")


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
    counts = listed(counts)

    def mean(one: QueryCounts) -> float:
        return fmean(values_of(one, cost, until) or [0])

    mean(counts[0])
    axes = axes_or_new(axes)
    if classical and cost == "queries":
        _draw_exhaustive(axes, counts, until)
    for number, (name, points) in enumerate(series_of(counts).items()):
        label, marker = ", ".join(filter(None, ["GAS", name])), _MARKERS[number % len(_MARKERS)]
        sizes, means = _line(points, mean)
        if cost == "queries" and len(sizes) >= _LEAST_FITTED and _are_untied(points, until):
            label += f", slope {np.polyfit(np.log(sizes), np.log(means), 1)[0]:.2f}"
        (line,) = axes.plot(sizes, means, marker=marker, markersize=5, label=literal(label))
        hollow = np.isin(
            sizes, [float(p.exhaustive_evaluations) for p in points if predicted_share(p)]
        )
        if hollow.any():
            where = sizes[hollow], means[hollow]
            axes.scatter(*where, 36, "white", marker=marker, edgecolors=line.get_color(), zorder=3)
    if classical and cost == "queries" and any(one.sphere_nodes for one in counts):
        nodes = _line(counts, lambda one: one.sphere_nodes)
        axes.plot(*nodes, "x-", color="grey", linewidth=1, label="sphere decoder")
    if share := max(predicted_share(one, until) for one in counts):
        note = f"up to {share:.1%} of the queries predicted"
        note = note if cost == "queries" else "counted from a list's threshold"
        axes.scatter([], [], 36, "white", edgecolors="black", label=note)
    steps = "queries or classical steps" if classical and cost == "queries" else cost
    axes.set(xlabel="candidates", ylabel=f"mean {steps}, to the {until}")
    if any(len(np.asarray(line.get_xydata())) for line in axes.lines):
        spaces = [one.exhaustive_evaluations for one in counts]
        axes.set_xscale("log", base=10 if max(spaces) >= 30 * min(spaces) else 2)
        axes.set_yscale("log" if cost == "queries" else "linear")
    axes.grid(alpha=0.25)
    axes.legend(fontsize=9, loc="upper left")
    return axes


def _line(points: list[QueryCounts], height: Callable[[QueryCounts], float | None]) -> np.ndarray:
    """Return the sizes in order and their heights. Points at one size are averaged."""
    heights: dict[float, list[float]] = {}
    for one in points:
        if value := height(one):
            heights.setdefault(float(one.exhaustive_evaluations), []).append(value)
    return np.array([(size, fmean(heights[size])) for size in sorted(heights)]).reshape(-1, 2).T


def _are_untied(points: list[QueryCounts], until: str) -> bool:
    spaces, optima = {one.candidates for one in points}, {one.optima for one in points}
    return len(spaces) >= _LEAST_FITTED and (until == "stop" or len(optima) == 1)


def _draw_exhaustive(axes: Axes, counts: list[QueryCounts], until: str) -> None:
    """To the stop it is one line for all. To the optimum, ties give each problem its own."""
    problems: dict[str, list[QueryCounts]] = {}
    apart = until == "optimum" and len({one.optima for one in counts}) > 1
    for one in counts:
        problems.setdefault(one.problem * apart, []).append(one)
    field = "exhaustive_evaluations" if until == "stop" else "exhaustive_to_optimum"
    for number, (name, points) in enumerate(problems.items()):
        label = "exhaustive search" + f", {name}" * (len(problems) > 1)
        style = "k" + _MARKERS[number % len(_MARKERS)] + _DASHES[number % len(_DASHES)]
        line = _line(points, lambda one: getattr(one, field))
        axes.plot(*line, style, markersize=2.5, linewidth=1, label=literal(label))
