"""Distances between codewords.

Two codewords differ at subcarrier n by the turn λ_i[n]·conj(λ_j[n]), a complex number of size 1.
Every metric here depends on those turns alone.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from _gas_base.errors import InputError
from _gas_base.validation import checked_float
from afdm._arguments import Complex, Floats, Ints
from afdm._channels.channel import Channel, Fading, dense_channels, is_batch
from afdm._codebooks.permutations import permutations
from afdm._waveform.constellation import modulation_named
from afdm._waveform.daft import DEFAULT_C2, chirp, default_c1
from afdm._waveform.transform import Transform

# Up to this N, a function of the turns may be tabulated for all N² of them. Arbitrary.
_MAX_TABULATED = 1024
# The table, which later calls reuse, may have this many entries for each one needed. Arbitrary.
_TABLE_PAYOFF = 1024
# The tables of each kind that are cached. Arbitrary.
_CACHED_TABLES = 4
# Points or phases that are closer than this count as the same. Arbitrary.
_INDISTINGUISHABLE = 1e-6
# Pairs of codewords are compared on this many subcarriers at a time. Arbitrary.
_SUBCARRIERS_AT_ONCE = 2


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
    in_first_quadrant = (scheme.grid.real > 0) & (scheme.grid.imag >= 0)
    for point in scheme.grid[in_first_quadrant]:
        turned = point * turns
        nearest = scheme.grid[scheme.nearest(turned)]
        least = np.minimum(least, np.abs(turned - nearest) ** 2)
    return least


def _turn(turns: Complex, modulation: str) -> Complex:
    return turns


@lru_cache(maxsize=_CACHED_TABLES)
def _table(function: Callable[..., Any], second_chirp: bytes, modulation: str) -> np.ndarray:
    """Return the function of every turn, flat. The chirp comes as bytes, which can be hashed."""
    values = np.frombuffer(second_chirp, complex)
    return function(np.outer(values, values.conj()), modulation).ravel()


def _per_subcarrier(
    function: Callable[..., Any], first: Ints, second: Ints, setting: _Setting
) -> np.ndarray:
    """Apply a function to the turn λ_i[n]·conj(λ_j[n]) of every subcarrier."""
    values = setting.second_chirp
    size = len(values)
    needed = max(first.size, second.size)
    if size <= _MAX_TABULATED and size**2 <= _TABLE_PAYOFF * needed:
        table = _table(function, values.tobytes(), setting.modulation)
        return table.take(first * size + second)
    return function(values[first] * values[second].conj(), setting.modulation)


def _frobenius(first: Ints, second: Ints, setting: _Setting) -> Floats:
    return np.sqrt(_per_subcarrier(_squared_chord, first, second, setting).sum(axis=-1))


def _angular(first: Ints, second: Ints, setting: _Setting) -> Floats:
    with np.errstate(divide="ignore"):
        return 1 / np.abs(_per_subcarrier(_turn, first, second, setting).sum(axis=-1))


def _symbol(first: Ints, second: Ints, setting: _Setting) -> Floats:
    return np.sqrt(_per_subcarrier(_squared_symbol_gap, first, second, setting).sum(axis=-1))


@lru_cache(maxsize=_CACHED_TABLES)
def _coupling(size: int, channel: Channel | Fading) -> Floats:
    """Return |G[m, n]|², which no codeword changes; for a Fading, its mean over the cells."""
    if isinstance(channel, Channel):
        if is_batch(channel):
            raise InputError(
                "the channel metric needs a single channel", advice="pick one with channel[i]"
            )
        channels = [channel]
        doppler_reach = math.ceil(np.abs(channel.dopplers).max())
    else:
        channels = _cells_of(channel)
        doppler_reach = channel.max_doppler
    c1 = default_c1(size, doppler_reach)
    daft = Transform.affine(size, c1).matrix()
    total = np.zeros((size, size))
    for each in channels:
        effective = daft @ dense_channels(each, size, c1)[0] @ daft.conj().T
        total += np.abs(effective) ** 2
    return total / len(channels)


def _cells_of(fading: Fading) -> list[Channel]:
    """Return a path of unit gain for each delay and Doppler shift that it can draw."""
    if fading.doppler != "integer":
        raise InputError(
            "the channel metric averages over integer Doppler", advice="or pass one Channel"
        )
    delays = range(fading.max_delay + 1)
    shifts = range(-fading.max_doppler, fading.max_doppler + 1)
    return [Channel([1], [delay], [shift]) for delay in delays for shift in shifts]


def _channel(first: Ints, second: Ints, setting: _Setting) -> Floats:
    """With turns t, ‖G_i − G_j‖² = Σ |G[m, n]|²·|t_m − t_n|², which is expanded here."""
    coupling = _coupling(len(setting.second_chirp), setting.channel)
    turns = _per_subcarrier(_turn, first, second, setting)
    overlap = ((turns @ coupling) * turns.conj()).real.sum(axis=-1)
    return np.sqrt(np.maximum(2 * (coupling.sum() - overlap), 0))


METRICS = {"frobenius": _frobenius, "angular": _angular, "symbol": _symbol, "channel": _channel}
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
        raise InputError(f"unknown metric {metric!r}", advice=f"choose from {', '.join(METRICS)}")
    left = permutations(first, "the first codeword")
    right = permutations(second, "the second codeword", left.shape[-1])
    values = chirp(checked_float(c2, "c2"), left.shape[-1])
    setting = _Setting(values, modulation_named(modulation).name, channel)
    result = METRICS[metric](left, right, setting)
    return result if result.ndim else float(result)


def confusable_pair(
    codebook: Ints, modulation: str, second_chirp: Complex
) -> tuple[int, int] | None:
    """Find two codewords that share a frame, dropping each pair as soon as it differs."""
    setting = _Setting(second_chirp, modulation, _DEFAULT_FADING)
    first, second = np.triu_indices(len(codebook), 1)
    for subcarrier in range(0, codebook.shape[1], _SUBCARRIERS_AT_ONCE):
        columns = codebook[:, subcarrier : subcarrier + _SUBCARRIERS_AT_ONCE]
        gaps = _per_subcarrier(_squared_symbol_gap, columns[first], columns[second], setting)
        alike = gaps.max(axis=1) < _INDISTINGUISHABLE**2
        first = first[alike]
        second = second[alike]
        if not len(first):
            return None
    return int(first[0]), int(second[0])


def confusable_phases(groups: Complex, modulation: str) -> tuple[int, int, int] | None:
    """Find a group, and two of its phases, that turn the constellation into the same points.

    ``groups`` has a row of the second chirp's values for each group.
    """
    # A half turn maps BPSK onto itself, and a quarter turn QAM. The power makes that a full turn.
    symmetry = 2 if modulation_named(modulation).bits == 1 else 4
    angles = np.angle(groups**symmetry)
    order = np.argsort(angles, axis=1)
    ordered = np.take_along_axis(angles, order, axis=1)
    gaps_round_circle = np.diff(ordered, append=ordered[:, :1] + 2 * np.pi)
    alike = gaps_round_circle < _INDISTINGUISHABLE
    if not alike.any():
        return None
    group, position = np.argwhere(alike)[0]
    pair = order[group].take([position, position + 1], mode="wrap")
    return int(group), int(pair.min()), int(pair.max())
