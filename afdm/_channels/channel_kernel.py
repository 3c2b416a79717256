"""The time-varying taps of a channel, and their effect on a signal."""

import numpy as np

from _gas_base.compiling import float_kernel
from afdm._arguments import Complex, Floats, Ints


@float_kernel
def taps_of(gains: Complex, delays: Ints, dopplers: Floats, size: int, c1: float) -> Complex:
    """Return h_p φ_p[n] exp(−j2π f_p n/N), with shape (frames, paths, N)."""
    frames, paths = gains.shape
    taps = np.empty((frames, paths, size), np.complex128)
    prefix = np.empty(delays.max() + 1, np.complex128)
    for lag in range(len(prefix)):
        prefix[lag] = np.exp(-2j * np.pi * (c1 * (size * size - 2 * size * lag) % 1))
    for frame in range(frames):
        for path in range(paths):
            row, delay = taps[frame, path], delays[frame, path]
            angle = -2 * np.pi * dopplers[frame, path] / size
            turn, done = complex(np.cos(angle), np.sin(angle)), 1
            row[0] = gains[frame, path]
            while done < size:
                for n in range(np.uint64(min(done, size - done))):
                    row[np.uint64(done) + n] = row[n] * turn
                turn, done = turn * turn, 2 * done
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
