"""Distances between codewords."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from _gas_base.validation import checked_float
from afdm._arguments import Complex, Floats, Ints
from afdm._channels.channel import Channel, Fading, dense_channels
from afdm._codebooks.permutations import permutations
from afdm._waveform.constellation import modulation_named
from afdm._waveform.daft import DEFAULT_C2, chirp, default_c1
from afdm._waveform.transform import Transform

_MAX_TABULATED = 1024
_TABLE_PAYOFF = 1024
_INDISTINGUISHABLE = 1e-6


class _Setting(NamedTuple):
    second_chirp: Complex
    modulation: str
    channel: Channel | Fading


def _squared_chord(turns: Complex, modulation: str) -> Floats:
    return np.abs(1 - turns) ** 2


def _squared_symbol_gap(turns: Complex, modulation: str) -> Floats:
    """Return the least |turn·x − x'|² over all pairs of points. By symmetry, a quadrant will do."""
    scheme = modulation_named(modulation)
    least = np.full(turns.shape, np.inf)
    for point in scheme.grid[(scheme.grid.real > 0) & (scheme.grid.imag >= 0)]:
        turned = point * turns
        least = np.minimum(least, np.abs(turned - scheme.grid[scheme.nearest(turned)]) ** 2)
    return least


def _turn(turns: Complex, modulation: str) -> Complex:
    return turns


@lru_cache(maxsize=4)
def _table(function: Callable[..., Any], second_chirp: bytes, modulation: str) -> np.ndarray:
    values = np.frombuffer(second_chirp, complex)
    return function(np.outer(values, values.conj()), modulation).ravel()


def _each(function: Callable[..., Any], first: Ints, second: Ints, setting: _Setting) -> np.ndarray:
    """Apply a function to the turn λ_i[n]·conj(λ_j[n]) of every subcarrier."""
    values, modulation, _ = setting
    size = len(values)
    if size <= _MAX_TABULATED and size**2 <= _TABLE_PAYOFF * max(first.size, second.size):
        return _table(function, values.tobytes(), modulation).take(first * size + second)
    return function(values[first] * values[second].conj(), modulation)


def _frobenius(first: Ints, second: Ints, setting: _Setting) -> Floats:
    return np.sqrt(_each(_squared_chord, first, second, setting).sum(axis=-1))


def _angular(first: Ints, second: Ints, setting: _Setting) -> Floats:
    with np.errstate(divide="ignore"):
        return 1 / np.abs(_each(_turn, first, second, setting).sum(axis=-1))


def _symbol(first: Ints, second: Ints, setting: _Setting) -> Floats:
    return np.sqrt(_each(_squared_symbol_gap, first, second, setting).sum(axis=-1))


@lru_cache(maxsize=4)
def _coupling(size: int, channel: Channel | Fading) -> Floats:
    """Return |G[m, n]|², which no codeword changes; for a Fading, its mean over the cells."""
    if isinstance(channel, Channel):
        if channel.gains.ndim == 2 and len(channel.gains) > 1:
            raise ValueError("the channel metric needs a single channel; pick one with channel[i]")
        channels, reach = [channel], math.ceil(np.abs(channel.dopplers).max())
    elif channel.doppler != "integer":
        raise ValueError("the channel metric averages over integer Doppler; or pass one Channel")
    else:
        reach = channel.max_doppler
        delays, shifts = range(channel.max_delay + 1), range(-reach, reach + 1)
        channels = [Channel([1], [delay], [shift]) for delay in delays for shift in shifts]
    c1 = default_c1(size, reach)
    daft = Transform.affine(size, c1).matrix()
    powers = (np.abs(daft @ dense_channels(c, size, c1)[0] @ daft.conj().T) ** 2 for c in channels)
    return sum(powers, np.zeros((size, size))) / len(channels)


def _effective(first: Ints, second: Ints, setting: _Setting) -> Floats:
    coupling = _coupling(len(setting.second_chirp), setting.channel)
    turns = _each(_turn, first, second, setting)
    overlap = ((turns @ coupling) * turns.conj()).real.sum(axis=-1)
    return np.sqrt(np.maximum(2 * (coupling.sum() - overlap), 0))


METRICS = {"frobenius": _frobenius, "angular": _angular, "symbol": _symbol, "channel": _effective}
_DEFAULT_FADING = Fading(paths=1, max_delay=1, max_doppler=1)


def distance(
    first: ArrayLike,
    second: ArrayLike,
    metric: str = "symbol",
    *,
    modulation: str = "qpsk",
    c2: float = DEFAULT_C2,
    channel: Channel | Fading = _DEFAULT_FADING,
) -> float | Floats:
    """Return the distance between two permutations. Either may be a row of them, (count, N).

    With λ_i the second chirp permuted by codeword i:

    - "frobenius": ‖A_i − A_j‖ = ‖λ_i − λ_j‖.
    - "angular": 1/|tr(A_i^H A_j)| = 1/|λ_i^H λ_j|, from 1/N to infinity.
    - "symbol": the least distance between a frame of one codeword and a frame of the other.
    - "channel": ‖G_i − G_j‖ for the effective channels of a `Channel`, or its root mean square
      over a `Fading`. Unlike the others, it changes under a common permutation.

    >>> round(distance([0, 1, 2, 3], [1, 0, 3, 2], "frobenius"), 4)
    2.7522
    """
    if metric not in METRICS:
        raise ValueError(f"unknown metric {metric!r}; choose from {', '.join(METRICS)}")
    left = permutations(first, "the first codeword")
    right = permutations(second, "the second codeword", left.shape[-1])
    values = chirp(checked_float(c2, "c2"), left.shape[-1])
    setting = _Setting(values, modulation_named(modulation).name, channel)
    result = METRICS[metric](left, right, setting)
    return result if result.ndim else float(result)


def confusable_pair(codebook: Ints, modulation: str, values: Complex) -> tuple[int, int] | None:
    """Find two codewords that share a frame, dropping each pair as soon as it differs."""
    size = codebook.shape[1]
    setting = _Setting(values, modulation, _DEFAULT_FADING)
    first, second = np.triu_indices(len(codebook), 1)
    for start in range(0, size, 2):
        columns = codebook[:, start : start + 2]
        gaps = _each(_squared_symbol_gap, columns[first], columns[second], setting)
        close = gaps.max(axis=1) < _INDISTINGUISHABLE**2
        first, second = first[close], second[close]
        if not len(first):
            return None
    return int(first[0]), int(second[0])


def confusable_phases(groups: Complex, modulation: str) -> tuple[int, int, int] | None:
    """Find a group, and two of its phases, that turn the constellation into the same points."""
    symmetry = 2 if modulation_named(modulation).bits == 1 else 4
    angles = np.angle(groups**symmetry)
    order = np.argsort(angles, axis=1)
    ordered = np.take_along_axis(angles, order, axis=1)
    close = np.diff(ordered, append=ordered[:, :1] + 2 * np.pi) < _INDISTINGUISHABLE
    if not close.any():
        return None
    group, place = np.argwhere(close)[0]
    first, second = sorted(order[group].take([place, place + 1], mode="wrap").tolist())
    return int(group), first, second
