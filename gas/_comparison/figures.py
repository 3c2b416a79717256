"""The pictures of a comparison. Measured figures are filled, and predicted ones hollow."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from _gas_base.formatting import describe_amount, describe_duration
from gas._comparison.growth import Curves
from gas._comparison.tables import names_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from gas._comparison.comparison import Comparison
    from gas._comparison.records import Method

_COLOURS = {"gas": "#0072b2", "exhaustive": "#666666", "classical": "#d55e00"}
_LANDMARKS = {"1 ms": 1e-3, "1 hour": 3600, "1 year": 3.156e7, "age of the universe": 4.35e17}
_FURTHEST = 8
"""A break-even is drawn if it lies within this many times the largest size."""


def curves_of(by_size: tuple[Comparison, ...]) -> Curves:
    columns = list(zip(*(each.methods for each in by_size), strict=True))
    return Curves([each.size or 0 for each in by_size], [e.candidates for e in by_size], columns)


def _plain(name: str) -> str:
    return name.replace("$", r"\$")


def _mark(axes: Axes, row: Method, x: float, y: float, filled: bool, stopped: str) -> None:
    colour = _COLOURS[row.method]
    marker = stopped if row.measured and not row.finished else "o"
    axes.plot(x, y, marker, color=colour, markerfacecolor=colour if filled else "white", zorder=3)


def draw_times(found: Comparison, axes: Axes, steps: bool = False) -> None:
    """Draw a dot for each method's time, or its steps. Logarithms stand in for vast numbers."""
    for place, row in enumerate(found.methods):
        figure = row.steps if steps else row.seconds
        if figure and figure != math.inf:
            at = math.log10(figure)
            _mark(axes, row, at, place, not row.predicted_steps if steps else row.measured, ">")
            label = describe_amount(figure) if steps else describe_duration(figure)
            axes.annotate(label, (at, place), (0, 7), textcoords="offset points", ha="center")
    axes.set_yticks(range(len(found.methods)), [_plain(row.name) for row in found.methods])
    axes.set_ylim(len(found.methods) - 0.6, -0.7)
    axes.margins(x=0.2)
    axes.set_xlabel("steps" if steps else "seconds")
    _as_powers(axes, "x")


def draw_growth(found: Comparison, axes: Axes) -> None:
    curves, first, last = curves_of(found.by_size), found.by_size[0].size or 1, found.size or 1
    near = [level for level in found.break_even if 0 < (level.size or 0) <= _FURTHEST * last]
    sizes = np.linspace(first, 1.15 * max([last, *(level.size or 0 for level in near)]), 200)
    for method, name in names_of(found).items():
        fitted = sizes[:0]
        if method in curves.growth:
            fitted = curves.log_seconds(method, sizes) * math.log10(2)
        axes.plot(sizes[: len(fitted)], fitted, "--", color=_COLOURS[method], label=_plain(name))
    for each in found.by_size:
        for row in each.methods:
            if row.seconds and math.isfinite(row.seconds):
                _mark(axes, row, each.size or 0, math.log10(row.seconds), row.measured, "^")
    for level in near:
        at = np.array([level.size], float)
        axes.plot(at, curves.log_seconds("gas", at) * math.log10(2), "kx", markersize=9)
    low, high = axes.get_ylim()
    for text, seconds in _LANDMARKS.items():
        if low < (height := math.log10(seconds)) < high - (high - low) / 20:
            axes.axhline(height, color="0.85", linewidth=0.8, zorder=0)
            across = axes.get_yaxis_transform()
            axes.text(0.99, height, text, transform=across, ha="right", va="bottom", color="0.45")
    axes.set(xlabel="size", ylabel="seconds")
    axes.locator_params("x", integer=True)
    axes.legend(loc="upper left", frameon=False)
    _as_powers(axes, "y")


def _as_powers(axes: Axes, name: str) -> None:
    axis = axes.xaxis if name == "x" else axes.yaxis
    low, high = axis.get_view_interval()
    axis.set_view_interval(math.floor(low), math.ceil(high), ignore=True)
    axis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    axis.set_major_formatter(lambda power, _: f"$10^{{{round(power)}}}$")
    axes.spines[["top", "right"]].set_visible(False)
