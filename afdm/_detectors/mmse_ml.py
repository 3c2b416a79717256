"""The paper's Algorithm 1: equalise, slice under each codeword, and keep the closest frame.

A codeword only turns each symbol, so one equalisation serves all K. HH^H is cyclically banded in
time, which makes a frame cost O(N·ℓ_max² + K·N·log N) rather than O(K·N³).
"""

from __future__ import annotations

from afdm._arguments import Complex, Floats
from afdm._detectors import demapping, equalisers
from afdm._detectors.interface import Decision, Frames, without_nodes
from afdm._detectors.mmse_ml_kernel import fit_codewords


def candidates(frames: Frames) -> tuple[Complex, Floats]:
    """Return the equalised symbols before any codeword's turn, and ‖r − H s_k‖² for each k."""
    waveform, scheme = frames.waveform, frames.waveform.alphabet.square
    if scheme is None or waveform.transform.delay_bins > 1:
        soft, _ = equalisers.mmse(frames, with_gains=False)
        return soft, demapping.misfits(waveform, soft, frames.misfit)
    taps, delays = frames.taps
    spread = equalisers.delay_spread(waveform.subcarriers, delays)
    channel = taps, delays, spread, frames.received, frames.noise_variance
    chirps = waveform.transform.first_chirp, waveform.listed_turns
    return fit_codewords(*channel, *chirps, scheme.levels, scheme.bits > 1)


def detect(frames: Frames) -> Decision:
    if frames.waveform.grouped:
        return demapping.detect_mmse(frames)
    soft, metrics = candidates(frames)
    return without_nodes(demapping.under_codewords(frames.waveform, soft, metrics.argmin(axis=1)))
