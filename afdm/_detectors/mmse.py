"""The paper's Algorithm 1: equalise, slice under each codeword, and keep the closest frame.

A codeword only turns each symbol, so one equalisation serves all K. HH^H is cyclically banded in
time, which makes a frame cost O(N·ℓ_max² + K·N·log N) rather than O(K·N³).
"""

from __future__ import annotations

import numpy as np

from afdm._arguments import Complex, Floats, Ints
from afdm._daft import fft
from afdm._detectors.banded_kernel import equalise
from afdm._detectors.interface import Decision, Frames, without_nodes
from afdm._detectors.slicing_kernel import misfits, slice_all

_SAMPLES_PER_STEP = 1 << 15
_MAX_BAND_ENTRIES = 1 << 24


def candidates(frames: Frames) -> tuple[Complex, Floats]:
    """Return the equalised symbols before any codeword's turn, and ‖r − H s_k‖² for each k."""
    waveform, received = frames.waveform, frames.received
    size, scheme = waveform.subcarriers, waveform.modulation
    taps, delays = frames.channel._taps(len(received), size, waveform.c1)
    spread = int(np.ptp(delays, axis=1).max())
    if size * (2 * spread + 1) > _MAX_BAND_ENTRIES:
        raise ValueError(
            f"subcarriers times twice the delay spread is beyond the limit of {_MAX_BAND_ENTRIES:,}"
        )
    soft = equalise(taps, delays, received, frames.noise_variance, spread)
    soft *= waveform.first_chirp
    soft = fft(soft)
    metrics = np.empty((len(received), len(waveform.phases)))
    step = max(1, _SAMPLES_PER_STEP // waveform.phases.size)
    for start in range(0, len(received), step):
        part = slice(start, start + step)
        hard = fft(slice_all(soft[part], waveform.phases, scheme.levels, scheme.bits > 1), True)
        misfits(hard, waveform.first_chirp, taps[part], delays[part], received[part], metrics[part])
    return soft, metrics


def sliced(frames: Frames, soft: Complex, indices: Ints) -> Ints:
    """Return the labels that the equalised symbols get under these codewords."""
    return frames.waveform.modulation.nearest(soft * frames.waveform.phases[indices].conj())


def detect(frames: Frames) -> Decision:
    soft, metrics = candidates(frames)
    indices = metrics.argmin(axis=1)
    return without_nodes(frames.waveform.join(sliced(frames, soft, indices), indices))
