"""Copies eight frames into lanes. Spare lanes repeat the last frame."""

import numpy as np

from _gas_base.compiling import float_kernel
from afdm._arguments import Complex, Floats, Ints
from afdm._detectors.lanes.operations import LANES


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
            at = np.uint64(n - least + size * (n < least))
            samples[at, 0, lane] = received[frame, n].real
            samples[at, 1, lane] = received[frame, n].imag
        for path in range(paths):
            offset = np.uint64(delays[frame, path] - least)
            for n in range(size):
                at = np.uint64(n - least + size * (n < least))
                diagonals[offset, at, 0, lane] += taps[frame, path, n].real
                diagonals[offset, at, 1, lane] += taps[frame, path, n].imag
