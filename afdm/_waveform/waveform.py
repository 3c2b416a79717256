"""From bits to time samples, as the link and its detectors share it."""

from __future__ import annotations

import operator
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import overload

import numpy as np

from afdm._arguments import Complex, Ints
from afdm._codebooks.mappings import Lexicographic, Table
from afdm._waveform.alphabet import Alphabet
from afdm._waveform.constellation import to_labels
from afdm._waveform.transform import Transform


@dataclass(frozen=True)
class Waveform:
    """s = T^H (turns ⊙ points): index bits only turn each symbol.

    A turn is a complex factor of size 1: the conjugate of the permuted second chirp, times the
    alphabet's own rotation.

    Each group of ``mapping.size`` subcarriers has index bits of its own. Unless ``grouped``, there
    is one group, whose table is the listed codebook.
    """

    transform: Transform
    alphabet: Alphabet
    second_chirp: Complex
    mapping: Table | Lexicographic
    grouped: bool

    @property
    def subcarriers(self) -> int:
        return len(self.second_chirp)

    @property
    def group_count(self) -> int:
        return self.subcarriers // self.mapping.size

    @property
    def index_bits(self) -> int:
        return self.group_count * self.mapping.bits

    @cached_property
    def listed_turns(self) -> Complex:
        """The turns of every codeword of a listed codebook, (K, N)."""
        return self.turns_of(self.mapping.listed("a list of codewords"))

    def across_groups(self, permutations: Ints) -> Ints:
        """Join the groups' permutations (..., groups or 1, G) into ones of all N subcarriers."""
        first_subcarriers = np.arange(0, self.subcarriers, self.mapping.size)
        shifted = permutations + first_subcarriers[:, None]
        return shifted.reshape(*permutations.shape[:-2], self.subcarriers)

    def permutations(self, index_bits: np.ndarray) -> Ints:
        """Return the permutations (frames, N) that each frame's index bits choose."""
        frames = len(index_bits)
        groups = self.group_count
        bits_by_group = index_bits.reshape(frames * groups, self.mapping.bits)
        within_groups = self.mapping.permutations(bits_by_group)
        return self.across_groups(within_groups.reshape(frames, groups, self.mapping.size))

    def permutation(self, codeword: int) -> Ints:
        """Return the permutation that these index bits choose, read as one number."""
        # Through text, since the number may be far wider than NumPy's integers.
        digits = f"{codeword:0{self.index_bits}b}" if self.index_bits else ""
        bits = [int(digit) for digit in digits]
        return self.permutations(np.array([bits], np.uint8))[0]

    def turns_of(self, permutations: Ints) -> Complex:
        """Return what each subcarrier's point is multiplied by, under these codewords."""
        return self.second_chirp.conj()[permutations] * self.alphabet.turns

    def symbols(self, bits: np.ndarray) -> Complex:
        """Return the turned points (frames, N) of complete frames' bits."""
        index_bits = bits[:, self.alphabet.bits :]
        if self.grouped:
            return self.turns_of(self.permutations(index_bits)) * self.alphabet.points(bits)
        return self.listed_turns[to_labels(index_bits)] * self.alphabet.points(bits)


class Codewords(Sequence[tuple[int, ...]]):
    """A waveform's permutations, each made when it is asked for. Like a range, it can be vast."""

    def __init__(self, waveform: Waveform) -> None:
        self._waveform = waveform
        self._indices = range(1 << waveform.index_bits)

    def __len__(self) -> int:
        if self._indices.stop > sys.maxsize:
            raise OverflowError(f"{self!r} is too long for len(); use the link's index_bits")
        return len(self._indices)

    def __bool__(self) -> bool:
        return True

    @overload
    def __getitem__(self, index: int) -> tuple[int, ...]: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[tuple[int, ...]]: ...
    def __getitem__(self, index: int | slice) -> tuple[int, ...] | Sequence[tuple[int, ...]]:
        if isinstance(index, slice):
            return [self[each] for each in self._indices[index]]
        codeword = self._indices[operator.index(index)]
        return tuple(self._waveform.permutation(codeword).tolist())

    def __repr__(self) -> str:
        return f"<2^{self._waveform.index_bits} codewords>"
