"""Doubly-dispersive channels, given or random."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from _gas_base.errors import InputError
from _gas_base.validation import checked_integer
from afdm._arguments import MAX_MAGNITUDE, MAX_SUBCARRIERS, Complex, Ints, Seed, numeric
from afdm._waveform.transform import check_dense

# The most paths. Arbitrary: ten times as many as any of the standards' profiles has.
MAX_PATHS = 256
# The most entries in a batch of dense matrices. Arbitrary: they take 1 GiB.
_MAX_DENSE_ENTRIES = 1 << 26


def complex_normal(rng: np.random.Generator, shape: tuple[int, ...], variance: float) -> Complex:
    """Draw CN(0, variance)."""
    parts = rng.normal(0, (variance / 2) ** 0.5, (*shape, 2))
    return parts.view(complex)[..., 0]


class Channel:
    """P paths: r[n] = Σ_p h_p φ_p[n] exp(−j2π f_p n/N) s[(n − ℓ_p) mod N].

    φ_p[n] is the chirp-periodic prefix's phase, exp(−j2π c1 (N² − 2N(ℓ_p − n))) for n < ℓ_p and 1
    otherwise. Each argument has shape (paths,), or (frames, paths) for a channel in each frame.

    Args:
        gains: Complex gains h_p.
        delays: Whole delays ℓ_p, in samples.
        dopplers: Doppler shifts f_p, in subcarrier spacings; they may be fractional.
    """

    def __init__(self, gains: ArrayLike, delays: ArrayLike, dopplers: ArrayLike) -> None:
        self.gains = numeric(gains, "gains", complex).copy()
        self.delays = numeric(delays, "delays", int).copy()
        self.dopplers = numeric(dopplers, "dopplers", float).copy()
        shapes = self.gains.shape, self.delays.shape, self.dopplers.shape
        if len(set(shapes)) > 1 or not self.gains.size:
            raise InputError(f"gains, delays and dopplers need one non-empty shape, got {shapes}")
        checked_integer(self.gains.shape[-1], "the number of paths", 1, MAX_PATHS)
        if 0 < np.abs(self.gains).max() < 1 / MAX_MAGNITUDE:
            raise InputError("the gains are below the limit of 1e-60", advice="rescale them")
        if self.delays.min() < 0:
            raise InputError(f"delays cannot be negative, got {self.delays.min()}")
        for array in (self.gains, self.delays, self.dopplers):
            array.flags.writeable = False

    def __getitem__(self, frames: int | slice) -> Channel:
        """Pick frames from a batch. A single channel stands for every frame."""
        if self.gains.ndim == 1:
            return self
        return Channel(self.gains[frames], self.delays[frames], self.dopplers[frames])

    __iter__ = None  # Iterating by index would never end on a single channel.

    def __repr__(self) -> str:
        if self.gains.ndim == 2:
            frames, paths = self.gains.shape
            return f"<Channel: {frames} frames of {paths} paths>"
        return (
            f"Channel(gains={self.gains.tolist()}, delays={self.delays.tolist()}, "
            f"dopplers={self.dopplers.tolist()})"
        )


def checked_channel(channel: object) -> Channel:
    if not isinstance(channel, Channel):
        raise InputError(f"channel must be an afdm.Channel, got a {type(channel).__name__}")
    return channel


def is_batch(channel: Channel) -> bool:
    """Whether it holds the channels of more than one frame."""
    return channel.gains.ndim == 2 and len(channel.gains) > 1


def check_fits(channel: Channel, frames: int, subcarriers: int) -> None:
    """Refuse a channel that cannot carry this many frames of this length."""
    checked_channel(channel)
    if channel.delays.max() >= subcarriers:
        raise InputError(
            f"a delay of {channel.delays.max()} does not fit {subcarriers} subcarriers; "
            "delays must be below their number"
        )
    if channel.gains.ndim == 2 and len(channel.gains) != frames:
        raise InputError(f"the channel has {len(channel.gains)} frames, but the signal {frames}")
    if not frames:
        raise InputError("the batch holds no frames")


def taps_for(channel: Channel, frames: int, subcarriers: int, c1: float) -> tuple[Complex, Ints]:
    """Return the taps (frames, paths, N) and delays (frames, paths), behind this c1's prefix."""
    from afdm._channels.channel_kernel import taps_of

    check_fits(channel, frames, subcarriers)
    shape = (frames, channel.gains.shape[-1])
    gains = np.broadcast_to(channel.gains, shape).copy()
    delays = np.broadcast_to(channel.delays, shape).copy()
    dopplers = np.broadcast_to(channel.dopplers, shape).copy()
    return taps_of(gains, delays, dopplers, subcarriers, c1), delays


def dense_channels(channel: Channel, subcarriers: int, c1: float) -> Complex:
    """Return H, (frames, N, N). A single channel is one frame."""
    check_dense(subcarriers)
    checked_channel(channel)
    frames = len(np.atleast_2d(channel.gains))
    entries = frames * subcarriers**2
    checked_integer(entries, "frames times subcarriers squared", 1, _MAX_DENSE_ENTRIES)
    taps, delays = taps_for(channel, frames, subcarriers, c1)
    matrices = np.zeros((frames, subcarriers, subcarriers), complex)
    each_frame = np.arange(frames)[:, None]
    rows = np.arange(subcarriers)
    for path in range(delays.shape[1]):
        columns = rows - delays[:, path, None]  # A negative index wraps around, as the prefix does.
        matrices[each_frame, rows, columns] += taps[:, path]
    return matrices


@dataclass(frozen=True, kw_only=True)
class Fading:
    """A random channel: distinct cells of delay and whole Doppler, with gains CN(0, 1/paths).

    Attributes:
        paths: P.
        max_delay: Delays are uniform on 0..ℓ_max.
        max_doppler: Doppler shifts are uniform on −f_max..f_max.
        doppler: "integer", or "jakes" to replace each shift by f_max·cos θ with θ uniform.
    """

    paths: int = 3
    max_delay: int = 3
    max_doppler: int = 3
    doppler: str = "integer"

    def __post_init__(self) -> None:
        checked_integer(self.max_delay, "max_delay", 0, MAX_SUBCARRIERS)
        checked_integer(self.max_doppler, "max_doppler", 0, MAX_SUBCARRIERS)
        checked_integer(self.paths, "paths", 1, MAX_PATHS)
        if self.paths > self._cells:
            raise InputError(
                f"{self.paths} paths do not fit the {self._cells} cells of delay and Doppler",
                advice="raise max_delay or max_doppler",
            )
        if self.doppler not in ("integer", "jakes"):
            raise InputError(f"doppler must be 'integer' or 'jakes', got {self.doppler!r}")

    @property
    def _cells(self) -> int:
        return (self.max_delay + 1) * (2 * self.max_doppler + 1)

    def draw(self, frames: int | None = None, *, seed: Seed = None) -> Channel:
        """Draw one channel, or one for each of ``frames``."""
        rng = np.random.default_rng(seed)
        size = 1 if frames is None else checked_integer(frames, "frames", 1)
        cells = rng.integers(self._cells - np.arange(self.paths), size=(size, self.paths))
        # Each draw counts the cells that earlier paths left free: a Lehmer code, decoded here.
        for path in reversed(range(self.paths - 1)):
            cells[:, path + 1 :] += cells[:, path + 1 :] >= cells[:, path, None]
        delays, shifts = np.divmod(cells, 2 * self.max_doppler + 1)
        gains = complex_normal(rng, cells.shape, 1 / self.paths)
        dopplers = (shifts - self.max_doppler).astype(float)
        if self.doppler == "jakes":
            dopplers = self.max_doppler * np.cos(rng.uniform(-np.pi, np.pi, cells.shape))
        channel = Channel(gains, delays, dopplers)
        return channel[0] if frames is None else channel
