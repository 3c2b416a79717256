"""CPIM at its full rate beside plain AFDM at the same rate, and what it does to peak power."""

from __future__ import annotations

from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

import afdm
from _gas_base.files import new_figure
from benchmarks._ber.curves import Curve
from benchmarks._ber.plots import by_curve, draw_curve, finish
from benchmarks._paper.run import Run
from benchmarks._report import Row

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_TARGET_BER = 1e-3
_OVERSAMPLING = 4
_LOW, _HIGH = [10.0, 12.0, 14.0, 16.0, 18.0], [20.0, 22.0, 24.0]
_FAR = [20.0 + 5 * step for step in range(17)]


def _link(groups: afdm.Groups | None = None, **options: Any) -> afdm.Link:
    modulation = None if "bits_per_frame" in options else "bpsk"
    return afdm.Link(32, modulation, groups, max_doppler=3, **options)


def needed_db(rows: list[Row]) -> float | None:
    """Return the Eb/N0 at which a curve falls through the target, by interpolation."""
    for before, after in pairwise(sorted(rows, key=lambda row: row["ebn0_db"])):
        if before["ber"] >= _TARGET_BER > after["ber"] > 0:
            share = np.log(before["ber"] / _TARGET_BER) / np.log(before["ber"] / after["ber"])
            return float(before["ebn0_db"] + share * (after["ebn0_db"] - before["ebn0_db"]))
    return None


def full_rate(run: Run) -> Figure:
    near = {
        "G = 16, two phases, 6 apart": _link(afdm.Groups(16, distinct=2, apart=6)),
        "G = 2": _link(afdm.Groups(2)),
        "G = 16, two phases, 4 apart": _link(afdm.Groups(16, distinct=2, apart=4)),
        "G = 4, gray": _link(afdm.Groups(4)),
        "G = 4, lexicographic": _link(afdm.Groups(4, mapping="lexicographic")),
        **{f"plain, {bits} bits": _link(bits_per_frame=bits) for bits in (32, 44, 48, 50, 64)},
    }
    far = {
        **{f"G = {size}": _link(afdm.Groups(size)) for size in (8, 32)},
        **{f"G = {g}, default c2": _link(afdm.Groups(g), c2=afdm.DEFAULT_C2) for g in (2, 4, 32)},
        **{f"plain, {bits} bits": _link(bits_per_frame=bits) for bits in (92, 149)},
    }
    plan = [
        (Curve(name, link, afdm.Fading(), "mmse", seed=run.seed), points, frames)
        for links, frames in ((near, 100_000), (far, 10_000))
        for name, link in links.items()
        for points in [_FAR if name in far else _LOW + _HIGH * name.startswith("G = 4")]
    ]
    curves = by_curve(run.simulate(plan))
    figure = new_figure(12, 5.2)
    left, right = figure.subplots(1, 2)
    colours = {32: "black", 44: "C2", 48: "C0", 50: "C4", 64: "C1"}
    for name, link in near.items():
        style = "s--" if name.startswith("plain") else "o:" if "lexico" in name else "o-"
        label = name if name.startswith("plain") else f"{name}, {link.bits_per_frame} bits"
        if (needed := needed_db(curves[name])) is not None:
            label += f": {needed:.1f} dB"
        draw_curve(left, curves[name], style, color=colours[link.bits_per_frame], label=label)
    left.set_title("N = 32, BPSK, the paper's channel, MMSE and assignment", fontsize=11)
    finish(left)
    left.legend(fontsize=8, title="with the Eb/N0 for 1e-3", title_fontsize=8, loc="upper right")
    left.set_ylim(1e-4, 1)
    _draw_needs(right, curves)
    return figure


def _draw_needs(axes: Axes, curves: dict[str, list[Row]]) -> None:
    kinds = {"plain AFDM": "ks--", "CPIM, even phases": "C0o", "CPIM, default c2": "C3^"}
    points: dict[str, list[tuple[int, float]]] = {kind: [] for kind in kinds}
    for name, rows in curves.items():
        if (needed := needed_db(rows)) is None:
            continue
        kind = list(kinds)[0 if name.startswith("plain") else 1 + ("c2" in name)]
        points[kind].append(point := (rows[0]["bits_per_frame"], needed))
        if needed > _HIGH[-1]:
            words = f"{name.split(',')[0]}: {needed:.0f} dB"
            axes.annotate(words, point, (2, 5), textcoords="offset points", ha="right", size=8)
    for kind, style in kinds.items():
        axes.plot(*zip(*sorted(points[kind]), strict=True), style, markersize=4.5, label=kind)
    if points["plain AFDM"]:
        first, start = min(points["plain AFDM"])
        bits = np.linspace(first, 149)
        theory = start - 10 * np.log10(bits / first)
        axes.plot(bits, theory, color="grey", label="the paper's theory: index bits never wrong")
    axes.set(
        xlabel="bits a frame", ylabel="Eb/N0 for a BER of 1e-3 (dB)", xlim=(20, 155), ylim=(5, 100)
    )
    axes.set_title("What each rate costs", fontsize=11)
    axes.grid(alpha=0.25)
    axes.legend(fontsize=8, loc="upper left")


def peak_ratios_db(link: afdm.Link, frames: int, seed: int) -> np.ndarray:
    """Return the PAPR of random frames, between samples too, by band-limited interpolation."""
    from scipy.signal import resample

    bits = np.random.default_rng(seed).integers(2, size=(frames, link.bits_per_frame))
    power = np.abs(resample(link.modulate(bits), _OVERSAMPLING * link.subcarriers, axis=1)) ** 2
    return 10 * np.log10(power.max(axis=1) / power.mean(axis=1))


def papr(run: Run) -> Figure:
    links = {
        "OFDM, BPSK": (afdm.Link(32, "bpsk", waveform="ofdm"), "C3:"),
        "OFDM, QPSK": (afdm.Link(32, "qpsk", waveform="ofdm"), "C3--"),
        "AFDM, BPSK": (_link(), "k-"),
        "CPIM, G = 2": (_link(afdm.Groups(2)), "C0-"),
        "CPIM, G = 32, default c2": (_link(afdm.Groups(32), c2=afdm.DEFAULT_C2), "C1-"),
    }
    figure = new_figure()
    axes, levels = figure.subplots(), np.linspace(4, 13, 91)
    frames = run.scaled(20_000)
    for name, (link, style) in links.items():
        ratios = np.concatenate(
            [peak_ratios_db(link, frames, 10 * run.seed + k) for k in range(10)]
        )
        above = 1 - np.searchsorted(np.sort(ratios), levels, side="right") / len(ratios)
        label = f"{name}: {np.quantile(ratios, 0.999):.1f} dB at 1e-3"
        axes.semilogy(levels[above > 0], above[above > 0], style, label=label)
    axes.set(xlabel="peak-to-average power ratio (dB)", ylabel="share of frames above it")
    axes.set(title=f"N = 32, {_OVERSAMPLING} times oversampled", ylim=(5e-5, 1.2))
    axes.grid(alpha=0.25, which="both")
    axes.legend(fontsize=8)
    return figure
