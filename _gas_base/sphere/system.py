"""What the sphere decoder is given: the frames that can be sent, and the channel that one met."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Complex = NDArray[np.complex128]
Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bits = NDArray[np.uint8]
Labels = NDArray[np.uint8]


class Axis(NamedTuple):
    """One real dimension of a constellation. A symbol is the sum over its one or two axes.

    Attributes:
        symbol: The subcarrier whose symbol it belongs to.
        direction: The complex number of size 1 that its amplitude is multiplied by.
        amplitudes: Those that it can take, by label.
        positions: Where its label's bits lie in a frame, most significant first.
    """

    symbol: int
    direction: complex
    amplitudes: Floats
    positions: tuple[int, ...]


class SignalSet:
    """All frames that can be sent: a label on each axis, and a codeword that turns each symbol.

    Args:
        axes: The axes of all symbols.
        turns: What each codeword multiplies each symbol by, (codewords, symbols).

    Attributes:
        symbols: Each axis's symbol.
        directions: Each axis's direction under each codeword, (codewords, axes).
        amplitudes: Each axis's amplitudes by label. NaN pads the shorter rows.
        largest: Each axis's largest amplitude.
        spacings: The distance between neighbouring amplitudes on each axis.
        index_bits: The bits at the end of a frame that choose its codeword.
        frame_bits: All bits of a frame.
    """

    def __init__(self, axes: Sequence[Axis], turns: Complex) -> None:
        self.axes = tuple(axes)
        self.codeword_count = len(turns)
        self.symbols = np.array([axis.symbol for axis in axes], np.int64)
        directions = turns[:, self.symbols] * [axis.direction for axis in axes]
        self.directions = np.ascontiguousarray(directions, complex)

        width = max(len(axis.amplitudes) for axis in axes)
        self.amplitudes = np.full((len(axes), width), np.nan)
        for row, axis in zip(self.amplitudes, axes, strict=True):
            row[: len(axis.amplitudes)] = axis.amplitudes
        self.largest = np.nanmax(self.amplitudes, axis=1)
        ascending = np.sort(self.amplitudes)
        self.spacings = ascending[:, 1] - ascending[:, 0]

        symbol_bits = sum(len(axis.positions) for axis in axes)
        self.index_bits = self.codeword_count.bit_length() - 1
        self.frame_bits = symbol_bits + self.index_bits
        self._axis_of_bit = np.empty(symbol_bits, np.int64)
        self._shift_of_bit = np.empty(symbol_bits, np.uint8)
        for number, axis in enumerate(axes):
            for shift, position in enumerate(reversed(axis.positions)):
                self._axis_of_bit[position] = number
                self._shift_of_bit[position] = shift

    def bits(self, labels: Labels, codewords: Ints) -> Bits:
        """Return the bits of the frames with these labels (frames, axes) and codewords."""
        symbol_bits = len(self._axis_of_bit)
        bits = np.empty((len(labels), self.frame_bits), np.uint8)
        bits[:, :symbol_bits] = labels[:, self._axis_of_bit]
        bits[:, :symbol_bits] >>= self._shift_of_bit
        bits[:, :symbol_bits] &= 1
        bits[:, symbol_bits:] = self.codeword_bits(codewords)
        return bits

    def codeword_bits(self, codewords: Ints) -> Bits:
        """Return the index bits that choose each of these codewords, on a new last axis."""
        shifts = np.arange(self.index_bits)[::-1]
        return ((codewords[..., None] >> shifts) & 1).astype(np.uint8)


class LinearSystem(NamedTuple):
    """One frame seen through a matrix: received = mixing·x + noise, for an x of ``signals``.

    A frame's metric is ‖received − mixing·x‖². The matrix may have any shape and any rank.
    """

    mixing: Complex
    received: Complex
    signals: SignalSet
