"""MMSE-ML from received samples to each codeword's metric, eight frames at a time.

Symbols are kept in units of the grid's spacing, so that slicing is rounding.
"""

import numpy as np

from _gas_base.compiling import float_kernel
from afdm._arguments import Complex, Floats, Ints
from afdm._detectors.lanes.banded_kernel import empty_band, equalise_lanes
from afdm._detectors.lanes.fourier_kernel import plan, transform
from afdm._detectors.lanes.gathering_kernel import empty_diagonals, gather_channel, wrapped
from afdm._detectors.lanes.operations import (
    LANES,
    broadcast,
    empty_lanes,
    load,
    snap,
    store,
    times_conjugate,
)


@float_kernel
def fit_codewords(
    taps: Complex,
    delays: Ints,
    spread: int,
    received: Complex,
    noise_variance: float,
    chirp: Complex,
    turns: Complex,
    amplitudes: Floats,
    two_axes: bool,
) -> tuple[Complex, Floats]:
    """Return the equalised symbols (frames, N), and ‖r − H s_k‖² for each codeword's sliced s_k.

    Args:
        taps: (frames, paths, N).
        delays: (frames, paths).
        spread: The most by which a frame's delays differ.
        received: (frames, N).
        noise_variance: N0.
        chirp: The first chirp.
        turns: What each codeword multiplies each point by, (K, N).
        amplitudes: Those of the constellation's axes, ascending.
        two_axes: Whether its points have an imaginary part.
    """
    frames, size = received.shape
    radices, places, roots = plan(size)
    conjugate_roots = roots.conjugate()
    diagonals = empty_diagonals(size, spread)
    band = empty_band(size, spread)
    samples = empty_lanes(size)
    symbols = empty_lanes(size)
    signal = empty_lanes(size)
    spare = empty_lanes(size)
    soft = np.empty_like(received)
    metrics = np.empty((frames, len(turns)))

    spacing = amplitudes[1] - amplitudes[0]
    unitary = size**-0.5
    diagonal_step = 1 + 1j if two_axes else 1 + 0j
    lowest_corner = broadcast(diagonal_step * amplitudes[0] / spacing)
    extent = broadcast(diagonal_step * (len(amplitudes) - 1.0))

    for first in range(0, frames, LANES):
        used_lanes = min(LANES, frames - first)
        gather_channel(taps, delays, received, first, diagonals, samples)
        equalise_lanes(diagonals, samples, noise_variance, band, signal)

        # Demodulate: the first chirp, then the Fourier transform.
        for n in range(size):
            store(symbols, places[n], load(signal, n) * broadcast(chirp[n] * (unitary / spacing)))
        transform(symbols, radices, conjugate_roots, spare)
        for lane in range(used_lanes):
            for n in range(size):
                soft[first + lane, n] = complex(symbols[n, 0, lane], symbols[n, 1, lane]) * spacing

        _absorb_chirp(diagonals, chirp, unitary * spacing)
        for k in range(len(turns)):
            # Slice under this codeword, modulate again, and compare with what was received.
            for n in range(size):
                turn = broadcast(turns[k, n])
                steps = snap(times_conjugate(load(symbols, n), turn) - lowest_corner, extent)
                store(signal, places[n], (steps + lowest_corner) * turn)
            transform(signal, radices, roots, spare)
            _squared_error(diagonals, signal, samples, spare)
            for lane in range(used_lanes):
                metrics[first + lane, k] = spare[0, 0, lane]
    return soft, metrics


@float_kernel
def _absorb_chirp(diagonals: Floats, chirp: Complex, scale: float) -> None:
    """Make the channel act on an inverse transform as it comes: unscaled and unchirped."""
    size = len(chirp)
    for offset in range(len(diagonals)):
        for n in range(size):
            at = offset * size + n
            factor = broadcast(chirp[n - offset] * scale)
            store(diagonals, at, times_conjugate(load(diagonals, at), factor))


@float_kernel
def _squared_error(diagonals: Floats, signal: Floats, samples: Floats, out: Floats) -> None:
    """Write ‖samples − H·signal‖² to the first entry of ``out``."""
    size = len(samples)
    total = broadcast(0)
    for n in range(size):
        error = load(samples, n)
        for offset in range(len(diagonals)):
            earlier = load(signal, wrapped(n - offset, size))
            error = error - load(diagonals, offset * size + n) * earlier
        total = total + times_conjugate(error, error)
    store(out, 0, total)
