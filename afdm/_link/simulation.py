"""Monte Carlo simulation of a link."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np

from _gas_base.validation import checked_float, checked_integer
from afdm._arguments import Seed
from afdm._channels.channel import Channel, Fading, check_fits, complex_normal
from afdm._channels.profile import Profile
from afdm._detectors.custom import Detector
from afdm._detectors.interface import MAX_NODES
from afdm._link.counts import ErrorCounts
from afdm._link.link import Link

_SAMPLES_PER_BLOCK = 1 << 15
_LEAST_FRAMES_PER_BLOCK = 32

Sampler = Callable[[int, np.random.Generator], Channel]


def simulate(
    link: Link,
    channel: Fading | Profile | Channel | Sampler,
    *,
    ebn0_db: float,
    frames: int,
    detector: str | Detector = "mmse-ml",
    estimation_error: float = 0.0,
    max_frame_errors: int | None = None,
    max_nodes: int = MAX_NODES,
    first_frame: int = 0,
    seed: Seed = None,
) -> ErrorCounts:
    """Send random frames and count the errors.

    Args:
        link: The link.
        channel: A `Fading` or `Profile`, drawn anew for each frame; one fixed `Channel`; or a
            sampler of your own, ``channel(frames, rng)``, which returns a `Channel` of that many.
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
    sample = _sampler(channel, link.subcarriers)
    variance = link.noise_variance(ebn0_db)
    disturbance = variance + checked_float(estimation_error, "estimation_error", 0)
    enough = (
        math.inf
        if max_frame_errors is None
        else checked_integer(max_frame_errors, "max_frame_errors", 1)
    )
    stop = checked_integer(first_frame, "first_frame") + checked_integer(frames, "frames", 1)
    entropy = int(np.random.default_rng(seed).integers(2**63))
    size = max(_LEAST_FRAMES_PER_BLOCK, _SAMPLES_PER_BLOCK // link.subcarriers)
    symbol_bits = link.bits_per_frame - link.index_bits

    total = ErrorCounts()
    for block, wanted in _blocks(first_frame, stop, size):
        rng = np.random.default_rng([entropy, block])
        truth = sample(size, rng)
        if not isinstance(truth, Channel) or truth.gains.shape[:-1] not in ((), (size,)):
            raise ValueError(f"the sampler must return a Channel of {size} frames, got {truth!r}")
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


def _sampler(channel: Fading | Profile | Channel | Sampler, subcarriers: int) -> Sampler:
    if isinstance(channel, Profile) and channel.subcarriers != subcarriers:
        raise ValueError(
            f"the profile is for {channel.subcarriers} subcarriers, and the link has {subcarriers}"
        )
    if isinstance(channel, Fading | Profile):
        check_fits(Channel([1], [channel.max_delay], [0]), 1, subcarriers)
        return lambda frames, rng: channel.draw(frames, seed=rng)
    if isinstance(channel, Channel) and channel.gains.ndim == 1:
        return lambda frames, rng: channel
    if not callable(channel):
        raise ValueError(
            "channel must be an afdm.Fading, an afdm.Profile, a single afdm.Channel or a function "
            f"of frames and a generator, got {channel!r}"
        )
    return channel


def _blocks(start: int, stop: int, size: int) -> Iterator[tuple[int, slice]]:
    for block in range(start // size, -(-stop // size)):
        yield block, slice(max(start - block * size, 0), stop - block * size)


def _estimate(truth: Channel, frames: int, error: float, rng: np.random.Generator) -> Channel:
    if not error:
        return truth
    shape = frames, truth.gains.shape[-1]
    gains = truth.gains + complex_normal(rng, shape, error / shape[1])
    return Channel(gains, *(np.broadcast_to(a, shape) for a in (truth.delays, truth.dopplers)))
