"""The paper's Algorithm 1: equalise, slice under each codeword, and keep the closest frame.

A codeword only turns each symbol, so one equalisation serves all K. HH^H is cyclically banded in
time, which makes a frame cost O(N·ℓ_max² + K·N·log N) rather than O(K·N³).
"""

from __future__ import annotations

import numpy as np

from afdm._arguments import Complex, Floats, Ints
from afdm._detectors.interface import Decision, Frames, without_nodes
from afdm._detectors.mmse_kernel import fit_codewords

_MAX_BAND_ENTRIES = 1 << 22


def candidates(frames: Frames, taps: Complex, delays: Ints) -> tuple[Complex, Floats]:
    """Return the equalised symbols before any codeword's turn, and ‖r − H s_k‖² for each k."""
    waveform, received = frames.waveform, frames.received
    size, scheme = waveform.subcarriers, waveform.modulation
    spread = int(np.ptp(delays, axis=1).max())
    if size * (2 * spread + 1) > _MAX_BAND_ENTRIES:
        raise ValueError(
            f"subcarriers times twice the delay spread is beyond the limit of {_MAX_BAND_ENTRIES:,}"
        )
    channel = taps, delays, spread, received, frames.noise_variance
    return fit_codewords(
        *channel, waveform.first_chirp, waveform.phases, scheme.levels, scheme.bits > 1
    )


def sliced(frames: Frames, soft: Complex, indices: Ints) -> Ints:
    """Return the labels that the equalised symbols get under these codewords."""
    return frames.waveform.modulation.nearest(soft * frames.waveform.phases[indices].conj())


def detect(frames: Frames) -> Decision:
    soft, metrics = candidates(frames, *frames.taps())
    indices = metrics.argmin(axis=1)
    return without_nodes(frames.waveform.join(sliced(frames, soft, indices), indices))
