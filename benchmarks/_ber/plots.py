"""BER against Eb/N0."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from benchmarks._report import Row, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_curve(axes: Axes, rows: list[Row], style: str = "o-", **options: Any) -> None:
    """Draw one curve with its 95% intervals. A point with no errors shows only its upper limit."""
    rows = sorted(rows, key=lambda row: row["ebn0_db"])
    seen, unseen = [r for r in rows if r["bit_errors"]], [r for r in rows if not r["bit_errors"]]
    options.setdefault("label", literal(rows[0]["curve"]))
    options.setdefault("markersize", 3.5)
    points = [r["ebn0_db"] for r in seen]
    (line,) = axes.plot(points, [r["ber"] for r in seen], style, **options)
    colour = line.get_color()
    axes.vlines(points, [r["ber_low"] for r in seen], [r["ber_high"] for r in seen], color=colour)
    limits = [r["ebn0_db"] for r in unseen], [r["ber_high"] for r in unseen]
    axes.plot(*limits, "v", color=colour, fillstyle="none")


def by_curve(rows: list[Row]) -> dict[str, list[Row]]:
    curves: dict[str, list[Row]] = {}
    for row in rows:
        curves.setdefault(row["curve"], []).append(row)
    return curves


def finish(axes: Axes) -> None:
    axes.set(yscale="log", xlabel="Eb/N0 (dB)", ylabel="bit error rate, with 95% interval")
    axes.grid(alpha=0.25, which="both")
    axes.legend(fontsize=8)
