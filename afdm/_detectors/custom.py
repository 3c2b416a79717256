"""A user's own detector."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from afdm._arguments import Complex, binary
from afdm._channel import Channel
from afdm._detectors.interface import Decision, Frames, without_nodes

if TYPE_CHECKING:
    from afdm._link import Link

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
    found: object
    if isinstance(detector, Batched):
        shape = len(received), channel.gains.shape[-1]
        parts = channel.gains, channel.delays, channel.dopplers
        found = detector(
            link, received, Channel(*(np.broadcast_to(a, shape) for a in parts)), noise
        )
    else:
        found = [detector(link, frame, channel[i], noise) for i, frame in enumerate(received)]
    bits = binary(found, "the detector's bits", link.bits_per_frame)
    if bits.shape[:-1] != (len(received),):
        raise ValueError(
            f"for {len(received)} frames, the detector returned bits of shape {bits.shape}"
        )
    return without_nodes(bits)
