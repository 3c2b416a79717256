"""A user's own detector."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from afdm._arguments import Bits, Complex, binary
from afdm._channels.channel import Channel
from afdm._detectors.interface import Decision, Frames, without_nodes

if TYPE_CHECKING:
    from afdm._link.link import Link

Detector = Callable[["Link", Complex, Channel, float], ArrayLike]


@dataclass(frozen=True)
class Batched:
    """Marks a detector that takes a whole batch in one call. It also serves as a decorator.

    It is called as ``function(link, received, channel, noise_variance)``, with samples (frames, N)
    and a `Channel` of (frames, paths), and returns bits (frames, B).
    """

    function: Detector

    def __call__(
        self, link: Link, received: Complex, channel: Channel, noise_variance: float
    ) -> ArrayLike:
        return self.function(link, received, channel, noise_variance)


def detect(detector: Detector, link: Link, frames: Frames) -> Decision:
    received, channel, noise = frames.received, frames.channel, frames.noise_variance
    if isinstance(detector, Batched):
        shape = len(received), channel.gains.shape[-1]
        parts = channel.gains, channel.delays, channel.dopplers
        each = Channel(*(np.broadcast_to(part, shape) for part in parts))
        return without_nodes(_checked(detector(link, received, each, noise), link, len(received)))
    call = getattr(detector, "decide", detector)
    found = [call(link, frame, channel[i], noise) for i, frame in enumerate(received)]
    if not all(isinstance(one, Decision) for one in found):
        return without_nodes(_checked(found, link, len(received)))
    bits, nodes, exhausted = zip(*found, strict=True)
    work = np.array(nodes, np.int64).reshape(-1), np.array(exhausted, bool).reshape(-1)
    return Decision(_checked(bits, link, len(received)), *work)


def _checked(found: object, link: Link, frames: int) -> Bits:
    bits = binary(found, "the detector's bits", link.bits_per_frame)
    if bits.shape[:-1] != (frames,):
        raise ValueError(f"for {frames} frames, the detector returned bits of shape {bits.shape}")
    return bits
