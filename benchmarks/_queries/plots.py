"""The spread of a search's cost, and one search's convergence."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

import numpy as np

from _gas_base.formatting import describe_amount
from benchmarks._axes import axes_or_new, literal
from benchmarks._queries.counts import QueryCounts
from benchmarks._queries.series import (
    Data,
    check_cost,
    checked_counts,
    costs_of,
    line_names,
    predicted_share,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Positive values that span more than this factor are drawn on a log axis. Arbitrary.
_LOG_SCALE_SPAN = 50


def plot_distribution(
    counts: Data,
    axes: Axes | None = None,
    *,
    cost: Literal["queries", "measurements"] = "queries",
    until: Literal["stop", "optimum"] = "optimum",
) -> Axes:
    """Draw the share of searches that are done within each cost, and return the axes.

    Each of the ``counts`` has a line, which ends below 1 if some searches missed the optimum.
    Queries are divided by √S, so that sizes can be compared. The rest is as for `plot_scaling`.
    """
    points = checked_counts(counts)
    check_cost(cost, until)
    axes = axes_or_new(axes)
    for point, label in zip(points, _labels(points), strict=True):
        share = predicted_share(point, until)
        if share and cost == "queries":
            label += f" ({share:.0%} predicted)"
        elif share:
            label += " (from a threshold)"
        costs = sorted(costs_of(point, cost, until))
        # The line starts at a share of 0, straight below its first step.
        corners = np.array([costs[0], *costs] if costs else [0.0])
        if cost == "queries":
            corners /= point.candidates**0.5
        shares = np.arange(len(corners)) / len(point.queries)
        axes.step(corners, shares, where="post", label=label)
    unit = "queries / √S" if cost == "queries" else cost
    axes.set(xlabel=f"{unit}, to the {until}", ylabel="share of searches", ylim=(0, 1.02))
    axes.grid(alpha=0.25)
    axes.legend(fontsize=8, loc="lower right")
    return axes


def plot_convergence(counts: Data, axes: Axes | None = None) -> Axes:
    """Draw the best value against the counted queries of each first search, and return the axes."""
    points = checked_counts(counts)
    axes = axes_or_new(axes)
    for point, label in zip(points, _labels(points), strict=True):
        if predicted_share(point):
            label += " (from a threshold)"
        queries = [float(spent) for spent, _ in point.trace]
        values = [value for _, value in point.trace]
        axes.step(queries, values, ".-", where="post", label=label)
    axes.set(xlabel="queries, in the first search", ylabel="best value so far")
    axes.set_xscale("symlog", linthresh=1)  # A search starts at 0 queries.
    axes.set_xlim(left=-0.2)
    drawn = [value for point in points for _, value in point.trace]
    if drawn and min(drawn) > 0 and max(drawn) > _LOG_SCALE_SPAN * min(drawn):
        axes.set_yscale("log")
    axes.legend(fontsize=8)
    return axes


def _labels(points: list[QueryCounts]) -> list[str]:
    return [
        literal(f"{name or point.problem}, S = {describe_amount(point.candidates)}")
        for name, point in zip(line_names(points), points, strict=True)
    ]
