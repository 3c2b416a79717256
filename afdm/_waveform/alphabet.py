"""Which constellation each subcarrier carries."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from _gas_base.sphere.system import Axis
from _gas_base.validation import checked_integer
from afdm._arguments import Bits, Complex, Floats
from afdm._waveform.constellation import (
    BITS_PER_SYMBOL,
    Modulation,
    energy_at_step_two,
    modulation_named,
    to_labels,
)

# Arbitrary, but no more will do: the sphere decoder keeps each axis's label in one byte.
_MAX_BITS_PER_SYMBOL = 16


class Segment(NamedTuple):
    """Adjacent subcarriers with one constellation, and where their bits lie in a frame."""

    modulation: Modulation
    subcarriers: slice
    bits: slice

    @property
    def width(self) -> int:
        """The number of subcarriers."""
        return self.subcarriers.stop - self.subcarriers.start

    def points(self, frame_bits: np.ndarray) -> Complex:
        by_subcarrier = frame_bits[:, self.bits].reshape(
            len(frame_bits), self.width, self.modulation.bits
        )
        return self.modulation.grid[to_labels(by_subcarrier)]

    def axes(self) -> Iterator[Axis]:
        modulation = self.modulation
        real, imaginary = (_read_only_copy(part) for part in modulation.amplitudes)
        for number, turn in enumerate(modulation.turns(self.width).tolist()):
            subcarrier = self.subcarriers.start + number
            first_bit = self.bits.start + number * modulation.bits
            positions = tuple(range(first_bit, first_bit + modulation.bits))
            yield Axis(subcarrier, turn, real, positions[0::2])
            if modulation.has_two_axes:
                yield Axis(subcarrier, turn * 1j, imaginary, positions[1::2])


@dataclass(frozen=True)
class Alphabet:
    """Maps a batch of symbol bits to grid points (frames, N) and back.

    It has one segment, or two where bits are shared unevenly. The larger constellation is first.
    """

    name: str
    segments: tuple[Segment, ...]

    @classmethod
    def uniform(cls, modulation: Modulation, subcarriers: int) -> Alphabet:
        segment = Segment(
            modulation, slice(0, subcarriers), slice(0, subcarriers * modulation.bits)
        )
        return cls(modulation.name, (segment,))

    @classmethod
    def loaded(cls, bits: int, subcarriers: int) -> Alphabet:
        """Share the bits evenly, the first subcarriers taking one more. All grids have one step."""
        checked_integer(bits, "bits_per_frame", subcarriers, _MAX_BITS_PER_SYMBOL * subcarriers)
        bits_each, with_extra = divmod(int(bits), subcarriers)
        if not with_extra:
            return cls.uniform(_modulation_of(bits_each), subcarriers)

        high_energy = energy_at_step_two(bits_each + 1)
        low_energy = energy_at_step_two(bits_each)
        mean = (with_extra * high_energy + (subcarriers - with_extra) * low_energy) / subcarriers
        larger = Modulation("loaded", bits_each + 1, high_energy / mean)
        smaller = Modulation("loaded", bits_each, low_energy / mean)
        first_bits = with_extra * larger.bits
        first = Segment(larger, slice(0, with_extra), slice(0, first_bits))
        second = Segment(smaller, slice(with_extra, subcarriers), slice(first_bits, bits))
        return cls("loaded", (first, second))

    @property
    def bits(self) -> int:
        """The symbol bits of a frame."""
        return self.segments[-1].bits.stop

    @property
    def has_one_amplitude(self) -> bool:
        """Whether each subcarrier's points all have the same size, so that bias changes nothing."""
        return self.segments[0].modulation.bits <= 2

    @property
    def square(self) -> Modulation | None:
        """The constellation, if all subcarriers share it and it is a square or a pair."""
        modulation = self.segments[0].modulation
        is_oblong = modulation.has_two_axes and modulation.bits % 2 == 1
        if len(self.segments) > 1 or is_oblong:
            return None
        return modulation

    @cached_property
    def turns(self) -> Complex:
        """What each subcarrier's grid is multiplied by."""
        return np.concatenate(
            [segment.modulation.turns(segment.width) for segment in self.segments]
        )

    @cached_property
    def axes(self) -> tuple[Axis, ...]:
        """Each subcarrier's real axis and then its imaginary one, both times its turn."""
        return tuple(axis for segment in self.segments for axis in segment.axes())

    def points(self, bits: np.ndarray) -> Complex:
        return _side_by_side([segment.points(bits) for segment in self.segments])

    def nearest_bits(self, points: Complex) -> Bits:
        parts = [
            segment.modulation.nearest_bits(points[:, segment.subcarriers])
            for segment in self.segments
        ]
        return _side_by_side(parts)

    def likelihoods(self, points: Complex, variances: Floats) -> tuple[Floats, Floats]:
        """Return `Modulation.likelihoods` for every subcarrier and every symbol bit."""
        evidences = []
        posteriors = []
        for modulation, subcarriers, _ in self.segments:
            evidence, posterior = modulation.likelihoods(
                points[:, subcarriers], variances[:, subcarriers]
            )
            evidences.append(evidence)
            posteriors.append(posterior)
        return _side_by_side(evidences), _side_by_side(posteriors)


def _modulation_of(bits: int) -> Modulation:
    """Return the standard's first modulation of so many bits, or else a plain grid."""
    for name, standard_bits in BITS_PER_SYMBOL.items():
        if standard_bits == bits:
            return modulation_named(name)
    return Modulation("loaded", bits)


def _read_only_copy(values: Floats) -> Floats:
    copy = values.copy()
    copy.flags.writeable = False
    return copy


def _side_by_side(parts: list[np.ndarray]) -> np.ndarray:
    return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=1)
