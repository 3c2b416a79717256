"""The time-varying taps of a channel, and their effect on a signal.

Inner loops count in uint64, so that numba need not test for negative indices and can vectorise.
"""

import numpy as np

from _gas_base.compiling import float_kernel
from afdm._arguments import Complex, Floats, Ints


@float_kernel
def taps_of(gains: Complex, delays: Ints, dopplers: Floats, size: int, c1: float) -> Complex:
    """Return h_p φ_p[n] exp(−j2π f_p n/N), with shape (frames, paths, N)."""
    frames, paths = gains.shape
    taps = np.empty((frames, paths, size), np.complex128)
    # φ_p[n] depends only on the lag ℓ_p − n by which the path reaches into the prefix.
    prefix = np.empty(delays.max() + 1, np.complex128)
    for lag in range(len(prefix)):
        prefix[lag] = np.exp(-2j * np.pi * (c1 * (size * size - 2 * size * lag) % 1))
    for frame in range(frames):
        for path in range(paths):
            row = taps[frame, path]
            delay = delays[frame, path]
            angle = -2 * np.pi * dopplers[frame, path] / size
            # The row is a geometric series. Each pass doubles what is filled in, by turning it on.
            row[0] = gains[frame, path]
            filled = 1
            turn = complex(np.cos(angle), np.sin(angle))
            while filled < size:
                for n in range(np.uint64(min(filled, size - filled))):
                    row[np.uint64(filled) + n] = row[n] * turn
                turn = turn * turn
                filled = 2 * filled
            for n in range(delay):
                row[n] *= prefix[delay - n]
    return taps


@float_kernel
def convolve(taps: Complex, delays: Ints, signals: Complex) -> Complex:
    """Return H s for each frame."""
    frames, paths, size = taps.shape
    received = np.zeros((frames, size), np.complex128)
    for frame in range(frames):
        for path in range(paths):
            delay = delays[frame, path]
            for n in range(delay):
                received[frame, n] += taps[frame, path, n] * signals[frame, n - delay + size]
            for n in range(np.uint64(size - delay)):
                late = n + np.uint64(delay)
                received[frame, late] += taps[frame, path, late] * signals[frame, n]
    return received
