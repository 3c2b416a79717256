"""The paper's three result figures.

Sizes and channels are those that each figure's title names. The numbers of frames are arbitrary,
and --effort scales them.
"""

from __future__ import annotations

import math
from itertools import permutations
from typing import TYPE_CHECKING

import numpy as np

import afdm
from _gas_base.files import new_figure
from benchmarks._ber.curves import Curve
from benchmarks._ber.plots import by_curve, draw_curve, label_axes
from benchmarks._paper.run import PlannedCurve, Run
from benchmarks._report import Row
from problems.codebook import design

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

CHANNEL_AT_32 = afdm.Fading(paths=3, max_delay=3, max_doppler=3)
"""The channel for frames of 32 subcarriers."""
CHANNEL_AT_8 = afdm.Fading(paths=3, max_delay=1, max_doppler=1)
"""The channel for frames of 8, in which the other's paths could not be kept apart."""

# A number of codewords that is too large to simulate -> its name and its line's style.
_THEORY_CODEWORDS = {
    2**16: ("2^16", ":"),
    2**64: ("2^64", "-."),
    math.factorial(32): ("32!", "--"),
}


def rate_gain_db(codewords: int, symbol_bits: int) -> float:
    """Return what the index bits alone would save in Eb/N0, if they were never wrong."""
    return 10 * math.log10(1 + math.log2(codewords) / symbol_bits)


def ber(run: Run) -> Figure:
    """Draw the BER of plain AFDM and of codebooks of several sizes, beside the paper's theory."""
    curves = list(by_curve(run.simulate(_ber_plan(run.seed))).values())
    *by_mmse_ml, by_ml = curves
    figure = new_figure(width=7.2, height=5)
    axes = figure.subplots()
    for rows in by_mmse_ml:
        draw_curve(axes, rows, "o-")
    draw_curve(axes, by_ml, "s--")
    _draw_theory(axes, plain_afdm=curves[0])
    axes.set(title="N = 32, BPSK, 3 paths, delays to 3, Doppler to ±3", xlim=(-0.5, 20.5))
    label_axes(axes)
    return figure


def _ber_plan(seed: int) -> list[PlannedCurve]:
    """Plan MMSE-ML for each size of codebook, plain AFDM first, and last ML for one of them."""
    ebn0_db = [2.5 * step for step in range(9)]
    links = {}
    plan = []
    for codewords in (1, 2, 16, 256):
        codebook = design(32, codewords, modulation="bpsk", seed=seed)
        links[codewords] = afdm.Link(32, "bpsk", codebook, max_doppler=3)
        name = "AFDM" if codewords == 1 else f"CPIM, K = {codewords}"
        curve = Curve(f"{name}, MMSE-ML", links[codewords], CHANNEL_AT_32, seed=seed)
        plan.append(PlannedCurve(curve, ebn0_db, frames=200_000))
    curve = Curve("CPIM, K = 16, ML", links[16], CHANNEL_AT_32, "ml", seed=seed)
    plan.append(PlannedCurve(curve, [point for point in ebn0_db if point <= 15], frames=30_000))
    return plan


def _draw_theory(axes: Axes, plain_afdm: list[Row]) -> None:
    """Draw plain AFDM's curve again, moved left by what each codebook's index bits would save."""
    rows = [row for row in plain_afdm if row["bit_errors"]]
    rates = [row["ber"] for row in rows]
    for codewords, (name, style) in _THEORY_CODEWORDS.items():
        gain = rate_gain_db(codewords, symbol_bits=32)
        moved = [row["ebn0_db"] - gain for row in rows]
        label = f"theory, K = {name}: AFDM moved by {gain:.2f} dB"
        axes.plot(moved, rates, style, color="grey", linewidth=1, label=label)


def codebooks(run: Run) -> Figure:
    """Draw the BER of the best pair of codewords by each metric."""
    ebn0_db = [5.0 * step for step in range(7)]
    plan = []
    for metric in ("frobenius", "angular", "symbol", "channel"):
        codebook = design(8, 2, metric=metric, seed=run.seed)
        link = afdm.Link(8, "qpsk", codebook, max_doppler=1)
        curve = Curve(f"{metric} ({codebook.quality})", link, CHANNEL_AT_8, seed=run.seed)
        plan.append(PlannedCurve(curve, ebn0_db, frames=500_000))
    figure = new_figure()
    axes = figure.subplots()
    for rows in by_curve(run.simulate(plan)).values():
        draw_curve(axes, rows)
    axes.set_title("N = 8, K = 2, QPSK, MMSE-ML: the best codebook by each metric", fontsize=11)
    label_axes(axes)
    return figure


def distances(run: Run) -> Figure:
    """Draw the angular distance between every two permutations of four subcarriers."""
    from matplotlib.colors import LogNorm

    codewords = np.array(list(permutations(range(4))))
    matrix = np.array([afdm.distance(codeword, codewords, "angular") for codeword in codewords])
    figure = new_figure(width=5.4, height=4.5)
    axes = figure.subplots()
    image = axes.imshow(matrix, norm=LogNorm())
    figure.colorbar(image, label="angular distance")
    axes.set(title="N = 4: all 24 × 24 pairs", xlabel="permutation rank", ylabel="permutation rank")
    return figure
