"""What a detector is given and what it returns, and the detectors' names."""

from __future__ import annotations

from importlib import import_module
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from afdm._arguments import Bits, Complex, Ints
from afdm._channel import Channel
from afdm._waveform import Waveform

# Name -> the module whose detect() it is. Importing one loads numba, so that waits until needed.
DETECTORS = {"mmse-ml": "mmse", "ml": "sphere"}


class Frames(NamedTuple):
    waveform: Waveform
    received: Complex
    channel: Channel
    noise_variance: float
    max_nodes: int

    def taps(self) -> tuple[Complex, Ints]:
        """Return the channel's taps (frames, paths, N) and delays (frames, paths)."""
        return self.channel._taps(len(self.received), self.waveform.subcarriers, self.waveform.c1)


class Decision(NamedTuple):
    """Each frame's ``bits``, the ``nodes`` visited for it, and whether they were ``exhausted``.

    A node is a partial frame whose distance the sphere decoder computed.
    """

    bits: Bits
    nodes: Ints
    exhausted: NDArray[np.bool_]


def without_nodes(bits: Bits) -> Decision:
    return Decision(bits, np.zeros(len(bits), np.int64), np.zeros(len(bits), bool))


def run(name: str, frames: Frames) -> Decision:
    return import_module(f"afdm._detectors.{DETECTORS[name]}").detect(frames)
