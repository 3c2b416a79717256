"""A user's own detector: how it is called, and the checks on what it returns."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from _gas_base.errors import InputError
from afdm._arguments import Bits, Complex, binary
from afdm._channels.channel import Channel
from afdm._detectors.interface import Decision, Frames, without_nodes

# The link is only handed on to the user's function, so this module need not know its class.
LinkType = TypeVar("LinkType")

Detector = Callable[[LinkType, Complex, Channel, float], ArrayLike]


@dataclass(frozen=True)
class Batched(Generic[LinkType]):
    """Marks a detector that takes a whole batch in one call. It also serves as a decorator.

    It is called as ``function(link, received, channel, noise_variance)``, with samples (frames, N)
    and a `Channel` of (frames, paths), and returns bits (frames, B).
    """

    function: Detector[LinkType]

    def __call__(
        self, link: LinkType, received: Complex, channel: Channel, noise_variance: float
    ) -> ArrayLike:
        return self.function(link, received, channel, noise_variance)


def detect(detector: Detector[LinkType], link: LinkType, frames: Frames) -> Decision:
    """Call a `Batched` detector once, and any other for each frame."""
    if isinstance(detector, Batched):
        channels = _channel_for_each(frames)
        bits = detector(link, frames.received, channels, frames.noise_variance)
        return without_nodes(_checked_bits(bits, frames))

    call = getattr(detector, "decide", detector)
    answers = [
        call(link, received, frames.channel[number], frames.noise_variance)
        for number, received in enumerate(frames.received)
    ]
    if not all(isinstance(answer, Decision) for answer in answers):
        return without_nodes(_checked_bits(answers, frames))
    bits, nodes, exhausted = zip(*answers, strict=True)
    return Decision(
        bits=_checked_bits(bits, frames),
        nodes=np.array(nodes, np.int64).reshape(-1),
        exhausted=np.array(exhausted, bool).reshape(-1),
    )


def _channel_for_each(frames: Frames) -> Channel:
    """Return a channel of shape (frames, paths), even where the frames share one."""
    channel = frames.channel
    shape = (len(frames.received), channel.gains.shape[-1])
    return Channel(
        np.broadcast_to(channel.gains, shape),
        np.broadcast_to(channel.delays, shape),
        np.broadcast_to(channel.dopplers, shape),
    )


def _checked_bits(answer: object, frames: Frames) -> Bits:
    count = len(frames.received)
    bits_per_frame = frames.waveform.alphabet.bits + frames.waveform.index_bits
    bits = binary(answer, "the detector's bits", bits_per_frame)
    if bits.shape[:-1] != (count,):
        raise InputError(f"for {count} frames, the detector returned bits of shape {bits.shape}")
    return bits
