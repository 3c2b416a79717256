"""Codebook metrics against each other, and MMSE-ML against ML, for several second chirp rates."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import product
from statistics import fmean
from typing import NamedTuple

import numpy as np

import afdm
from benchmarks._ber.curves import Curve
from benchmarks._paper.figures import CHANNEL_AT_8, CHANNEL_AT_32
from benchmarks._paper.run import PlannedCurve, Run
from benchmarks._report import Row
from problems.codebook import design

_Permutations = list[tuple[int, ...]]


class _System(NamedTuple):
    subcarriers: int
    codewords: int
    modulation: str
    channel: afdm.Fading
    ebn0_db: float
    frames_by_detector: dict[str, int]


class _Line(NamedTuple):
    """What a line of the table is for. It has a cell for each metric."""

    subcarriers: int
    c2_name: str
    detector: str


# The systems of the two BER figures. Their Eb/N0 and frames are arbitrary.
_SYSTEMS = [
    _System(
        subcarriers=8,
        codewords=2,
        modulation="qpsk",
        channel=CHANNEL_AT_8,
        ebn0_db=15.0,
        frames_by_detector={"mmse-ml": 1_000_000, "ml": 200_000},
    ),
    _System(
        subcarriers=32,
        codewords=16,
        modulation="bpsk",
        channel=CHANNEL_AT_32,
        ebn0_db=10.0,
        frames_by_detector={"mmse-ml": 200_000, "ml": 40_000},
    ),
]
_C2_BY_NAME = {"0.618": afdm.DEFAULT_C2, "1/pi": 1 / math.pi, "0.001/pi": 0.001 / math.pi}
_METRICS = ("symbol", "frobenius", "angular", "random")
# The metric "random" is the mean over this many codebooks, which share its frames. Arbitrary.
_RANDOM_CODEBOOKS = 8


def study(run: Run) -> None:
    """Print the BER of each system, c2 and detector, with each metric's codebook."""
    planned = list(_planned_curves(run.seed))
    rows = run.simulate([curve for _, _, curve in planned])
    table: dict[_Line, dict[str, list[Row]]] = {}
    for (line, metric, _), row in zip(planned, rows, strict=True):
        table.setdefault(line, {}).setdefault(metric, []).append(row)
    cells = []
    for line, rows_by_metric in table.items():
        rates = [_mean_ber_cell(rows_by_metric[metric]) for metric in _METRICS]
        cells.append([str(line.subcarriers), line.c2_name, line.detector, *rates])
    note = "BER, with its standard error in brackets."
    exhausted = sum(row["exhausted_frames"] for row in rows)
    if exhausted:
        note += f"\nThe node budget ran out on {exhausted} frames."
    run.table(["N", "c2", "detector", *_METRICS], cells, left=3, note=note)


def _planned_curves(seed: int) -> Iterator[tuple[_Line, str, PlannedCurve]]:
    """Yield curves of one point, each after the line and the metric that it counts towards."""
    for system, (c2_name, c2), metric in product(_SYSTEMS, _C2_BY_NAME.items(), _METRICS):
        size = system.subcarriers
        max_doppler = system.channel.max_doppler
        codebooks = _codebooks(system, metric, c2, seed)
        for detector, frames in system.frames_by_detector.items():
            for number, codebook in enumerate(codebooks):
                link = afdm.Link(size, system.modulation, codebook, max_doppler=max_doppler, c2=c2)
                label = f"study N = {size}, c2 = {c2_name}, {metric} {number}, {detector}"
                curve = Curve(label, link, system.channel, detector, seed=seed + number)
                planned = PlannedCurve(curve, [system.ebn0_db], frames // len(codebooks))
                yield _Line(size, c2_name, detector), metric, planned


def _codebooks(
    system: _System, metric: str, c2: float, seed: int
) -> list[afdm.Codebook | _Permutations]:
    if metric == "random":
        rng = np.random.default_rng([seed, system.subcarriers])
        return [_random_codebook(system, rng) for _ in range(_RANDOM_CODEBOOKS)]
    codebook = design(
        system.subcarriers,
        system.codewords,
        metric=metric,
        modulation=system.modulation,
        c2=c2,
        seed=seed,
    )
    return [codebook]


def _random_codebook(system: _System, rng: np.random.Generator) -> _Permutations:
    """Return the identity, and others drawn without repeats."""
    codebook = [tuple(range(system.subcarriers))]
    while len(codebook) < system.codewords:
        permutation = tuple(rng.permutation(system.subcarriers).tolist())
        if permutation not in codebook:
            codebook.append(permutation)
    return codebook


def _mean_ber_cell(rows: list[Row]) -> str:
    """Write the mean BER of independent curves, with its relative standard error."""
    ber = fmean(row["ber"] for row in rows)
    if ber == 0:
        return f"{ber:.1e} (no errors)"
    standard_error = math.hypot(*(row["standard_error"] or 0 for row in rows)) / len(rows)
    return f"{ber:.1e} ({standard_error / ber:.0%})"
