"""Which constellation each subcarrier carries."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from _gas_base.validation import checked_integer
from afdm._arguments import Bits, Complex, Floats
from afdm._waveform.constellation import (
    BITS_PER_SYMBOL,
    Modulation,
    energy_at_step_two,
    modulation_named,
    to_labels,
)

_MAX_BITS_PER_SYMBOL = 16


class Run(NamedTuple):
    """Adjacent subcarriers with one constellation, and where their bits lie in a frame."""

    modulation: Modulation
    subcarriers: slice
    bits: slice


@dataclass(frozen=True)
class Alphabet:
    """Maps a batch of symbol bits to grid points (frames, N) and back."""

    name: str
    runs: tuple[Run, ...]

    @classmethod
    def uniform(cls, modulation: Modulation, subcarriers: int) -> Alphabet:
        run = Run(modulation, slice(0, subcarriers), slice(0, subcarriers * modulation.bits))
        return cls(modulation.name, (run,))

    @classmethod
    def loaded(cls, bits: int, subcarriers: int) -> Alphabet:
        """Share the bits evenly, the first subcarriers taking one more. All grids have one step."""
        checked_integer(bits, "bits_per_frame", subcarriers, _MAX_BITS_PER_SYMBOL * subcarriers)
        width, richer = divmod(int(bits), subcarriers)
        if not richer:
            name = next((name for name, b in BITS_PER_SYMBOL.items() if b == width), None)
            scheme = modulation_named(name) if name else Modulation("loaded", width)
            return cls.uniform(scheme, subcarriers)
        high, low = energy_at_step_two(width + 1), energy_at_step_two(width)
        mean = (richer * high + (subcarriers - richer) * low) / subcarriers
        cut = richer * (width + 1)
        first = Run(Modulation("loaded", width + 1, high / mean), slice(0, richer), slice(0, cut))
        rest = Modulation("loaded", width, low / mean)
        return cls("loaded", (first, Run(rest, slice(richer, subcarriers), slice(cut, bits))))

    @property
    def bits(self) -> int:
        return self.runs[-1].bits.stop

    @property
    def has_one_amplitude(self) -> bool:
        """Whether each subcarrier's points all have the same size, so that bias changes nothing."""
        return self.runs[0].modulation.bits <= 2

    @property
    def square(self) -> Modulation | None:
        """The constellation, if all subcarriers share it and it is a square or a pair."""
        first = self.runs[0].modulation
        return first if len(self.runs) == 1 and (first.bits == 1 or first.bits % 2 == 0) else None

    @cached_property
    def turns(self) -> Complex:
        """What each subcarrier's grid is multiplied by."""
        return np.concatenate([m.turns(_length(where)) for m, where, _ in self.runs])

    def points(self, bits: np.ndarray) -> Complex:
        shaped = ((m, bits[:, at].reshape(len(bits), _length(n), m.bits)) for m, n, at in self.runs)
        return _joined([m.grid[to_labels(own)] for m, own in shaped])

    def nearest_bits(self, points: Complex) -> Bits:
        return _joined([m.nearest_bits(points[:, where]) for m, where, _ in self.runs])

    def likelihoods(self, points: Complex, variances: Floats) -> tuple[Floats, Floats]:
        """Return `Modulation.likelihoods` for every subcarrier and every symbol bit."""
        found = [m.likelihoods(points[:, where], variances[:, where]) for m, where, _ in self.runs]
        return _joined([evidence for evidence, _ in found]), _joined([each for _, each in found])


def _length(where: slice) -> int:
    return where.stop - where.start


def _joined(parts: list[np.ndarray]) -> np.ndarray:
    return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=1)
