"""BER against Eb/N0."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import cycle
from typing import TYPE_CHECKING, Any

from _gas_base.errors import InputError
from benchmarks._axes import axes_or_new, literal
from benchmarks._ber import columns
from benchmarks._ber.points import BerPoint, row_of
from benchmarks._report import Row

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Curves often coincide. Hollow markers of different shapes leave each in sight.
_MARKERS = "osD^xP<>*h"


def plot_ber(points: Iterable[BerPoint], axes: Axes | None = None) -> Axes:
    """Draw BER against Eb/N0 with 95% intervals, one line for each curve, and return the axes.

    A hollow triangle is the upper limit of a point with no errors.
    """
    points = list(points)
    if not points:
        raise InputError("there are no points to draw")
    axes = axes_or_new(axes)
    curves = by_curve([row_of(point) for point in points])
    for rows, marker in zip(curves.values(), cycle(_MARKERS)):
        draw_curve(axes, rows, f"{marker}-", fillstyle="none", markersize=5.5)
    label_axes(axes)
    title = columns.title_of([point.parameters for point in points])
    axes.set_title(literal(title), fontsize=10)
    return axes


def by_curve(rows: list[Row]) -> dict[str, list[Row]]:
    """Return each curve's label -> its rows."""
    curves: dict[str, list[Row]] = {}
    for row in rows:
        curves.setdefault(row["curve"], []).append(row)
    return curves


def draw_curve(axes: Axes, rows: list[Row], style: str = "o-", **line_options: Any) -> None:
    """Draw one curve with its 95% intervals. A point with no errors shows only its upper limit."""
    rows = sorted(rows, key=lambda row: row["ebn0_db"])
    line_options.setdefault("label", literal(rows[0]["curve"]))
    line_options.setdefault("markersize", 3.5)

    with_errors = [row for row in rows if row["bit_errors"]]
    ebn0_db = _column(with_errors, "ebn0_db")
    (line,) = axes.plot(ebn0_db, _column(with_errors, "ber"), style, **line_options)
    colour = line.get_color()
    lows = _column(with_errors, "ber_low")
    highs = _column(with_errors, "ber_high")
    axes.vlines(ebn0_db, lows, highs, color=colour)

    error_free = [row for row in rows if not row["bit_errors"]]
    upper_limits = _column(error_free, "ber_high")
    axes.plot(_column(error_free, "ebn0_db"), upper_limits, "v", color=colour, fillstyle="none")


def label_axes(axes: Axes) -> None:
    """Add the scale, labels, grid and legend, once all curves are drawn."""
    axes.set(yscale="log", xlabel="Eb/N0 (dB)", ylabel="bit error rate, with 95% interval")
    axes.grid(alpha=0.25, which="both")
    axes.legend(fontsize=8)


def _column(rows: list[Row], name: str) -> list[float]:
    return [row[name] for row in rows]
