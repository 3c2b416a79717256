"""What AFDM and MIMO detection share: a frame seen through a matrix, r = C·diag(t_k)·x + w."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

import afdm
import gas
from problems._detection.axes import Axis, axes_of, label_bits
from problems._input.tables import check_entries

Complex = NDArray[np.complex128]
Floats = NDArray[np.float64]
Bits = NDArray[np.uint8]

_MAX_MAGNITUDE = 1e60
# Derived: so many complex numbers take 256 MiB, which is also the limit for a file of them.
_MAX_ENTRIES = 1 << 24
_MAX_GROUP_INDEX_BITS = 10


@dataclass(frozen=True, eq=False)
class LinearSystem:
    """The ML metric of codeword k and amplitudes a is ‖target − matrix(k)·a‖², in real numbers.

    Attributes:
        mixing: C, (samples, symbols).
        received: r.
        turns: t, (codewords, symbols). The index bits, last in a frame, pick the row.
        axes: The amplitudes that make up x.
    """

    mixing: Complex
    received: Complex
    turns: Complex
    axes: tuple[Axis, ...]

    @property
    def index_bits(self) -> int:
        return len(self.turns).bit_length() - 1

    @cached_property
    def size(self) -> int:
        return sum(len(axis.positions) for axis in self.axes) + self.index_bits

    @cached_property
    def target(self) -> Floats:
        return np.concatenate([self.received.real, self.received.imag])

    @cached_property
    def levels(self) -> Floats:
        """Each axis's amplitudes by label. NaN pads the shorter ones."""
        table = np.full((len(self.axes), max(len(axis.levels) for axis in self.axes)), np.nan)
        for row, axis in zip(table, self.axes, strict=True):
            row[: len(axis.levels)] = axis.levels
        return table

    def matrix(self, codeword: int) -> Floats:
        symbols = [axis.symbol for axis in self.axes]
        turns = self.turns[codeword, symbols] * [axis.direction for axis in self.axes]
        columns = self.mixing[:, symbols] * turns
        return np.concatenate([columns.real, columns.imag])

    def bits(self, labels: NDArray[np.uint8], codewords: NDArray[np.integer]) -> Bits:
        """Return the frames with these labels (frames, axes) and codewords (frames,)."""
        bits = np.empty((len(labels), self.size), np.uint8)
        for column, axis in zip(labels.T, self.axes, strict=True):
            bits[:, axis.positions] = label_bits(column, len(axis.positions))
        bits[:, self.size - self.index_bits :] = label_bits(codewords, self.index_bits)
        return bits


def complex_array(values: ArrayLike | None, name: str) -> Complex:
    check_entries(values, name, _MAX_ENTRIES)
    try:
        array = np.array(values, complex)
    except (TypeError, ValueError, OverflowError) as error:
        raise gas.InputError(f"{name} must be an array of numbers: {error}") from None
    if not np.isfinite(array).all():
        raise gas.InputError(f"{name} must be finite, but holds NaN or infinity")
    if np.abs(array).max(initial=0) > _MAX_MAGNITUDE:
        raise gas.LimitError(f"{name} holds a number past the limit of {_MAX_MAGNITUDE:g}")
    return array


def codewords_of(link: afdm.Link) -> range:
    if link.groups is not None and link.index_bits > _MAX_GROUP_INDEX_BITS:
        raise gas.LimitError(
            f"this full-rate link has {link.index_bits} index bits, and the limit for taking its "
            f"codewords one by one is {_MAX_GROUP_INDEX_BITS}; "
            'use the detector "mmse", or for a short frame problems.permutation_detection'
        )
    return range(1 << link.index_bits)


def system_of(
    link: afdm.Link, received: ArrayLike, channel: afdm.Channel, codeword: int | None
) -> LinearSystem:
    """Return a frame's system after demodulation, where each path is one entry of a row."""
    samples, axes = complex_array(received, "received"), axes_of(link)
    if samples.shape != (link.subcarriers,):
        raise gas.InputError(
            f"received must be one frame of shape ({link.subcarriers},), got {samples.shape}"
        )
    ones, forward = np.ones(link.subcarriers), link.daft_matrix()
    codewords = codewords_of(link) if codeword is None else [codeword]
    turns = link.demodulate([link.modulate_symbols(ones, k) for k in codewords])
    mixing = forward @ link.channel_matrix(channel) @ forward.conj().T
    return LinearSystem(mixing, forward @ samples, turns, axes)
