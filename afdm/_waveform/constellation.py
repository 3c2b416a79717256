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


def by_bit(likelihoods: Floats) -> Floats:
    """Sum log-likelihoods by label (last axis) into ones by bit and value, (..., bits, 2)."""
    width = likelihoods.shape[-1].bit_length() - 1
    sums = np.empty((*likelihoods.shape[:-1], width, 2))
    for bit in range(width):
        split = likelihoods.reshape(*likelihoods.shape[:-1], 1 << bit, 2, 1 << width - 1 - bit)
        sums[..., bit, :] = np.logaddexp.reduce(np.logaddexp.reduce(split, axis=-1), axis=-2)
    return sums


def _amplitudes(width: int) -> Floats:
    """Return the odd amplitudes of one dimension by Gray label, nested from the last bit out."""
    signs, amplitudes = 1.0 - 2 * to_bits(np.arange(1 << width), width), np.zeros(1 << width)
    for depth in range(width):
        amplitudes = signs[:, -1 - depth] * (2**depth - amplitudes)
    return amplitudes


def energy_at_step_two(bits: int) -> float:
    """Return the mean energy of a grid whose points are odd numbers."""
    return (4 ** (bits // 2) + 4 ** (bits - bits // 2) - 2) / 3


@dataclass(frozen=True)
class Modulation:
    """A rectangular grid of points, turned by ``axis``. BPSK's is a line, along (1 + j)/√2.

    A label's even bits give the real part, and its odd bits the imaginary.
    """

    name: str
    bits: int
    energy: float = 1.0

    @property
    def axis(self) -> complex:
        return (1 + 1j) / 2**0.5 if self.bits == 1 else 1 + 0j

    @cached_property
    def _dimensions(self) -> tuple[Floats, Floats]:
        """The real and the imaginary amplitudes, each by its own bits."""
        unit = np.sqrt(energy_at_step_two(self.bits) / self.energy)
        return _amplitudes(self.bits - self.bits // 2) / unit, _amplitudes(self.bits // 2) / unit

    @cached_property
    def _label_bits(self) -> Bits:
        return to_bits(np.arange(1 << self.bits), self.bits)

    @cached_property
    def grid(self) -> Complex:
        """The points before turning, by label."""
        (real, imaginary), bits = self._dimensions, self._label_bits
        return real[to_labels(bits[:, 0::2])] + 1j * imaginary[to_labels(bits[:, 1::2])]

    @cached_property
    def levels(self) -> Floats:
        """The grid's real amplitudes, ascending."""
        return np.sort(self._dimensions[0])

    def _steps(self, amplitudes: Floats, count: int) -> Ints:
        steps = np.rint(amplitudes / (self.levels[1] - self.levels[0]) + (count - 1) / 2)
        return np.clip(steps, 0, count - 1).astype(np.int64)

    def _cells(self, points: Complex) -> Ints:
        columns, rows = map(len, self._dimensions)
        cells = self._steps(points.real, columns)
        return cells if rows == 1 else cells * rows + self._steps(points.imag, rows)

    def nearest(self, points: Complex) -> Ints:
        """Return the labels of the nearest grid points."""
        return np.argsort(self._cells(self.grid))[self._cells(points)]

    def nearest_bits(self, points: Complex) -> Bits:
        """Return those labels' bits, (frames, n·bits), for points (frames, n)."""
        bits = self._label_bits.take(self.nearest(points), axis=0)
        return bits.reshape(len(points), points.shape[1] * self.bits)

    def likelihoods(self, points: Complex, variances: Floats) -> tuple[Floats, Floats]:
        """Return ln Σ_x exp(−|point − x|²/variance), and ln P(bit = value), (frames, n·bits, 2)."""
        evidence, each = np.zeros(points.shape), np.empty((*points.shape, self.bits, 2))
        for first, part in enumerate((points.real, points.imag)):
            exponents = -((part[..., None] - self._dimensions[first]) ** 2) / variances[..., None]
            total = np.logaddexp.reduce(exponents, axis=-1)
            each[:, :, first::2] = by_bit(exponents - total[..., None])
            evidence += total
        return evidence, each.reshape(len(points), points.shape[1] * self.bits, 2)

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
