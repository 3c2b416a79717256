"""BER sweeps as a library: collect points, and read them back."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from _gas_base.errors import InputError
from _gas_base.validation import checked_integer
from benchmarks._ber import columns
from benchmarks._ber.curves import Curve, tasks_of
from benchmarks._ber.points import BerPoint, points_of
from benchmarks._sweep import runner
from benchmarks._sweep.execution import DEFAULT_SEED, Execution, Log, Progress
from benchmarks._sweep.reader import read_log

DEFAULT_FRAMES = 10_000
"""The frames of a point. Arbitrary."""


def collect_ber(
    curves: Curve | Iterable[Curve],
    *,
    ebn0_db: Sequence[float],
    frames: int = DEFAULT_FRAMES,
    max_frame_errors: int | None = None,
    seed: int = DEFAULT_SEED,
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
    checked = _checked_curves(curves)
    frames = checked_integer(frames, "frames", 1)
    if max_frame_errors is not None:
        max_frame_errors = checked_integer(max_frame_errors, "max_frame_errors", 1)
    execution = Execution(log=log, workers=workers, scheduler=scheduler, progress=progress)
    tasks = []
    for curve in checked:
        if curve.seed is None:
            curve = replace(curve, seed=seed)
        tasks += tasks_of(curve, ebn0_db, frames, max_frame_errors)
    return points_of(runner.collect(tasks, columns.LAYOUT, execution, interleave=True))


def read_ber(log: Log, **filters: object) -> list[BerPoint]:
    """Return the points in a log of any release.

    A filter names a column, such as ``detector`` or ``ebn0_db``, and gives a value, a list of
    values, or a function of the column's text.
    """
    return points_of(read_log(log, columns.LAYOUT, filters))


def _checked_curves(curves: Curve | Iterable[Curve]) -> list[Curve]:
    listed = [curves] if isinstance(curves, Curve) else list(curves)
    if not listed or not all(isinstance(curve, Curve) for curve in listed):
        raise InputError(f"curves must be one or more benchmarks.Curve, got {curves!r}")
    return listed
