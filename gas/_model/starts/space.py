"""The candidates that a search starts from, and their weights."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sized
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _gas_base.errors import InputError
from _gas_base.validation import checked_integer, checked_probability
from gas._model.bits.constraints import Constraint
from gas._model.polynomials.candidates import Bits, check_bit_count
from gas._model.starts.interface import Block


@dataclass(frozen=True)
class FixedWeight:
    """The strings of ``size`` bits with exactly ``weight`` ones: a Dicke start."""

    size: int
    weight: int

    def __post_init__(self) -> None:
        check_bit_count(checked_integer(self.size, "size"))
        if checked_integer(self.weight, "weight") > self.size:
            raise InputError(f"cannot choose {self.weight} of {self.size} bits")


@dataclass(frozen=True, eq=False)
class Space:
    """Strings of ``size`` bits: a product of blocks over disjoint bits, and free bits."""

    size: int
    blocks: tuple[Block, ...] = ()
    absorbed: tuple[Constraint, ...] = ()
    """The constraints that the blocks stand for: exactly the candidates meet them all."""
    bias: tuple[float, ...] | None = None
    """Each bit's chance of being 1, if the start is not uniform. Then there are no blocks."""

    @cached_property
    def free(self) -> tuple[int, ...]:
        """The bits that are in no block."""
        taken = {bit for block in self.blocks for bit in block.members}
        return tuple(bit for bit in range(self.size) if bit not in taken)

    @cached_property
    def candidates(self) -> int:
        """The number of candidates."""
        return math.prod(block.count for block in self.blocks) << len(self.free)

    @cached_property
    def max_weight(self) -> int:
        """No candidate has more bits set than this."""
        return len(self.free) + sum(block.max_weight for block in self.blocks)

    def contains(self, bits: Bits) -> bool:
        return all(block.contains(bits) for block in self.blocks)

    def sample(self, rng: np.random.Generator) -> Bits:
        """Draw one candidate, as a measurement of the start would."""
        if self.bias is not None:
            return (rng.random(self.size) < self.bias).astype(np.uint8)
        bits = np.zeros(self.size, np.uint8)
        bits[list(self.free)] = rng.integers(2, size=len(self.free))
        for block in self.blocks:
            bits[block.sample(rng)] = 1
        return bits

    def weights(self, candidates: Bits) -> NDArray[np.float64]:
        """Return the start's chance of each of these candidates, which are rows of bits."""
        if self.bias is None:
            return np.full(len(candidates), 1 / self.candidates)
        chance_of_each_bit = np.where(candidates, self.bias, 1 - np.array(self.bias))
        return chance_of_each_bit.prod(axis=1)


def checked_bias(bias: Any, size: int) -> tuple[float, ...]:
    """Return the user's ``bias`` as one probability for each of ``size`` bits."""
    if isinstance(bias, str | Mapping) or not isinstance(bias, Iterable):
        raise InputError(f"bias must be a list with one probability for each bit, got {bias!r}")
    given = list(islice(bias, size + 1))  # An iterator may never end.
    if len(given) != size:
        count = len(bias) if isinstance(bias, Sized) else "another number of"
        raise InputError(f"bias has {count} probabilities, but the problem has {size} bits")
    return tuple(checked_probability(p, f"the bias of bit {bit}") for bit, p in enumerate(given))
