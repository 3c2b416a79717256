"""What a detector is given, and what it returns."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from _gas_base import defaults
from afdm._arguments import Bits, Complex, Floats, Ints
from afdm._channels.channel import Channel, taps_for
from afdm._waveform.waveform import Waveform


@dataclass(frozen=True)
class Frames:
    """A batch of received frames, and all that the receiver knows about them.

    Attributes:
        waveform: How bits become samples.
        received: The samples, (frames, N).
        channel: One channel for all frames, or one for each.
        noise_variance: N0.
        max_nodes: The sphere decoder's budget for each frame.
    """

    waveform: Waveform
    received: Complex
    channel: Channel
    noise_variance: float
    max_nodes: int = defaults.MAX_NODES

    @cached_property
    def taps(self) -> tuple[Complex, Ints]:
        """The channel's taps (frames, paths, N) and delays (frames, paths).

        Sample n of frame f receives Σ_p taps[f, p, n] · sent[f, (n − delays[f, p]) mod N].
        """
        frames, size = self.received.shape
        return taps_for(self.channel, frames, size, self.waveform.transform.prefix_rate)

    def metrics(self, symbols: Complex) -> Floats:
        """Return ‖r − H s‖² for each frame, given its symbols as `Waveform.symbols` makes them."""
        from afdm._channels.channel_kernel import convolve

        taps, delays = self.taps
        sent = self.waveform.transform.to_samples(symbols.copy())
        errors = self.received - convolve(taps, delays, sent)
        return (errors.real**2 + errors.imag**2).sum(axis=1)


class Decision(NamedTuple):
    """Each frame's ``bits``, the ``nodes`` visited for it, and whether they were ``exhausted``.

    A node is a partial frame that the sphere decoder found to lie inside its sphere.
    """

    bits: Bits
    nodes: Ints
    exhausted: NDArray[np.bool_]


def without_nodes(bits: Bits) -> Decision:
    """Return the decision of a detector that searches no tree, given its bits (frames, B)."""
    frames = len(bits)
    return Decision(bits, nodes=np.zeros(frames, np.int64), exhausted=np.zeros(frames, bool))
