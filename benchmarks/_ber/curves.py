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
from benchmarks._ber import columns
from benchmarks._sweep.task import Counts, Task, seed_of

DETECTORS = ("mmse-ml", "mmse", "one-tap", "ml", "gas")
_HOUR_OF_CANDIDATES = 10**13
_MOST_ENUMERATED_BITS = 36
# Samples in a batch: about a second's work or less.
_BATCH_SAMPLES = {"mmse-ml": 1 << 18, "mmse": 1 << 18, "one-tap": 1 << 18, "gas": 1 << 8}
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
    detector: str | Callable[..., ArrayLike] = "mmse-ml"
    _: KW_ONLY
    estimation_error: float = 0.0
    max_nodes: int = 10**7
    seed: int | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.link, afdm.Link):
            raise ValueError(f"a curve's link must be an afdm.Link, got {self.link!r}")
        if not callable(self.detector) and self.detector not in DETECTORS:
            raise ValueError(
                f"unknown detector {self.detector!r}; choose from {', '.join(DETECTORS)}, or give "
                "a function (file.py:name)"
            )
        if not 0 <= self.estimation_error < math.inf:
            raise ValueError(
                f"the estimation error must be at least 0, got {self.estimation_error}"
            )


def tasks_of(
    curve: Curve, ebn0_db: Sequence[float], frames: int, errors: int | None = None
) -> list[Task]:
    for what, value in (("frames", frames), ("max_frame_errors", 1 if errors is None else errors)):
        if not isinstance(value, int | np.integer) or value < 1:
            raise ValueError(f"{what} must be a whole number from 1 up, got {value!r}")
    link, detector = curve.link, curve.detector
    if detector == "gas":
        _warn_of_gas_cost(link.bits_per_frame, frames * np.size(ebn0_db))
    name = columns.of_function(detector) if callable(detector) else detector
    shared = {
        "curve": curve.label,
        **columns.of_link(link),
        **columns.of_channel(curve.channel),
        "detector": name,
        "max_nodes": curve.max_nodes if curve.detector == "ml" else 0,
        "estimation_error": float(curve.estimation_error),
        "seed": curve.seed or 0,
        "release": gas.__version__,
    }
    batch = max(1, _BATCH_SAMPLES.get(name, _OTHER_BATCH_SAMPLES) // link.subcarriers)
    enough = None if errors is None else partial(_has_errors, errors)
    points = [float(point) + 0.0 for point in dict.fromkeys(np.ravel(ebn0_db))]
    for point in points:
        link.noise_variance(point)
    return [
        Task(shared | {"ebn0_db": point}, partial(_count, curve, point), frames, batch, enough)
        for point in points
    ]


def _count(curve: Curve, ebn0_db: float, start: int, stop: int) -> Counts:
    detector = curve.detector
    if detector == "gas":
        from problems import detection, permutation_detection

        searcher = permutation_detection if curve.link.groups else detection
        detector = searcher.detector(curve.seed or 0)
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
        seed=seed_of(curve.seed or 0, ebn0_db),
    )
    return asdict(counts)


def _warn_of_gas_cost(bits: int, frames: int) -> None:
    if frames << min(bits, _MOST_ENUMERATED_BITS) > _HOUR_OF_CANDIDATES:
        warnings.warn(
            f"simulating GAS on 2^{bits} candidates for each of {frames:,} frames can take hours; "
            "--detector ml decides the same",
            stacklevel=1,
        )


def _has_errors(wanted: int, counts: Counts) -> bool:
    return bool(counts["frame_errors"] >= wanted)
