"""The modulation mappers of 3GPP TS 38.211, section 5.1, at unit mean energy."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from afdm._arguments import Bits, Complex, Floats, Ints

BITS_PER_SYMBOL = {
    "bpsk": 1,
    "pi/2-bpsk": 1,
    "qpsk": 2,
    "16qam": 4,
    "64qam": 6,
    "256qam": 8,
    "1024qam": 10,
}


def to_bits(labels: Ints, width: int) -> Bits:
    """Write each label as ``width`` bits on a new last axis, most significant first."""
    return (labels[..., None] >> np.arange(width)[::-1] & 1).astype(np.uint8)


def to_labels(bits: np.ndarray) -> Ints:
    labels = np.zeros(bits.shape[:-1], np.int64)
    for position in range(bits.shape[-1]):
        labels = 2 * labels + bits[..., position]
    return labels


@dataclass(frozen=True)
class Modulation:
    """A square grid of points, turned by ``axis``. BPSK's grid is a line, along (1 + j)/√2."""

    name: str
    bits: int

    @property
    def axis(self) -> complex:
        return (1 + 1j) / 2**0.5 if self.bits == 1 else 1 + 0j

    @cached_property
    def grid(self) -> Complex:
        """The points before turning, by label."""
        signs = 1.0 - 2 * to_bits(np.arange(1 << self.bits), self.bits)
        if self.bits == 1:
            return signs[:, 0].astype(complex)
        # Even bits give the real part and odd bits the imaginary, nested from the last pair out.
        amplitudes = signs[:, -2:]
        for depth in range(1, self.bits // 2):
            amplitudes = signs[:, -2 * depth - 2 : -2 * depth] * (2**depth - amplitudes)
        points = amplitudes[:, 0] + 1j * amplitudes[:, 1]
        return points / np.sqrt(np.mean(np.abs(points) ** 2))

    @cached_property
    def levels(self) -> Floats:
        """The grid's amplitudes along one dimension, ascending."""
        return np.unique(self.grid.real)

    def _steps(self, amplitudes: Floats) -> Ints:
        levels = self.levels
        steps = np.rint((amplitudes - levels[0]) / (levels[1] - levels[0]))
        return np.clip(steps, 0, len(levels) - 1).astype(np.int64)

    def _cells(self, points: Complex) -> Ints:
        cells = self._steps(points.real)
        return cells if self.bits == 1 else cells * len(self.levels) + self._steps(points.imag)

    def nearest(self, points: Complex) -> Ints:
        """Return the labels of the nearest grid points."""
        return np.argsort(self._cells(self.grid))[self._cells(points)]

    def turns(self, subcarriers: int) -> Complex:
        """Return what each subcarrier's grid is multiplied by."""
        turns = np.full(subcarriers, self.axis)
        if self.name == "pi/2-bpsk":
            turns[1::2] *= 1j
        return turns


@cache
def modulation_named(name: str) -> Modulation:
    key = str(name).lower().replace("-qam", "qam")
    if key not in BITS_PER_SYMBOL:
        raise ValueError(f"unknown modulation {name!r}; choose from {', '.join(BITS_PER_SYMBOL)}")
    return Modulation(key, BITS_PER_SYMBOL[key])


def constellation(modulation: str) -> Complex:
    """Return the points by bit label, first bit most significant.

    For "pi/2-bpsk" these are the points of even subcarriers; odd ones are multiplied by j.

    >>> (constellation("qpsk") * 2**0.5).round()
    array([ 1.+1.j,  1.-1.j, -1.+1.j, -1.-1.j])
    """
    scheme = modulation_named(modulation)
    return scheme.grid * scheme.axis
