"""The modulation mappers of 3GPP TS 38.211, section 5.1, at unit mean energy."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from _gas_base.errors import InputError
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
    shifts = np.arange(width)[::-1]
    return ((labels[..., None] >> shifts) & 1).astype(np.uint8)


def to_labels(bits: np.ndarray) -> Ints:
    """Read the last axis as a number, most significant bit first."""
    labels = np.zeros(bits.shape[:-1], np.int64)
    for position in range(bits.shape[-1]):
        labels = 2 * labels + bits[..., position]
    return labels


def by_bit(likelihoods: Floats) -> Floats:
    """Sum log-likelihoods by label (last axis) into ones by bit and value, (..., bits, 2)."""
    *batch, labels = likelihoods.shape
    width = labels.bit_length() - 1
    sums = np.empty((*batch, width, 2))
    for bit in range(width):
        # Part each label into the bits before this one, this one, and the bits after it.
        split = likelihoods.reshape(*batch, 1 << bit, 2, 1 << (width - 1 - bit))
        over_later_bits = np.logaddexp.reduce(split, axis=-1)
        sums[..., bit, :] = np.logaddexp.reduce(over_later_bits, axis=-2)
    return sums


def _odd_amplitudes(width: int) -> Floats:
    """Return one axis's amplitudes by Gray label, as odd numbers.

    With s the bits' signs, the standard nests them as s0·(4 − s1·(2 − s2)), here for three bits.
    """
    signs = 1.0 - 2 * to_bits(np.arange(1 << width), width)
    amplitudes = np.zeros(1 << width)
    for depth in range(width):
        amplitudes = signs[:, -1 - depth] * (2**depth - amplitudes)
    return amplitudes


def energy_at_step_two(bits: int) -> float:
    """Return the mean energy of a grid whose points are odd numbers."""
    imaginary_bits = bits // 2
    real_bits = bits - imaginary_bits
    return (4**imaginary_bits + 4**real_bits - 2) / 3


@dataclass(frozen=True)
class Modulation:
    """A rectangular grid of points, times ``turn``. BPSK's is a line, along (1 + j)/√2.

    A label's even bits give the real part, and its odd bits the imaginary.
    """

    name: str
    bits: int
    energy: float = 1.0

    @property
    def has_two_axes(self) -> bool:
        return self.bits > 1

    @property
    def turn(self) -> complex:
        return 1 + 0j if self.has_two_axes else (1 + 1j) / 2**0.5

    @cached_property
    def amplitudes(self) -> tuple[Floats, Floats]:
        """The real and the imaginary amplitudes, each by its own bits."""
        imaginary_bits = self.bits // 2
        real_bits = self.bits - imaginary_bits
        unit = np.sqrt(energy_at_step_two(self.bits) / self.energy)
        return _odd_amplitudes(real_bits) / unit, _odd_amplitudes(imaginary_bits) / unit

    @cached_property
    def _label_bits(self) -> Bits:
        return to_bits(np.arange(1 << self.bits), self.bits)

    @cached_property
    def grid(self) -> Complex:
        """The points before turning, by label."""
        real, imaginary = self.amplitudes
        real_labels = to_labels(self._label_bits[:, 0::2])
        imaginary_labels = to_labels(self._label_bits[:, 1::2])
        return real[real_labels] + 1j * imaginary[imaginary_labels]

    @cached_property
    def ascending(self) -> Floats:
        """The grid's real amplitudes, from the lowest up."""
        return np.sort(self.amplitudes[0])

    def _nearest_ranks(self, values: Floats, count: int) -> Ints:
        """Return the rank of the nearest of an axis's ``count`` amplitudes."""
        spacing = self.ascending[1] - self.ascending[0]
        ranks = np.rint(values / spacing + (count - 1) / 2)
        return np.clip(ranks, 0, count - 1).astype(np.int64)

    def _nearest_cells(self, points: Complex) -> Ints:
        """Return the nearest grid point's number, counting up each column from the left."""
        real, imaginary = self.amplitudes
        columns = self._nearest_ranks(points.real, len(real))
        if not self.has_two_axes:
            return columns
        return columns * len(imaginary) + self._nearest_ranks(points.imag, len(imaginary))

    def nearest(self, points: Complex) -> Ints:
        """Return the labels of the nearest grid points."""
        label_of_cell = np.argsort(self._nearest_cells(self.grid))
        return label_of_cell[self._nearest_cells(points)]

    def nearest_bits(self, points: Complex) -> Bits:
        """Return those labels' bits, (frames, n·bits), for points (frames, n)."""
        bits = self._label_bits.take(self.nearest(points), axis=0)
        return bits.reshape(len(points), points.shape[1] * self.bits)

    def likelihoods(self, points: Complex, variances: Floats) -> tuple[Floats, Floats]:
        """Return ln Σ_x exp(−|point − x|²/variance), and ln P(bit = value), (frames, n·bits, 2)."""
        evidence = np.zeros(points.shape)
        posteriors = np.empty((*points.shape, self.bits, 2))
        for axis, values in enumerate((points.real, points.imag)):
            exponents = -((values[..., None] - self.amplitudes[axis]) ** 2) / variances[..., None]
            total = np.logaddexp.reduce(exponents, axis=-1)
            posteriors[:, :, axis::2] = by_bit(exponents - total[..., None])
            evidence += total
        return evidence, posteriors.reshape(len(points), points.shape[1] * self.bits, 2)

    def turns(self, subcarriers: int) -> Complex:
        """Return what each subcarrier's grid is multiplied by."""
        turns = np.full(subcarriers, self.turn)
        if self.name == "pi/2-bpsk":
            turns[1::2] *= 1j
        return turns


@cache
def modulation_named(name: str) -> Modulation:
    key = str(name).lower().replace("-qam", "qam")
    if key not in BITS_PER_SYMBOL:
        raise InputError(
            f"unknown modulation {name!r}", advice=f"choose from {', '.join(BITS_PER_SYMBOL)}"
        )
    return Modulation(key, BITS_PER_SYMBOL[key])


def constellation(modulation: str) -> Complex:
    """Return the points by bit label, first bit most significant.

    For "pi/2-bpsk" these are the points of even subcarriers; odd ones are multiplied by j.

    >>> (constellation("qpsk") * 2**0.5).round()
    array([ 1.+1.j,  1.-1.j, -1.+1.j, -1.-1.j])
    """
    scheme = modulation_named(modulation)
    return scheme.grid * scheme.turn
