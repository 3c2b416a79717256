"""Monte Carlo simulation of a link."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np

from _gas_base import defaults
from _gas_base.errors import InputError
from _gas_base.validation import checked_float, checked_integer
from afdm._arguments import Bits, Seed
from afdm._channels.channel import Channel, Fading, check_fits, complex_normal
from afdm._channels.profile import Profile
from afdm._detectors.custom import Detector
from afdm._detectors.interface import Decision
from afdm._link.counts import ErrorCounts
from afdm._link.link import Link

# Frames are drawn in blocks of about this many samples, each from a generator of its own.
# Arbitrary, but seeded results depend on it.
_SAMPLES_PER_BLOCK = 1 << 15
# A block holds at least this many frames, however long they are. Arbitrary, likewise.
_MIN_FRAMES_PER_BLOCK = 32

Sampler = Callable[[int, np.random.Generator], Channel]


def simulate(
    link: Link,
    channel: Fading | Profile | Channel | Sampler,
    *,
    ebn0_db: float,
    frames: int,
    detector: str | Detector = defaults.DETECTOR,
    estimation_error: float = 0.0,
    max_frame_errors: int | None = None,
    max_nodes: int = defaults.MAX_NODES,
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
    assumed_variance = variance + checked_float(estimation_error, "estimation_error", 0)
    enough_errors = math.inf
    if max_frame_errors is not None:
        enough_errors = checked_integer(max_frame_errors, "max_frame_errors", 1)
    end_frame = checked_integer(first_frame, "first_frame") + checked_integer(frames, "frames", 1)
    entropy = int(np.random.default_rng(seed).integers(2**63))
    block_size = max(_MIN_FRAMES_PER_BLOCK, _SAMPLES_PER_BLOCK // link.subcarriers)

    total = ErrorCounts()
    for block, wanted in _blocks(first_frame, end_frame, block_size):
        # All of a block is drawn and then cut, so a frame is the same in whichever range it lies.
        rng = np.random.default_rng([entropy, block])
        actual = _draw_channels(sample, block_size, rng)
        bits = rng.integers(2, size=(block_size, link.bits_per_frame), dtype=np.uint8)[wanted]
        noise = complex_normal(rng, (block_size, link.subcarriers), variance)[wanted]
        known = _estimate(actual, block_size, estimation_error, rng)[wanted]

        received = link.propagate(link.modulate(bits), actual[wanted])
        received += noise
        decision = link.decide(received, known, assumed_variance, detector, max_nodes=max_nodes)
        total += _count_errors(link, bits, decision)
        if total.frame_errors >= enough_errors:
            break
    return total


def _count_errors(link: Link, sent: Bits, decision: Decision) -> ErrorCounts:
    symbol_bits = link.bits_per_frame - link.index_bits
    is_wrong = decision.bits != sent
    errors_by_frame = is_wrong.sum(axis=1)
    index_errors_by_frame = is_wrong[:, symbol_bits:].sum(axis=1)
    return ErrorCounts(
        frames=len(sent),
        bits=sent.size,
        bit_errors=int(errors_by_frame.sum()),
        squared_bit_errors=int(errors_by_frame @ errors_by_frame),
        symbol_bits=len(sent) * symbol_bits,
        symbol_bit_errors=int(errors_by_frame.sum() - index_errors_by_frame.sum()),
        index_errors=int(np.count_nonzero(index_errors_by_frame)),
        frame_errors=int(np.count_nonzero(errors_by_frame)),
        nodes=int(decision.nodes.sum()),
        exhausted=int(decision.exhausted.sum()),
    )


def _sampler(channel: Fading | Profile | Channel | Sampler, subcarriers: int) -> Sampler:
    if isinstance(channel, Profile) and channel.subcarriers != subcarriers:
        raise InputError(
            f"the profile is for {channel.subcarriers} subcarriers, and the link has {subcarriers}"
        )
    if isinstance(channel, Fading | Profile):
        longest_path = Channel([1], [channel.max_delay], [0])
        check_fits(longest_path, frames=1, subcarriers=subcarriers)
        return lambda frames, rng: channel.draw(frames, seed=rng)
    if isinstance(channel, Channel) and channel.gains.ndim == 1:
        return lambda frames, rng: channel
    if not callable(channel):
        raise InputError(
            "channel must be an afdm.Fading, an afdm.Profile, a single afdm.Channel or a function "
            f"of frames and a generator, got {channel!r}"
        )
    return channel


def _draw_channels(sample: Sampler, frames: int, rng: np.random.Generator) -> Channel:
    """Return a channel for each frame, or a single one for all of them."""
    drawn = sample(frames, rng)
    if not isinstance(drawn, Channel) or drawn.gains.shape[:-1] not in ((), (frames,)):
        raise InputError(f"the sampler must return a Channel of {frames} frames, got {drawn!r}")
    return drawn


def _blocks(first_frame: int, end_frame: int, block_size: int) -> Iterator[tuple[int, slice]]:
    """Yield the number of each block that holds frames of the range, and where in it they lie."""
    first_block = first_frame // block_size
    last_block = (end_frame - 1) // block_size
    for block in range(first_block, last_block + 1):
        offset = block * block_size
        yield block, slice(max(first_frame - offset, 0), end_frame - offset)


def _estimate(actual: Channel, frames: int, error: float, rng: np.random.Generator) -> Channel:
    """Return the channel as the receiver knows it, with this total variance on its gains."""
    if not error:
        return actual
    paths = actual.gains.shape[-1]
    shape = (frames, paths)
    gains = actual.gains + complex_normal(rng, shape, error / paths)
    delays = np.broadcast_to(actual.delays, shape)
    dopplers = np.broadcast_to(actual.dopplers, shape)
    return Channel(gains, delays, dopplers)
