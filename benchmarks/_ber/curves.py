"""A BER curve, and its sweep tasks."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, asdict, dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

import afdm
import gas
from _gas_base import defaults
from _gas_base.errors import InputError
from benchmarks._ber import columns
from benchmarks._report import Row
from benchmarks._sweep.execution import DEFAULT_SEED
from benchmarks._sweep.task import Counts, Task, seed_of

DETECTORS = (*afdm.DETECTORS, "gas")

# Derived: what enumeration gets through in an hour or so, at about half a nanosecond each.
_HOUR_OF_CANDIDATES = 10**13
# Derived: past 2^36 candidates, a search lists the best ones and enumerates nothing.
_MAX_ENUMERATED_BITS = 36
# The samples in a batch, by detector. Arbitrary: about a second's work or less. A log's batches are
# reused only where they end as planned, so a change makes old logs count again.
_BATCH_SAMPLES = {
    "mmse-ml": 1 << 18,
    "mmse": 1 << 18,
    "one-tap": 1 << 18,
    "gas": 1 << 8,
}
# Likewise for the sphere decoder and a user's own detector. Arbitrary.
_OTHER_BATCH_SAMPLES = 1 << 15


@dataclass(frozen=True)
class Curve:
    """Everything that the points of a BER curve share.

    Attributes:
        label: Its name in tables and legends. A log knows a function by its source alone, so give
            a new label when what the function closes over changes.
        link: The link.
        channel: As for `afdm.simulate`, as are ``estimation_error`` and ``max_nodes``.
        detector: As for `afdm.simulate`, or "gas".
        seed: In place of the sweep's seed.
    """

    label: str
    link: afdm.Link
    channel: columns.AnyChannel
    detector: str | Callable[..., ArrayLike] = defaults.DETECTOR
    _: KW_ONLY
    estimation_error: float = 0.0
    max_nodes: int = defaults.MAX_NODES
    seed: int | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.link, afdm.Link):
            raise InputError(f"a curve's link must be an afdm.Link, got {self.link!r}")
        if not callable(self.detector) and self.detector not in DETECTORS:
            raise InputError(
                f"unknown detector {self.detector!r}",
                advice=f"choose from {', '.join(DETECTORS)}, or give a function (file.py:name)",
            )
        if not 0 <= self.estimation_error < math.inf:
            raise InputError(
                f"the estimation error must be at least 0, got {self.estimation_error}"
            )


def tasks_of(
    curve: Curve, ebn0_db: Sequence[float], frames: int, max_frame_errors: int | None = None
) -> list[Task]:
    """Return a task for each distinct Eb/N0."""
    link = curve.link
    if curve.detector == "gas":
        _warn_if_gas_is_slow(link.bits_per_frame, frames * np.size(ebn0_db))
    shared = _columns_of(curve)
    samples = _BATCH_SAMPLES.get(shared["detector"], _OTHER_BATCH_SAMPLES)
    batch = max(1, samples // link.subcarriers)
    enough = None
    if max_frame_errors is not None:
        enough = partial(_has_frame_errors, max_frame_errors)
    tasks = []
    for value in dict.fromkeys(np.ravel(ebn0_db)):
        point = float(value) + 0.0  # This turns −0.0 into 0.0, so that both have one key and seed.
        link.noise_variance(point)  # An Eb/N0 that is out of range fails here, before any work.
        work = partial(_count_frames, curve, point)
        parameters = shared | {"ebn0_db": point}
        tasks.append(Task(parameters, work, total=frames, batch=batch, enough=enough))
    return tasks


def _columns_of(curve: Curve) -> Row:
    """Return the columns of a log that all of a curve's points share."""
    detector = curve.detector
    return {
        "curve": curve.label,
        **columns.of_link(curve.link),
        **columns.of_channel(curve.channel),
        "detector": columns.of_function(detector) if callable(detector) else detector,
        "max_nodes": curve.max_nodes if detector == "ml" else 0,
        "estimation_error": float(curve.estimation_error),
        "seed": _seed_of_curve(curve),
        "release": gas.__version__,
    }


def _seed_of_curve(curve: Curve) -> int:
    return DEFAULT_SEED if curve.seed is None else curve.seed


def _count_frames(curve: Curve, ebn0_db: float, start: int, stop: int) -> Counts:
    seed = _seed_of_curve(curve)
    detector = curve.detector
    if detector == "gas":
        from problems import detection, permutation_detection

        formulation = permutation_detection if curve.link.groups else detection
        detector = formulation.detector(seed)
    counts = afdm.simulate(
        curve.link,
        curve.channel,
        ebn0_db=ebn0_db,
        frames=stop - start,
        first_frame=start,
        detector=detector,
        estimation_error=curve.estimation_error,
        max_nodes=curve.max_nodes,
        # Curves that differ only in detector or codebook see the same bits, channels and noise.
        seed=seed_of(seed, ebn0_db),
    )
    return asdict(counts)


def _warn_if_gas_is_slow(bits: int, frames: int) -> None:
    candidates_per_frame = 2 ** min(bits, _MAX_ENUMERATED_BITS)
    if frames * candidates_per_frame > _HOUR_OF_CANDIDATES:
        warnings.warn(
            f"simulating GAS on 2^{bits} candidates for each of {frames:,} frames can take hours; "
            "--detector ml decides the same",
            stacklevel=1,
        )


def _has_frame_errors(wanted: int, counts: Counts) -> bool:
    return bool(counts["frame_errors"] >= wanted)
