"""A BER curve as sweep tasks, and its counts as rows."""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields
from functools import partial
from typing import Any

import afdm
import gas
from benchmarks._report import Row
from benchmarks._sweep.store import Layout
from benchmarks._sweep.task import Counts, Task, seed_of

DETECTORS = ("mmse-ml", "ml", "gas")
LAYOUT = Layout(
    "ber",
    parameters=(
        "curve",
        "ebn0_db",
        "subcarriers",
        "modulation",
        "codewords",
        "codebook",
        "c1",
        "c2",
        "paths",
        "max_delay",
        "max_doppler",
        "doppler",
        "detector",
        "max_nodes",
        "estimation_error",
        "seed",
        "release",
    ),
    counts=tuple(field.name for field in fields(afdm.ErrorCounts)),
)
_HOUR_OF_CANDIDATES = 10**13
# Samples in a batch: about a second's work or less.
_BATCH_SAMPLES = {"mmse-ml": 1 << 18, "ml": 1 << 15, "gas": 1 << 8}


@dataclass(frozen=True)
class Curve:
    """Everything that a curve's points share."""

    label: str
    link: afdm.Link
    fading: afdm.Fading
    detector: str = "mmse-ml"
    estimation_error: float = 0.0
    max_nodes: int = 10**7
    seed: int = 0

    def tasks(self, ebn0_db: Sequence[float], frames: int, errors: int | None = None) -> list[Task]:
        link = self.link
        if self.detector == "gas":
            _check_gas_cost(link.bits_per_frame, frames * len(ebn0_db))
        shared = {
            "curve": " ".join(self.label.split()),
            "subcarriers": link.subcarriers,
            "modulation": link.modulation,
            "codewords": len(link.codebook),
            "codebook": f"x{seed_of(link.codebook):016x}",
            "c1": link.c1,
            "c2": link.c2,
            **asdict(self.fading),
            "detector": self.detector,
            "max_nodes": self.max_nodes if self.detector == "ml" else 0,
            "estimation_error": float(self.estimation_error),
            "seed": self.seed,
            "release": gas.__version__,
        }
        batch = max(1, _BATCH_SAMPLES[self.detector] // link.subcarriers)
        enough = None if errors is None else partial(_has_errors, errors)
        points = [float(point) + 0.0 for point in dict.fromkeys(ebn0_db)]
        for point in points:
            link.noise_variance(point)
        return [
            Task(shared | {"ebn0_db": point}, partial(self.count, point), frames, batch, enough)
            for point in points
        ]

    def count(self, ebn0_db: float, start: int, stop: int) -> Counts:
        detector: Any = self.detector
        if detector == "gas":
            import problems.detection

            detector = problems.detection.detector(self.seed)
        counts = afdm.simulate(
            self.link,
            self.fading,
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


def _check_gas_cost(bits: int, frames: int) -> None:
    from gas._enumeration.survey import MAX_CANDIDATES

    if 1 << bits > MAX_CANDIDATES:
        raise ValueError(
            f"a frame has 2^{bits} candidates, and the limit for simulating GAS is "
            f"2^{MAX_CANDIDATES.bit_length() - 1}; use --detector ml, which decides the same"
        )
    if frames << bits > _HOUR_OF_CANDIDATES:
        warnings.warn(
            f"simulating GAS enumerates 2^{bits} candidates for each of {frames:,} frames, which "
            "takes hours or more; --detector ml decides the same",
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
