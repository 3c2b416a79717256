"""A block of fixed weight, whose start is a Dicke state."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from gas._model.polynomials.objectives import Bits


@dataclass(frozen=True)
class Group:
    """Bits of which exactly ``weight`` are set."""

    members: tuple[int, ...]
    weight: int

    @property
    def count(self) -> int:
        return math.comb(len(self.members), self.weight)

    @property
    def max_weight(self) -> int:
        return self.weight

    @property
    def price(self) -> int:
        """About the CX gates that prepare it."""
        return 6 * len(self.members) * min(self.weight, len(self.members) - self.weight)

    def contains(self, bits: Bits) -> bool:
        return bool(bits[list(self.members)].sum() == self.weight)

    def sample(self, rng: np.random.Generator) -> list[int]:
        """Draw a string uniformly, and return its set bits."""
        return rng.choice(self.members, self.weight, replace=False).tolist() if self.weight else []

    def __str__(self) -> str:
        return f"exactly {self.weight} of {len(self.members)} bits"
