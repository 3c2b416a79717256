"""The spread of a search's cost, and one search's convergence."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

import numpy as np

from benchmarks._queries.counts import QueryCounts
from benchmarks._queries.series import Data, listed, names_of, predicted_share, values_of
from benchmarks._report import amount, axes_or_new, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes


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
    counts = listed(counts)
    samples = [np.sort(values_of(one, cost, until)) for one in counts]
    axes = axes_or_new(axes)
    for one, values, label in zip(counts, samples, _labels(counts), strict=True):
        if share := predicted_share(one, until):
            label += f" ({share:.0%} predicted)" if cost == "queries" else " (from a threshold)"
        scale = one.candidates**0.5 if cost == "queries" else 1
        shares = np.arange(len(values) + 1) / len(one.queries)
        steps = np.append(values[:1] if len(values) else 0, values) / scale
        axes.step(steps, shares, where="post", label=label)
    unit = "queries / √S" if cost == "queries" else cost
    axes.set(xlabel=f"{unit}, to the {until}", ylabel="share of searches", ylim=(0, 1.02))
    axes.grid(alpha=0.25)
    axes.legend(fontsize=8, loc="lower right")
    return axes


def plot_convergence(counts: Data, axes: Axes | None = None) -> Axes:
    """Draw the best value against the counted queries of each first search, and return the axes."""
    counts, axes = listed(counts), axes_or_new(axes)
    for one, label in zip(counts, _labels(counts), strict=True):
        label += " (from a threshold)" * bool(predicted_share(one))
        queries, values = np.array(one.trace, float).reshape(-1, 2).T
        axes.step(queries, values, ".-", where="post", label=label)
    axes.set(xlabel="queries, in the first search", ylabel="best value so far")
    axes.set_xscale("symlog", linthresh=1)
    axes.set_xlim(left=-0.2)
    seen = [value for one in counts for _, value in one.trace]
    if seen and min(seen) > 0 and max(seen) > 50 * min(seen):
        axes.set_yscale("log")
    axes.legend(fontsize=8)
    return axes


def _labels(counts: list[QueryCounts]) -> list[str]:
    return [
        literal(f"{name or one.problem}, S = {amount(one.candidates)}")
        for name, one in zip(names_of(counts), counts, strict=True)
    ]
