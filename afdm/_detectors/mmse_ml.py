"""The detector "mmse-ml": equalise, slice under each codeword, and keep the closest frame.

This is the paper's Algorithm 1. A codeword only turns each symbol, so one equalisation serves all
K. HH^H is cyclically banded in time, which makes a frame cost O(N·ℓ_max² + K·N·log N) rather than
O(K·N³).
"""

from __future__ import annotations

from afdm._arguments import Complex, Floats
from afdm._detectors import mmse
from afdm._detectors.demapping import metrics_by_codeword, slice_under
from afdm._detectors.equaliser import delay_spread, equalise
from afdm._detectors.interface import Decision, Frames, without_nodes
from afdm._detectors.mmse_ml_kernel import fit_codewords


def detect(frames: Frames) -> Decision:
    if frames.waveform.grouped:
        return mmse.detect(frames)
    soft, metrics = try_codewords(frames)
    return without_nodes(slice_under(frames.waveform, soft, metrics.argmin(axis=1)))


def try_codewords(frames: Frames) -> tuple[Complex, Floats]:
    """Return the equalised symbols before any codeword's turn, and ‖r − H s_k‖² for each k."""
    waveform = frames.waveform
    modulation = waveform.alphabet.square
    # The kernel knows only one square constellation, and only a plain Fourier transform.
    if modulation is None or waveform.transform.delay_bins > 1:
        soft, _ = equalise(frames, with_gains=False)
        return soft, metrics_by_codeword(waveform, soft, frames.metrics)
    taps, delays = frames.taps
    return fit_codewords(
        taps,
        delays,
        delay_spread(waveform.subcarriers, delays),
        frames.received,
        frames.noise_variance,
        waveform.transform.first_chirp,
        waveform.listed_turns,
        modulation.ascending,
        modulation.has_two_axes,
    )
