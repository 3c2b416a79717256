"""The MMSE estimate of the sent samples, and the filter's gain on each symbol."""

import numpy as np

from _gas_base.compiling import float_kernel
from afdm._arguments import Complex, Floats, Ints
from afdm._detectors.lanes.banded_kernel import (
    empty_band,
    equalise_lanes,
    folded_places,
    used_offsets,
)
from afdm._detectors.lanes.gathering_kernel import empty_diagonals, gather_channel
from afdm._detectors.lanes.operations import (
    LANES,
    broadcast,
    empty_lanes,
    load,
    store,
    times_conjugate,
)


@float_kernel
def estimate(
    taps: Complex,
    delays: Ints,
    spread: int,
    received: Complex,
    noise_variance: float,
    probes: Complex,
) -> tuple[Complex, Floats]:
    """Return W r for W = H^H (HH^H + N0·I)⁻¹, and a^H W H a for each row a of ``probes``."""
    frames, size = received.shape
    diagonals = empty_diagonals(size, spread)
    band = empty_band(size, spread)
    samples = empty_lanes(size)
    signal = empty_lanes(size)
    totals = empty_lanes(len(probes))
    signals = np.empty_like(received)
    gains = np.empty((frames, len(probes)))
    for first in range(0, frames, LANES):
        gather_channel(taps, delays, received, first, diagonals, samples)
        equalise_lanes(diagonals, samples, noise_variance, band, signal)
        _gains(diagonals, band, probes, samples, totals)
        for lane in range(min(LANES, frames - first)):
            for n in range(size):
                signals[first + lane, n] = complex(signal[n, 0, lane], signal[n, 1, lane])
            for k in range(len(probes)):
                gains[first + lane, k] = totals[k, 0, lane]
    return signals, gains


@float_kernel
def _gains(diagonals: Floats, band: Floats, probes: Complex, room: Floats, totals: Floats) -> None:
    """With HH^H + N0·I factorised as L D L^H, a gain is ‖D^(−1/2) L⁻¹ H a‖²."""
    size, width = band.shape[:2]
    place = folded_places(size)
    offsets = used_offsets(diagonals)
    for k in range(len(probes)):
        # H a, in folded order.
        for n in range(size):
            total = broadcast(0)
            for offset in offsets:
                tap = load(diagonals, offset * size + n)
                total = total + tap * broadcast(probes[k, n - offset])
            store(room, place[n], total)
        # Forward substitution, which sums the squares as it goes.
        total = broadcast(0)
        for j in range(size):
            scaled = load(room, j) * load(band, j * width)
            total = total + times_conjugate(load(room, j), scaled)
            for i in range(1, min(width, size - j)):
                store(room, j + i, load(room, j + i) - load(band, j * width + i) * scaled)
        store(totals, k, total)
