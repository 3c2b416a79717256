"""A BER curve as sweep tasks, and its counts as rows."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from functools import partial

from numpy.typing import ArrayLike

import afdm
import gas
from benchmarks._ber import columns
from benchmarks._report import Row
from benchmarks._sweep.task import Counts, Task, seed_of

DETECTORS = ("mmse-ml", "mmse", "one-tap", "ml", "gas")
LAYOUT = columns.LAYOUT
_HOUR_OF_CANDIDATES = 10**13
_MOST_ENUMERATED_BITS = 36
# Samples in a batch: about a second's work or less.
_BATCH_SAMPLES = {"mmse-ml": 1 << 18, "mmse": 1 << 18, "one-tap": 1 << 18, "gas": 1 << 8}
_OTHER_BATCH_SAMPLES = 1 << 15


@dataclass(frozen=True)
class Curve:
    """Everything that a curve's points share."""

    label: str
    link: afdm.Link
    channel: columns.AnyChannel
    detector: str | Callable[..., ArrayLike] = "mmse-ml"
    estimation_error: float = 0.0
    max_nodes: int = 10**7
    seed: int = 0

    def __post_init__(self) -> None:
        if not callable(self.detector) and self.detector not in DETECTORS:
            raise ValueError(
                f"unknown detector {self.detector!r}; choose from {', '.join(DETECTORS)}, or give "
                "a function (file.py:name)"
            )
        if not 0 <= self.estimation_error < math.inf:
            raise ValueError(
                f"the estimation error must be at least 0, got {self.estimation_error}"
            )

    def tasks(self, ebn0_db: Sequence[float], frames: int, errors: int | None = None) -> list[Task]:
        link, detector = self.link, self.detector
        if detector == "gas":
            _warn_of_gas_cost(link.bits_per_frame, frames * len(ebn0_db))
        name = columns.of_function(detector) if callable(detector) else detector
        shared = {
            "curve": " ".join(self.label.split()),
            **columns.of_link(link),
            **columns.of_channel(self.channel),
            "detector": name,
            "max_nodes": self.max_nodes if self.detector == "ml" else 0,
            "estimation_error": float(self.estimation_error),
            "seed": self.seed,
            "release": gas.__version__,
        }
        batch = max(1, _BATCH_SAMPLES.get(name, _OTHER_BATCH_SAMPLES) // link.subcarriers)
        enough = None if errors is None else partial(_has_errors, errors)
        points = [float(point) + 0.0 for point in dict.fromkeys(ebn0_db)]
        for point in points:
            link.noise_variance(point)
        return [
            Task(shared | {"ebn0_db": point}, partial(self.count, point), frames, batch, enough)
            for point in points
        ]

    def count(self, ebn0_db: float, start: int, stop: int) -> Counts:
        detector = self.detector
        if detector == "gas":
            from problems import detection, permutation_detection

            detector = (permutation_detection if self.link.groups else detection).detector(
                self.seed
            )
        counts = afdm.simulate(
            self.link,
            self.channel,
            ebn0_db=ebn0_db,
            frames=stop - start,
            first_frame=start,
            detector=detector,
            estimation_error=self.estimation_error,
            max_nodes=self.max_nodes,
            # Curves that differ only in detector or codebook see the same bits, channels and noise.
            seed=seed_of(self.seed, ebn0_db),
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


def row_of(parameters: Row, raw: Counts) -> Row:
    counts = afdm.ErrorCounts(**raw)
    low, high = counts.interval()
    return {
        "curve": parameters["curve"],
        "ebn0_db": float(parameters["ebn0_db"]),
        "frames": counts.frames,
        "bit_errors": counts.bit_errors,
        "ber": counts.ber,
        "standard_error": None if math.isnan(counts.standard_error) else counts.standard_error,
        "ber_low": low,
        "ber_high": high,
        "symbol_bit_errors": counts.symbol_bit_errors,
        "symbol_ber": counts.symbol_bit_errors / counts.symbol_bits,
        "index_errors": counts.index_errors,
        "index_error_rate": counts.index_errors / counts.frames,
        "frame_errors": counts.frame_errors,
        "frame_error_rate": counts.frame_errors / counts.frames,
        "mean_nodes": counts.nodes / counts.frames if parameters["detector"] == "ml" else None,
        "exhausted_frames": counts.exhausted,
        "bits_per_frame": counts.bits // counts.frames,
    }


def rows_of(parameters: Sequence[Row], counts: Sequence[Counts]) -> list[Row]:
    """Make rows. Curves that share a label are told apart by the parameters that differ."""
    rows = []
    for own, count in zip(parameters, counts, strict=True):
        namesakes = [other for other in parameters if other["curve"] == own["curve"]]
        differing = [n for n in own if n != "ebn0_db" and any(o[n] != own[n] for o in namesakes)]
        label = ", ".join([own["curve"], *(f"{name} {own[name]}" for name in differing)])
        rows.append(row_of(own | {"curve": label}, count))
    return rows
