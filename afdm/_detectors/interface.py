"""What a detector is given and what it returns, and the detectors' names."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from afdm._arguments import Bits, Complex, Floats, Ints
from afdm._channels.channel import Channel, taps_for
from afdm._waveform.waveform import Waveform

# Name -> its module and function. Importing one loads numba, so that waits until needed.
DETECTORS = {
    "mmse-ml": ("mmse_ml", "detect"),
    "mmse": ("demapping", "detect_mmse"),
    "one-tap": ("demapping", "detect_one_tap"),
    "ml": ("ml", "detect"),
}
MAX_NODES = 10**7


@dataclass(frozen=True)
class Frames:
    waveform: Waveform
    received: Complex
    channel: Channel
    noise_variance: float
    max_nodes: int = MAX_NODES

    @cached_property
    def taps(self) -> tuple[Complex, Ints]:
        """The channel's taps (frames, paths, N) and delays (frames, paths)."""
        frames, size = self.received.shape
        return taps_for(self.channel, frames, size, self.waveform.transform.prefix_rate)

    def misfit(self, points: Complex) -> Floats:
        """Return ‖r − H s‖² for each frame's turned points."""
        from afdm._channels.channel_kernel import convolve

        errors = self.received - convolve(
            *self.taps, self.waveform.transform.to_samples(points.copy())
        )
        return (errors.real**2 + errors.imag**2).sum(axis=1)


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
    if not isinstance(name, str) or name not in DETECTORS:
        raise ValueError(
            f"unknown detector {name!r}; choose from {', '.join(DETECTORS)}, or pass a "
            "function, such as problems.detection.detector() for GAS"
        )
    module, function = DETECTORS[name]
    return getattr(import_module(f"afdm._detectors.{module}"), function)(frames)
