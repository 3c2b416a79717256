"""CPIM at its full rate beside plain AFDM at the same rate, and what it does to peak power."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

import afdm
from _gas_base.files import new_figure
from benchmarks._ber.curves import Curve
from benchmarks._ber.plots import by_curve, draw_curve, label_axes
from benchmarks._paper.run import PlannedCurve, Run
from benchmarks._report import Row

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# The paper's frame, and the Doppler of its channel.
_SUBCARRIERS = 32
_MAX_DOPPLER = 3
# Links are compared by the Eb/N0 at which they reach this BER. Arbitrary.
_TARGET_BER = 1e-3
# The Eb/N0 points, in dB. Arbitrary: each range brackets the target for the links that use it.
_LOW_DB = (10.0, 12.0, 14.0, 16.0, 18.0)
_MIDDLE_DB = (*_LOW_DB, 20.0, 22.0, 24.0)
_HIGH_DB = tuple(20.0 + 5 * step for step in range(17))
# The frames of a point on a curve that is drawn. Arbitrary.
_DRAWN_FRAMES = 100_000
# The frames of a point on a curve of which only the crossing of the target is shown. Arbitrary.
_CROSSING_FRAMES = 10_000
# Peaks between samples are sought at this many times the sampling rate. Arbitrary, and customary.
_OVERSAMPLING = 4
# Peak power is measured in this many batches, to bound the memory. Arbitrary.
_PAPR_BATCHES = 10
# The frames of each. Arbitrary.
_PAPR_FRAMES = 20_000

_PLAIN = "plain AFDM"
_EVEN_PHASES = "CPIM, even phases"
_DEFAULT_C2 = "CPIM, default c2"
_STYLE_OF_KIND = {_PLAIN: "ks--", _EVEN_PHASES: "C0o", _DEFAULT_C2: "C3^"}
_COLOUR_OF_BITS = {32: "black", 44: "C2", 48: "C0", 50: "C4", 64: "C1"}


@dataclass(frozen=True)
class _System:
    """A link to compare. ``style`` is that of its BER curve, if that is drawn."""

    name: str
    link: afdm.Link
    kind: str
    ebn0_db: tuple[float, ...]
    style: str = "o-"


def _bpsk_link(groups: afdm.Groups | None = None, c2: float | None = None) -> afdm.Link:
    return afdm.Link(_SUBCARRIERS, "bpsk", groups, max_doppler=_MAX_DOPPLER, c2=c2)


def _cpim(name: str, groups: afdm.Groups, ebn0_db: tuple[float, ...], style: str = "o-") -> _System:
    return _System(name, _bpsk_link(groups), _EVEN_PHASES, ebn0_db, style)


def _cpim_with_default_c2(size: int) -> _System:
    link = _bpsk_link(afdm.Groups(size), c2=afdm.DEFAULT_C2)
    return _System(f"G = {size}, default c2", link, _DEFAULT_C2, _HIGH_DB)


def _plain(bits: int, ebn0_db: tuple[float, ...]) -> _System:
    link = afdm.Link(_SUBCARRIERS, bits_per_frame=bits, max_doppler=_MAX_DOPPLER)
    return _System(f"plain, {bits} bits", link, _PLAIN, ebn0_db, "s--")


def _drawn_systems() -> list[_System]:
    """The links that reach the target at a moderate Eb/N0, and plain AFDM at their rates."""
    return [
        _cpim("G = 16, two phases, 6 apart", afdm.Groups(16, distinct=2, apart=6), _LOW_DB),
        _cpim("G = 2", afdm.Groups(2), _LOW_DB),
        _cpim("G = 16, two phases, 4 apart", afdm.Groups(16, distinct=2, apart=4), _LOW_DB),
        _cpim("G = 4, gray", afdm.Groups(4), _MIDDLE_DB),
        _cpim("G = 4, lexicographic", afdm.Groups(4, mapping="lexicographic"), _MIDDLE_DB, "o:"),
        *(_plain(bits, _LOW_DB) for bits in (32, 44, 48, 50, 64)),
    ]


def _costly_systems() -> list[_System]:
    """The links that need far more, and plain AFDM at their rates."""
    return [
        *(_cpim(f"G = {size}", afdm.Groups(size), _HIGH_DB) for size in (8, 32)),
        *(_cpim_with_default_c2(size) for size in (2, 4, 32)),
        *(_plain(bits, _HIGH_DB) for bits in (92, 149)),
    ]


def needed_db(rows: list[Row]) -> float | None:
    """Return the Eb/N0 at which a curve falls through the target, by interpolation."""
    for before, after in pairwise(sorted(rows, key=lambda row: row["ebn0_db"])):
        if before["ber"] >= _TARGET_BER > after["ber"] > 0:
            share = np.log(before["ber"] / _TARGET_BER) / np.log(before["ber"] / after["ber"])
            return float(before["ebn0_db"] + share * (after["ebn0_db"] - before["ebn0_db"]))
    return None


def full_rate(run: Run) -> Figure:
    """Draw BER curves on the left, and on the right the Eb/N0 that each rate needs."""

    def planned(system: _System, frames: int) -> PlannedCurve:
        curve = Curve(system.name, system.link, afdm.Fading(), "mmse", seed=run.seed)
        return PlannedCurve(curve, system.ebn0_db, frames)

    drawn = _drawn_systems()
    costly = _costly_systems()
    plan = [planned(system, _DRAWN_FRAMES) for system in drawn]
    plan += [planned(system, _CROSSING_FRAMES) for system in costly]
    curves = by_curve(run.simulate(plan))
    figure = new_figure(width=12, height=5.2)
    left, right = figure.subplots(1, 2)
    _draw_curves(left, drawn, curves)
    _draw_needs(right, drawn + costly, curves)
    return figure


def _draw_curves(axes: Axes, systems: list[_System], curves: dict[str, list[Row]]) -> None:
    for system in systems:
        rows = curves[system.name]
        bits = system.link.bits_per_frame
        label = system.name
        if system.kind != _PLAIN:
            label += f", {bits} bits"
        needed = needed_db(rows)
        if needed is not None:
            label += f": {needed:.1f} dB"
        draw_curve(axes, rows, system.style, color=_COLOUR_OF_BITS[bits], label=label)
    axes.set_title("N = 32, BPSK, the paper's channel, MMSE and assignment", fontsize=11)
    label_axes(axes)
    axes.legend(fontsize=8, title="with the Eb/N0 for 1e-3", title_fontsize=8, loc="upper right")
    axes.set_ylim(1e-4, 1)


def _draw_needs(axes: Axes, systems: list[_System], curves: dict[str, list[Row]]) -> None:
    """Draw the Eb/N0 that each link needs for the target, against its bits a frame."""
    points: dict[str, list[tuple[int, float]]] = {kind: [] for kind in _STYLE_OF_KIND}
    for system in systems:
        needed = needed_db(curves[system.name])
        if needed is None:
            continue
        point = (system.link.bits_per_frame, needed)
        points[system.kind].append(point)
        if needed > _MIDDLE_DB[-1]:  # It is off the left panel, so it is named here.
            words = f"{system.name.split(',')[0]}: {needed:.0f} dB"
            axes.annotate(words, point, (2, 5), textcoords="offset points", ha="right", size=8)
    for kind, style in _STYLE_OF_KIND.items():
        ordered = sorted(points[kind])
        rates = [rate for rate, _ in ordered]
        needs = [need for _, need in ordered]
        axes.plot(rates, needs, style, markersize=4.5, label=kind)
    if points[_PLAIN]:
        fewest_bits, needed_there = min(points[_PLAIN])
        bits = np.linspace(fewest_bits, max(system.link.bits_per_frame for system in systems))
        theory = needed_there - 10 * np.log10(bits / fewest_bits)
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
    signal = resample(link.modulate(bits), _OVERSAMPLING * link.subcarriers, axis=1)
    power = np.abs(signal) ** 2
    return 10 * np.log10(power.max(axis=1) / power.mean(axis=1))


def papr(run: Run) -> Figure:
    """Draw the share of frames whose peak-to-average power ratio is above each value."""
    links = {
        "OFDM, BPSK": (afdm.Link(_SUBCARRIERS, "bpsk", waveform="ofdm"), "C3:"),
        "OFDM, QPSK": (afdm.Link(_SUBCARRIERS, "qpsk", waveform="ofdm"), "C3--"),
        "AFDM, BPSK": (_bpsk_link(), "k-"),
        "CPIM, G = 2": (_bpsk_link(afdm.Groups(2)), "C0-"),
        "CPIM, G = 32, default c2": (_bpsk_link(afdm.Groups(32), c2=afdm.DEFAULT_C2), "C1-"),
    }
    figure = new_figure()
    axes = figure.subplots()
    grid_db = np.linspace(4, 13, 91)
    frames = run.scaled(_PAPR_FRAMES)
    seeds = range(_PAPR_BATCHES * run.seed, _PAPR_BATCHES * (run.seed + 1))
    for name, (link, style) in links.items():
        ratios = np.concatenate([peak_ratios_db(link, frames, seed) for seed in seeds])
        above = 1 - np.searchsorted(np.sort(ratios), grid_db, side="right") / len(ratios)
        label = f"{name}: {np.quantile(ratios, 0.999):.1f} dB at 1e-3"
        axes.semilogy(grid_db[above > 0], above[above > 0], style, label=label)
    axes.set(xlabel="peak-to-average power ratio (dB)", ylabel="share of frames above it")
    axes.set(title=f"N = 32, {_OVERSAMPLING} times oversampled", ylim=(5e-5, 1.2))
    axes.grid(alpha=0.25, which="both")
    axes.legend(fontsize=8)
    return figure
