"""Monte Carlo error counts."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import astuple, dataclass
from typing import Any

import numpy as np

from afdm._arguments import Seed, count, real
from afdm._channel import Channel, Fading, complex_normal
from afdm._link import _MAX_NODES, Link

_SAMPLES_PER_BLOCK = 1 << 15
_LEAST_FRAMES_PER_BLOCK = 32


@dataclass(frozen=True, kw_only=True)
class ErrorCounts:
    """What a simulation counted. Counts of different frames add with ``+``.

    Attributes:
        frames: Frames sent.
        bits: Bits sent, index bits included.
        bit_errors: Wrong bits of either kind.
        squared_bit_errors: The sum over frames of their wrong bits squared, for the variance.
        symbol_bits: Symbol bits sent.
        symbol_bit_errors: Wrong symbol bits.
        index_errors: Frames given the wrong codeword.
        frame_errors: Frames with any wrong bit.
        nodes: Nodes that the sphere decoder visited.
        exhausted: Frames on which its budget ran out.
    """

    frames: int = 0
    bits: int = 0
    bit_errors: int = 0
    squared_bit_errors: int = 0
    symbol_bits: int = 0
    symbol_bit_errors: int = 0
    index_errors: int = 0
    frame_errors: int = 0
    nodes: int = 0
    exhausted: int = 0

    def __add__(self, other: ErrorCounts) -> ErrorCounts:
        pairs = zip(vars(self).items(), astuple(other), strict=True)
        return ErrorCounts(**{name: mine + theirs for (name, mine), theirs in pairs})

    @property
    def ber(self) -> float:
        """The bit error rate over all bits."""
        return self.bit_errors / self.bits if self.bits else math.nan

    @property
    def standard_error(self) -> float:
        """That of ``ber``, with the frame as the unit, since errors cluster in frames."""
        if self.frames < 2:
            return math.nan
        spread = self.squared_bit_errors * self.frames - self.bit_errors**2
        return math.sqrt(spread / (self.frames - 1)) / self.bits

    def interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Return Clopper–Pearson limits on ``ber``, at the sample size its variance implies."""
        from scipy.special import betaincinv

        if not 0 < real(confidence, "confidence") < 1:
            raise ValueError(f"confidence must lie between 0 and 1, got {confidence}")
        rate, tail = self.ber, (1 - confidence) / 2
        size: float = self.frames
        if self.standard_error > 0:
            size = min(self.bits, rate * (1 - rate) / self.standard_error**2)
        wrong = rate * size
        low = betaincinv(wrong, size - wrong + 1, tail) if rate > 0 else 0
        high = betaincinv(wrong + 1, size - wrong, 1 - tail) if rate < 1 else 1
        return float(low), float(high)


def simulate(
    link: Link,
    channel: Fading | Channel,
    *,
    ebn0_db: float,
    frames: int,
    detector: str | Callable[..., Any] = "mmse-ml",
    estimation_error: float = 0.0,
    max_frame_errors: int | None = None,
    max_nodes: int = _MAX_NODES,
    first_frame: int = 0,
    seed: Seed = None,
) -> ErrorCounts:
    """Send random frames and count the errors.

    Args:
        link: The link.
        channel: A `Fading`, drawn anew for each frame, or one fixed `Channel`.
        ebn0_db: Eb/N0 in decibels.
        frames: How many frames to send, at most.
        detector: As for `Link.decide`, as is ``max_nodes``.
        estimation_error: The receiver knows each gain up to CN(0, estimation_error/P). The error
            acts as noise of that variance, so the detector is given N0 + estimation_error.
        max_frame_errors: Stop at the end of the block of frames that reaches this many.
        first_frame: Frame i depends on the seed and i alone, so ranges of frames can be added.
        seed: Fixes bits, channels and noise.

    >>> link = Link(8, "bpsk")
    >>> simulate(link, Channel([1], [0], [0]), ebn0_db=30, frames=100, seed=1).bit_errors
    0
    """
    if isinstance(channel, Fading):
        Channel([1], [channel.max_delay], [0])._check_fits(1, link.subcarriers)
    elif not isinstance(channel, Channel) or channel.gains.ndim != 1:
        raise ValueError(
            f"channel must be an afdm.Fading or a single afdm.Channel, got {channel!r}"
        )
    variance = link.noise_variance(ebn0_db)
    disturbance = variance + real(estimation_error, "estimation_error", 0)
    enough = (
        math.inf if max_frame_errors is None else count(max_frame_errors, "max_frame_errors", 1)
    )
    stop = count(first_frame, "first_frame") + count(frames, "frames", 1)
    entropy = int(np.random.default_rng(seed).integers(2**63))
    size = max(_LEAST_FRAMES_PER_BLOCK, _SAMPLES_PER_BLOCK // link.subcarriers)
    symbol_bits = link.bits_per_frame - link._waveform.index_bits

    total = ErrorCounts()
    for block, wanted in _blocks(first_frame, stop, size):
        rng = np.random.default_rng([entropy, block])
        truth = channel.draw(size, seed=rng) if isinstance(channel, Fading) else channel
        bits = rng.integers(2, size=(size, link.bits_per_frame), dtype=np.uint8)[wanted]
        noise = complex_normal(rng, (size, link.subcarriers), variance)[wanted]
        known = _estimate(truth, size, estimation_error, rng)[wanted]
        received = link.propagate(link.modulate(bits), truth[wanted])
        received += noise
        decision = link.decide(received, known, disturbance, detector, max_nodes=max_nodes)
        wrong = decision.bits != bits
        per_frame, in_index = wrong.sum(axis=1), wrong[:, symbol_bits:].sum(axis=1)
        total += ErrorCounts(
            frames=len(bits),
            bits=bits.size,
            bit_errors=int(per_frame.sum()),
            squared_bit_errors=int(per_frame @ per_frame),
            symbol_bits=len(bits) * symbol_bits,
            symbol_bit_errors=int(per_frame.sum() - in_index.sum()),
            index_errors=int(np.count_nonzero(in_index)),
            frame_errors=int(np.count_nonzero(per_frame)),
            nodes=int(decision.nodes.sum()),
            exhausted=int(decision.exhausted.sum()),
        )
        if total.frame_errors >= enough:
            break
    return total


def _blocks(start: int, stop: int, size: int) -> Iterator[tuple[int, slice]]:
    for block in range(start // size, -(-stop // size)):
        yield block, slice(max(start - block * size, 0), stop - block * size)


def _estimate(truth: Channel, frames: int, error: float, rng: np.random.Generator) -> Channel:
    if not error:
        return truth
    shape = frames, truth.gains.shape[-1]
    gains = truth.gains + complex_normal(rng, shape, error / shape[1])
    return Channel(gains, *(np.broadcast_to(a, shape) for a in (truth.delays, truth.dopplers)))
