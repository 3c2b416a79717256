"""The detector "mmse": equalise, take the filter's bias out, and demap."""

from __future__ import annotations

from afdm._detectors.demapping import demap
from afdm._detectors.equaliser import equalise
from afdm._detectors.interface import Decision, Frames, without_nodes


def detect(frames: Frames) -> Decision:
    bias_matters = not frames.waveform.alphabet.has_one_amplitude
    soft, gains = equalise(frames, with_gains=bias_matters)
    return without_nodes(demap(frames.waveform, soft, gains, frames.metrics))
