"""A block of registers that hold a permutation."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gas._model.polynomials.objectives import Bits


@dataclass(frozen=True)
class Permutation:
    """n registers that hold 0..n − 1 in some order, each one-hot or in binary, low bit first."""

    registers: tuple[tuple[int, ...], ...]
    binary: bool = False

    @classmethod
    def in_binary(cls, size: int, first: int) -> Permutation:
        width = (size - 1).bit_length()
        starts = (first + register * width for register in range(size))
        return cls(tuple(tuple(range(start, start + width)) for start in starts), binary=True)

    @cached_property
    def members(self) -> tuple[int, ...]:
        return tuple(bit for register in self.registers for bit in register)

    @cached_property
    def options(self) -> list[list[tuple[int, ...]]]:
        """[register][value]: the bits that are set."""
        return [
            [
                tuple(b for k, b in enumerate(bits) if v >> k & 1) if self.binary else (bits[v],)
                for v in range(len(self.registers))
            ]
            for bits in self.registers
        ]

    @property
    def count(self) -> int:
        return math.factorial(len(self.registers))

    @property
    def max_weight(self) -> int:
        return sum(map(len, self.options[0]))

    @property
    def price(self) -> int:
        size = len(self.registers)
        return 24 * size * len(self.members) if self.binary else 2 * size**3

    def contains(self, bits: Bits) -> bool:
        held = [tuple(b for b in register if bits[b]) for register in self.registers]
        values = {
            row.index(ones) for row, ones in zip(self.options, held, strict=True) if ones in row
        }
        return len(values) == len(self.registers)

    def sample(self, rng: np.random.Generator) -> list[int]:
        values = rng.permutation(len(self.registers))
        return [bit for row, value in zip(self.options, values, strict=True) for bit in row[value]]

    def __str__(self) -> str:
        return f"a {'binary' if self.binary else 'one-hot'} permutation of {len(self.registers)}"
