"""Linear equalisers. Each returns symbols before any second chirp, and its gain on each."""

from __future__ import annotations

import numpy as np

from afdm._arguments import Complex, Floats, Ints
from afdm._detectors.equaliser_kernel import estimate
from afdm._detectors.interface import Frames
from afdm._waveform.daft import fft
from afdm._waveform.transform import MAX_DENSE

_MAX_BAND_ENTRIES = 1 << 22
# A symbol that the channel erases has no gain to divide by.
_LEAST_GAIN = 1e-130


def delay_spread(subcarriers: int, delays: Ints) -> int:
    spread = int(np.ptp(delays, axis=1).max())
    if subcarriers * (2 * spread + 1) > _MAX_BAND_ENTRIES:
        raise ValueError(
            f"subcarriers times twice the delay spread is beyond the limit of {_MAX_BAND_ENTRIES:,}"
        )
    return spread


def mmse(frames: Frames, with_gains: bool) -> tuple[Complex, Floats]:
    """Gains cost O(N²·ℓ_max) a frame, against O(N·ℓ_max²). Left out, they are given as 1."""
    transform, size = frames.waveform.transform, frames.waveform.subcarriers
    if with_gains and size > MAX_DENSE:
        raise ValueError(
            f"the limit for unbiased symbols is {MAX_DENSE:,} subcarriers; mmse-ml needs none"
        )
    probes = np.ascontiguousarray(transform.matrix().conj() if with_gains else [[]], complex)
    taps, delays = frames.taps
    channel = taps, delays, delay_spread(size, delays)
    signals, gains = estimate(
        *channel, frames.received, frames.noise_variance, probes[: size * with_gains]
    )
    gains = gains.clip(_LEAST_GAIN, 1) if with_gains else np.ones(signals.shape)
    return transform.to_symbols(signals), gains


def one_tap(frames: Frames) -> tuple[Complex, Floats]:
    """Match each OFDM subcarrier to its own gain, and ignore what Doppler leaks from the others."""
    if not frames.waveform.transform.is_fourier:
        raise ValueError("the one-tap detector is for OFDM; use mmse for this waveform")
    taps, delays = frames.taps
    impulse = np.zeros_like(frames.received)
    np.add.at(impulse, (np.arange(len(taps))[:, None], delays), taps.mean(axis=2))
    response = fft(impulse) * frames.waveform.subcarriers**0.5
    matched = frames.waveform.transform.to_symbols(frames.received) * response.conj()
    return matched, np.maximum(np.abs(response) ** 2, _LEAST_GAIN)
