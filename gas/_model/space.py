"""The candidates that a search starts from, in equal superposition."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gas._errors import InputError
from gas._model.numbers import whole
from gas._model.objectives import Bits, check_bit_count


@dataclass(frozen=True)
class FixedWeight:
    """The strings of ``size`` bits with exactly ``weight`` ones: a Dicke start."""

    size: int
    weight: int

    def __post_init__(self) -> None:
        check_bit_count(whole(self.size, "size"))
        if whole(self.weight, "weight") > self.size:
            raise InputError(f"cannot choose {self.weight} of {self.size} bits")


@dataclass(frozen=True)
class Group:
    """Bits of which exactly ``weight`` are set."""

    members: tuple[int, ...]
    weight: int


@dataclass(frozen=True)
class Space:
    """Strings of ``size`` bits: each disjoint group has its weight, the other bits are free."""

    size: int
    groups: tuple[Group, ...] = ()

    @cached_property
    def free(self) -> tuple[int, ...]:
        grouped = {i for group in self.groups for i in group.members}
        return tuple(i for i in range(self.size) if i not in grouped)

    @cached_property
    def candidates(self) -> int:
        ways = math.prod(math.comb(len(group.members), group.weight) for group in self.groups)
        return ways << len(self.free)

    @property
    def max_weight(self) -> int:
        return len(self.free) + sum(group.weight for group in self.groups)

    def contains(self, bits: Bits) -> bool:
        return all(bits[list(group.members)].sum() == group.weight for group in self.groups)

    def sample(self, rng: np.random.Generator) -> Bits:
        """Draw one candidate uniformly."""
        bits = np.zeros(self.size, np.uint8)
        bits[list(self.free)] = rng.integers(2, size=len(self.free))
        for group in self.groups:
            if group.weight:
                bits[rng.choice(group.members, group.weight, replace=False)] = 1
        return bits
