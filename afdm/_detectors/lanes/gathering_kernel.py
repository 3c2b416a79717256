"""Copies eight frames into lanes. Spare lanes repeat the last frame."""

import numpy as np

from _gas_base.compiling import float_kernel, inlined
from afdm._arguments import Complex, Floats, Ints
from afdm._detectors.lanes.operations import LANES, empty_lanes


@inlined
def wrapped(index: int, size: int) -> int:
    """Add the size to a negative index. Unlike %, this takes no division."""
    return index + size if index < 0 else index


@float_kernel
def empty_diagonals(size: int, spread: int) -> Floats:
    """Return room for the cyclic diagonals of H, one for each delay from 0 to ``spread``."""
    return empty_lanes((spread + 1) * size).reshape(-1, size, 2, LANES)


@float_kernel
def gather_channel(
    taps: Complex, delays: Ints, received: Complex, first: int, diagonals: Floats, samples: Floats
) -> None:
    """Advance each frame by its least delay, so that samples[n] = Σ_d diagonals[d, n]·s[n − d]."""
    frames, paths, size = taps.shape
    diagonals[:] = 0
    for lane in range(LANES):
        frame = min(first + lane, frames - 1)
        least = delays[frame].min()
        for n in range(size):
            at = np.uint64(wrapped(n - least, size))
            samples[at, 0, lane] = received[frame, n].real
            samples[at, 1, lane] = received[frame, n].imag
        for path in range(paths):
            offset = np.uint64(delays[frame, path] - least)
            for n in range(size):
                at = np.uint64(wrapped(n - least, size))
                diagonals[offset, at, 0, lane] += taps[frame, path, n].real
                diagonals[offset, at, 1, lane] += taps[frame, path, n].imag
