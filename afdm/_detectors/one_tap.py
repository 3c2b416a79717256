"""The detector "one-tap": match each OFDM subcarrier to its own gain, and demap.

What Doppler leaks from the other subcarriers is ignored.
"""

from __future__ import annotations

import numpy as np

from _gas_base.errors import InputError
from afdm._arguments import Complex
from afdm._detectors.demapping import LEAST_GAIN, demap
from afdm._detectors.interface import Decision, Frames, without_nodes
from afdm._waveform.daft import fft


def detect(frames: Frames) -> Decision:
    transform = frames.waveform.transform
    if not transform.is_fourier:
        raise InputError("the one-tap detector is for OFDM", advice="use mmse for this waveform")
    response = _frequency_response(frames)
    matched = transform.to_symbols(frames.received) * response.conj()
    gains = np.maximum(np.abs(response) ** 2, LEAST_GAIN)
    return without_nodes(demap(frames.waveform, matched, gains, frames.metrics))


def _frequency_response(frames: Frames) -> Complex:
    """Return each subcarrier's gain (frames, N), with every tap averaged over its frame."""
    taps, delays = frames.taps
    impulse_response = np.zeros_like(frames.received)
    frame_numbers = np.arange(len(taps))[:, None]
    np.add.at(impulse_response, (frame_numbers, delays), taps.mean(axis=2))
    return fft(impulse_response) * frames.waveform.subcarriers**0.5
