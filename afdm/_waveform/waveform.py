"""From bits to time samples, as the link and its detectors share it."""

from __future__ import annotations

import operator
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
        firsts = np.arange(0, self.subcarriers, self.mapping.size)
        return (permutations + firsts[:, None]).reshape(*permutations.shape[:-2], self.subcarriers)

    def permutations(self, index_bits: np.ndarray) -> Ints:
        frames, groups, mapping = len(index_bits), self.group_count, self.mapping
        each = mapping.permutations(index_bits.reshape(frames * groups, mapping.bits))
        return self.across_groups(each.reshape(frames, groups, mapping.size))

    def permutation(self, codeword: int) -> Ints:
        """Return the permutation that these index bits choose, read as one number."""
        digits = f"{codeword:0{self.index_bits}b}"[: self.index_bits]
        return self.permutations(np.array([list(map(int, digits))], np.uint8))[0]

    def turns_of(self, permutations: Ints) -> Complex:
        return self.second_chirp.conj()[permutations] * self.alphabet.turns

    def symbols(self, bits: np.ndarray) -> Complex:
        """Return the turned points (frames, N) of whole frames' bits."""
        index = bits[:, self.alphabet.bits :]
        if self.grouped:
            return self.turns_of(self.permutations(index)) * self.alphabet.points(bits)
        return self.listed_turns[to_labels(index)] * self.alphabet.points(bits)


class Codewords(Sequence[tuple[int, ...]]):
    """A waveform's permutations, each made when it is asked for. Like a range, it can be vast."""

    def __init__(self, waveform: Waveform) -> None:
        self._waveform, self._indices = waveform, range(1 << waveform.index_bits)

    def __len__(self) -> int:
        if self._waveform.index_bits > 62:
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
        return tuple(self._waveform.permutation(self._indices[operator.index(index)]).tolist())

    def __repr__(self) -> str:
        return f"<2^{self._waveform.index_bits} codewords>"
