"""The MMSE equaliser."""

from __future__ import annotations

import numpy as np

from _gas_base.errors import InputError, LimitError
from afdm._arguments import Complex, Floats, Ints
from afdm._detectors.demapping import LEAST_GAIN
from afdm._detectors.equaliser_kernel import estimate
from afdm._detectors.interface import Frames
from afdm._waveform.transform import MAX_DENSE

# The most entries in the band of HH^H. Arbitrary: for eight frames at once they take 512 MiB.
_MAX_BAND_ENTRIES = 1 << 22


def equalise(frames: Frames, with_gains: bool) -> tuple[Complex, Floats]:
    """Return the symbols before any second chirp, and the filter's gain on each.

    Gains cost O(N²·ℓ_max) a frame, against O(N·ℓ_max²). Left out, they are given as 1.
    """
    transform = frames.waveform.transform
    size = frames.waveform.subcarriers
    # The kernel finds a gain for each probe, which is the samples that one symbol sends.
    probes = np.empty((0, size), complex)
    if with_gains:
        if size > MAX_DENSE:
            raise LimitError(
                f"the limit for unbiased symbols is {MAX_DENSE:,} subcarriers",
                advice="mmse-ml needs none",
            )
        probes = np.ascontiguousarray(transform.matrix().conj())

    taps, delays = frames.taps
    spread = delay_spread(size, delays)
    samples, gains = estimate(taps, delays, spread, frames.received, frames.noise_variance, probes)
    symbols = transform.to_symbols(samples)
    if with_gains:
        return symbols, gains.clip(LEAST_GAIN, 1)
    return symbols, np.ones(symbols.shape)


def delay_spread(subcarriers: int, delays: Ints) -> int:
    """Return the most by which any frame's delays differ, if the equaliser can take that."""
    spread = int(np.ptp(delays, axis=1).max())
    if subcarriers * (2 * spread + 1) > _MAX_BAND_ENTRIES:
        raise InputError(
            f"subcarriers times twice the delay spread is beyond the limit of {_MAX_BAND_ENTRIES:,}"
        )
    return spread
