"""Codebook metrics against each other, and MMSE-ML against ML, for several second chirp rates."""

from __future__ import annotations

import math
from itertools import product
from statistics import fmean

import numpy as np

import afdm
from benchmarks._ber.curves import Curve
from benchmarks._paper.figures import LARGE, SMALL
from benchmarks._paper.run import Run
from benchmarks._report import Row
from problems.codebook import design

# Subcarriers, codewords, modulation, channel, Eb/N0, and frames for each detector.
_SYSTEMS = [
    (8, 2, "qpsk", SMALL, 15.0, {"mmse-ml": 1_000_000, "ml": 200_000}),
    (32, 16, "bpsk", LARGE, 10.0, {"mmse-ml": 200_000, "ml": 40_000}),
]
_RATES = {"0.618": afdm.DEFAULT_C2, "1/pi": 1 / math.pi, "0.001/pi": 0.001 / math.pi}
_METRICS = ("symbol", "frobenius", "angular", "random")
_RANDOM_CODEBOOKS = 8


def _random_codebook(size: int, count: int, rng: np.random.Generator) -> list[tuple[int, ...]]:
    """The identity, and others drawn without repeats."""
    book = {tuple(range(size)): None}
    while len(book) < count:
        book[tuple(rng.permutation(size).tolist())] = None
    return list(book)


def _measured(run: Run) -> list[Row]:
    """Return a row for each system, rate, metric and detector. Random is a mean over codebooks."""
    plan, cells, seed = [], [], run.seed
    for system, (name, c2), metric in product(_SYSTEMS, _RATES.items(), _METRICS):
        size, count, modulation, fading, ebn0_db, frames = system
        rng = np.random.default_rng([seed, size])
        if metric == "random":
            books: list = [_random_codebook(size, count, rng) for _ in range(_RANDOM_CODEBOOKS)]
        else:
            books = [design(size, count, metric=metric, modulation=modulation, c2=c2, seed=seed)]
        for detector, (number, book) in product(frames, enumerate(books)):
            link = afdm.Link(size, modulation, book, max_doppler=fading.max_doppler, c2=c2)
            label = f"study N = {size}, c2 = {name}, {metric} {number}, {detector}"
            curve = Curve(label, link, fading, detector, seed=seed + number)
            plan.append((curve, [ebn0_db], frames[detector] // len(books)))
            cells.append((size, name, detector, metric))
    grouped: dict[tuple, list[Row]] = {}
    for cell, row in zip(cells, run.simulate(plan), strict=True):
        grouped.setdefault(cell, []).append(row)
    return [
        dict(zip(("subcarriers", "c2", "detector", "metric"), cell, strict=True))
        | {
            "ber": fmean(row["ber"] for row in rows),
            "standard_error": math.hypot(*(row["standard_error"] or 0 for row in rows)) / len(rows),
            "exhausted_frames": sum(row["exhausted_frames"] for row in rows),
        }
        for cell, rows in grouped.items()
    ]


def study(run: Run) -> None:
    rows = _measured(run)
    lines: dict[tuple[str, ...], list[str]] = {}
    for row in rows:
        share = f"{row['standard_error'] / row['ber']:.0%}" if row["ber"] else "no errors"
        key = str(row["subcarriers"]), row["c2"], row["detector"]
        lines.setdefault(key, []).append(f"{row['ber']:.1e} ({share})")
    note = "BER, with its standard error in brackets."
    if cut_short := sum(row["exhausted_frames"] for row in rows):
        note += f"\nThe node budget ran out on {cut_short} frames."
    cells = [[*key, *values] for key, values in lines.items()]
    run.table(["N", "c2", "detector", *_METRICS], cells, left=3, note=note)
