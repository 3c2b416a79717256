"""BER sweeps as a library: collect points, read them back, and draw them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import cycle
from typing import TYPE_CHECKING

from benchmarks import _report
from benchmarks._ber import columns
from benchmarks._ber import plots as figure
from benchmarks._ber.curves import Curve, tasks_of
from benchmarks._ber.points import BerPoint, points_of, row_of
from benchmarks._sweep import runner
from benchmarks._sweep.runner import Log, Progress

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Curves often coincide. Hollow markers of different shapes leave each in sight.
_MARKERS = "osD^xP<>*h"


def collect_ber(
    curves: Curve | Iterable[Curve],
    *,
    ebn0_db: Sequence[float],
    frames: int = 10_000,
    max_frame_errors: int | None = None,
    seed: int = 0,
    log: Log | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> list[BerPoint]:
    """Simulate each curve at each Eb/N0. The counts do not depend on workers or on resuming.

    Args:
        curves: What to simulate.
        ebn0_db: The points, in decibels.
        frames: The frames of a point, at most.
        max_frame_errors: Stop a point after the batch that reaches this many.
        seed: Fixes bits, channels and noise, for curves without a seed of their own.
        log: A CSV file to append counts to, and to resume from.
        workers: Local processes. With more than one, a curve's own functions must pickle.
        scheduler: The address of a Dask scheduler to run on instead.
        progress: Called with a stage's name, the work done, and the total.

    >>> import afdm
    >>> curve = Curve("unit", afdm.Link(8, "bpsk"), afdm.Channel([1], [0], [0]))
    >>> [round(p.counts.ber, 2) for p in collect_ber(curve, ebn0_db=[0, 4], frames=4000)]
    [0.08, 0.01]
    """
    asked = [curves] if isinstance(curves, Curve) else list(curves)
    if not asked or not all(isinstance(curve, Curve) for curve in asked):
        raise ValueError(f"curves must be one or more benchmarks.Curve, got {curves!r}")
    seeded = (replace(curve, seed=seed) if curve.seed is None else curve for curve in asked)
    tasks = [t for curve in seeded for t in tasks_of(curve, ebn0_db, frames, max_frame_errors)]
    tallies = runner.collect(
        tasks,
        columns.LAYOUT,
        log=log,
        workers=workers,
        scheduler=scheduler,
        progress=progress,
        interleave=True,
    )
    return points_of(tallies)


def read_ber(log: Log, **filters: object) -> list[BerPoint]:
    """Return the points in a log of any release.

    A filter names a column, such as ``detector`` or ``ebn0_db``, and gives a value, a list of
    values, or a function of the column's text.
    """
    return points_of(runner.read(log, columns.LAYOUT, filters))


def plot_ber(points: Iterable[BerPoint], axes: Axes | None = None) -> Axes:
    """Draw BER against Eb/N0 with 95% intervals, one line for each curve, and return the axes.

    A hollow triangle is the upper limit of a point with no errors.
    """
    if not (points := list(points)):
        raise ValueError("there are no points to draw")
    axes = _report.axes_or_new(axes)
    curves = figure.by_curve([row_of(point) for point in points])
    for rows, marker in zip(curves.values(), cycle(_MARKERS)):
        figure.draw_curve(axes, rows, f"{marker}-", fillstyle="none", markersize=5.5)
    figure.finish(axes)
    title = columns.title_of([point.parameters for point in points])
    axes.set_title(_report.literal(title), fontsize=10)
    return axes
