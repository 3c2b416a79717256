"""MMSE-ML from received samples to each codeword's misfit, eight frames at a time."""

import numpy as np

from _gas_base.compiling import float_kernel
from afdm._arguments import Complex, Floats, Ints
from afdm._detectors.lanes.banded_kernel import equalise
from afdm._detectors.lanes.fourier_kernel import plan, transform
from afdm._detectors.lanes.gathering_kernel import gather_channel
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
    noise: float,
    chirp: Complex,
    phases: Complex,
    levels: Floats,
    planar: bool,
) -> tuple[Complex, Floats]:
    """Return the equalised symbols (frames, N), and ‖r − H s_k‖² for each codeword's sliced s_k."""
    frames, size = received.shape
    radices, places, roots = plan(size)
    backward_roots = roots.conjugate()
    diagonals = empty_lanes((spread + 1) * size).reshape(-1, size, 2, LANES)
    band = empty_lanes(size * min(2 * spread + 1, size)).reshape(size, -1, 2, LANES)
    samples, symbols = empty_lanes(size), empty_lanes(size)
    signal, spare = empty_lanes(size), empty_lanes(size)
    soft, misfits = np.empty_like(received), np.empty((frames, len(phases)))
    # Slicing counts grid steps from the grid's lowest corner.
    spacing, last, scale = levels[1] - levels[0], len(levels) - 1.0, size**-0.5
    corner = broadcast(complex(levels[0], levels[0] * planar) / spacing)
    limit = broadcast(complex(last, last * planar))
    for first in range(0, frames, LANES):
        lanes = min(LANES, frames - first)
        gather_channel(taps, delays, received, first, diagonals, samples)
        equalise(diagonals, samples, noise, band, signal)
        for n in range(size):
            store(symbols, places[n], load(signal, n) * broadcast(chirp[n] * (scale / spacing)))
        transform(symbols, radices, backward_roots, spare)
        for lane in range(lanes):
            for n in range(size):
                soft[first + lane, n] = complex(symbols[n, 0, lane], symbols[n, 1, lane]) * spacing
        # From here the taps act on the inverse transform as it comes: unscaled and unchirped.
        for offset in range(spread + 1):
            for n in range(size):
                factor = broadcast(chirp[n - offset] * (scale * spacing))
                store(
                    diagonals,
                    offset * size + n,
                    times_conjugate(load(diagonals, offset * size + n), factor),
                )
        for k in range(len(phases)):
            for n in range(size):
                phase = broadcast(phases[k, n])
                steps = snap(times_conjugate(load(symbols, n), phase) - corner, limit)
                store(signal, places[n], (steps + corner) * phase)
            transform(signal, radices, roots, spare)
            total = broadcast(0)
            for n in range(size):
                error = load(samples, n)
                for offset in range(spread + 1):
                    earlier = load(signal, n - offset + size * (n < offset))
                    error = error - load(diagonals, offset * size + n) * earlier
                total = total + times_conjugate(error, error)
            store(spare, 0, total)
            for lane in range(lanes):
                misfits[first + lane, k] = spare[0, 0, lane]
    return soft, misfits
