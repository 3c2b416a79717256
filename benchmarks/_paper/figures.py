"""The paper's three result figures."""

from __future__ import annotations

import math
from itertools import permutations

import numpy as np
from matplotlib.figure import Figure

import afdm
from _gas_base.files import new_figure
from benchmarks._ber.curves import Curve
from benchmarks._ber.plots import by_curve, draw_curve, finish
from benchmarks._paper.run import Run
from problems.codebook import design

LARGE = afdm.Fading(paths=3, max_delay=3, max_doppler=3)
SMALL = afdm.Fading(paths=3, max_delay=1, max_doppler=1)


def rate_gain_db(codewords: int, symbol_bits: int) -> float:
    """Return what the index bits alone would save in Eb/N0, if they were never wrong."""
    return 10 * math.log10(1 + math.log2(codewords) / symbol_bits)


def ber(run: Run) -> Figure:
    points = [2.5 * step for step in range(9)]
    plan = []
    for count in (1, 2, 16, 256):
        link = afdm.Link(
            32, "bpsk", design(32, count, modulation="bpsk", seed=run.seed), max_doppler=3
        )
        name = "AFDM" if count == 1 else f"CPIM, K = {count}"
        plan.append((Curve(f"{name}, MMSE-ML", link, LARGE, seed=run.seed), points, 200_000))
        if count == 16:
            exact = Curve(f"{name}, ML", link, LARGE, "ml", seed=run.seed), points[:7], 30_000
    curves = list(by_curve(run.simulate([*plan, exact])).values())
    figure = new_figure(7.2, 5)
    axes = figure.subplots()
    for rows in curves:
        draw_curve(axes, rows, "s--" if rows is curves[-1] else "o-")
    plain = [row for row in curves[0] if row["bit_errors"]]
    theory = {"2^16": (2**16, ":"), "2^64": (2**64, "-."), "32!": (math.factorial(32), "--")}
    for name, (count, style) in theory.items():
        gain = rate_gain_db(count, 32)
        shifted = [row["ebn0_db"] - gain for row in plain], [row["ber"] for row in plain]
        label = f"theory, K = {name}: AFDM moved by {gain:.2f} dB"
        axes.plot(*shifted, style, color="grey", linewidth=1, label=label)
    axes.set(title="N = 32, BPSK, 3 paths, delays to 3, Doppler to ±3", xlim=(-0.5, 20.5))
    finish(axes)
    return figure


def codebooks(run: Run) -> Figure:
    plan = []
    for metric in ("frobenius", "angular", "symbol", "channel"):
        book = design(8, 2, metric=metric, seed=run.seed)
        link = afdm.Link(8, "qpsk", book, max_doppler=1)
        curve = Curve(f"{metric} ({book.quality})", link, SMALL, seed=run.seed)
        plan.append((curve, [5.0 * step for step in range(7)], 500_000))
    figure = new_figure()
    axes = figure.subplots()
    for rows in by_curve(run.simulate(plan)).values():
        draw_curve(axes, rows)
    axes.set_title("N = 8, K = 2, QPSK, MMSE-ML: the best codebook by each metric", fontsize=11)
    finish(axes)
    return figure


def distances(run: Run) -> Figure:
    from matplotlib.colors import LogNorm

    rows = np.array(list(permutations(range(4))))
    figure = new_figure(5.4, 4.5)
    axes = figure.subplots()
    matrix = np.array([afdm.distance(row, rows, "angular") for row in rows])
    image = axes.imshow(matrix, norm=LogNorm())
    figure.colorbar(image, label="angular distance")
    axes.set(title="N = 4: all 24 × 24 pairs", xlabel="permutation rank", ylabel="permutation rank")
    return figure
