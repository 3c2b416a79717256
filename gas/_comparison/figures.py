"""The pictures of a comparison. Measured numbers have filled marks, and predicted ones hollow.

Times can be too vast for Matplotlib's log scale. So their logarithms to base 10 are drawn on a
linear axis, whose ticks are then labelled as powers of ten.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from _gas_base.formatting import describe_amount, describe_duration
from gas._comparison.growth import GrowthFits
from gas._comparison.records import ComparisonData, Method, was_stopped
from gas._comparison.tables import method_names

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

_COLOURS = {"gas": "#0072b2", "exhaustive": "#666666", "classical": "#d55e00"}
_LANDMARK_SECONDS = {
    "1 ms": 1e-3,
    "1 hour": 3600,
    "1 year": 3.156e7,
    "age of the universe": 4.35e17,
}
# A break-even is drawn if it lies within this many times the largest size. Arbitrary.
_FURTHEST_BREAK_EVEN = 8
# The fits are drawn to this many times the size of the last mark. Arbitrary.
_OVERSHOOT = 1.15
# The points of each fitted curve. Arbitrary: enough to look smooth.
_CURVE_POINTS = 200


def draw_times(comparison: ComparisonData, axes: Axes) -> None:
    """Draw a dot for each method's time."""
    for place, row in enumerate(comparison.methods):
        if row.seconds and row.seconds != math.inf:
            label = describe_duration(row.seconds)
            _draw_dot(axes, row, place, row.seconds, label, filled=row.measured)
    _finish_dots(comparison, axes, "seconds")


def draw_steps(comparison: ComparisonData, axes: Axes) -> None:
    """Draw a dot for each method's steps."""
    for place, row in enumerate(comparison.methods):
        if row.steps:
            label = describe_amount(row.steps)
            _draw_dot(axes, row, place, row.steps, label, filled=not row.predicted_steps)
    _finish_dots(comparison, axes, "steps")


def _draw_dot(axes: Axes, row: Method, place: int, number: float, label: str, filled: bool) -> None:
    point = (math.log10(number), place)
    _draw_mark(axes, row, point, filled=filled, marker_if_stopped=">")
    axes.annotate(label, point, (0, 7), textcoords="offset points", ha="center")


def _finish_dots(comparison: ComparisonData, axes: Axes, unit: str) -> None:
    names = [_literal(row.name) for row in comparison.methods]
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(len(names) - 0.6, -0.7)  # The first method on top, with room for its label.
    axes.margins(x=0.2)
    axes.set_xlabel(unit)
    _label_as_powers(axes, axes.xaxis)


def draw_growth(comparison: ComparisonData, axes: Axes) -> None:
    """Draw each method's time against the size, with the fits and any break-even that is near."""
    fits = GrowthFits.of(comparison.by_size)
    smallest = comparison.by_size[0].size or 1
    largest = comparison.size or 1
    break_even_sizes = [
        point.size
        for point in comparison.break_even
        if point.size and point.size <= _FURTHEST_BREAK_EVEN * largest
    ]
    sizes = np.linspace(smallest, _OVERSHOOT * max([largest, *break_even_sizes]), _CURVE_POINTS)
    for method, name in method_names(comparison).items():
        if method in fits.growth:
            heights = _fitted_heights(fits, method, sizes)
            axes.plot(sizes, heights, "--", color=_COLOURS[method], label=_literal(name))
        else:  # An empty line still names it in the legend.
            axes.plot([], [], "--", color=_COLOURS[method], label=_literal(name))
    for each in comparison.by_size:
        for row in each.methods:
            if row.seconds and math.isfinite(row.seconds):
                point = (each.size or 0, math.log10(row.seconds))
                _draw_mark(axes, row, point, filled=row.measured, marker_if_stopped="^")
    for size in break_even_sizes:
        at = np.array([size], float)
        axes.plot(at, _fitted_heights(fits, "gas", at), "kx", markersize=9)
    _draw_landmarks(axes)
    axes.set(xlabel="size", ylabel="seconds")
    axes.locator_params("x", integer=True)
    axes.legend(loc="upper left", frameon=False)
    _label_as_powers(axes, axes.yaxis)


def _fitted_heights(fits: GrowthFits, method: str, sizes: np.ndarray) -> np.ndarray:
    return fits.log_seconds(method, sizes) * math.log10(2)


def _draw_landmarks(axes: Axes) -> None:
    """Draw a line at each familiar duration that is in view, and has room for its name above."""
    bottom, top = axes.get_ylim()
    room_for_name = (top - bottom) / 20
    for name, seconds in _LANDMARK_SECONDS.items():
        height = math.log10(seconds)
        if bottom < height < top - room_for_name:
            axes.axhline(height, color="0.85", linewidth=0.8, zorder=0)
            across = axes.get_yaxis_transform()
            axes.text(0.99, height, name, transform=across, ha="right", va="bottom", color="0.45")


def _draw_mark(
    axes: Axes, row: Method, point: tuple[float, float], *, filled: bool, marker_if_stopped: str
) -> None:
    colour = _COLOURS[row.method]
    marker = marker_if_stopped if was_stopped(row) else "o"
    face = colour if filled else "white"
    axes.plot(*point, marker, color=colour, markerfacecolor=face, zorder=3)


def _label_as_powers(axes: Axes, axis: Axis) -> None:
    low, high = axis.get_view_interval()
    axis.set_view_interval(math.floor(low), math.ceil(high), ignore=True)
    axis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    axis.set_major_formatter(lambda power, _: f"$10^{{{round(power)}}}$")
    axes.spines[["top", "right"]].set_visible(False)


def _literal(name: str) -> str:
    """Keep Matplotlib from reading a user's name as mathematics."""
    return name.replace("$", r"\$")
