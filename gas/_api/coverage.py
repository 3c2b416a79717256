"""How much of a start the stop rule must rule out."""

from __future__ import annotations

import math
from typing import NamedTuple

from gas._model.starts.space import Space

# Derived: one over a smaller weight would come near the largest float.
_LEAST_WEIGHT = 1e-300


class Coverage(NamedTuple):
    """A search of a biased start is paced as that of a uniform one with equally rare candidates."""

    effective_candidates: int
    """One over the least weight to rule out. For a uniform start, its number of candidates."""
    resolution: float | None
    """The user's resolution, if some candidate is lighter and so is not ruled out."""


def coverage_of(space: Space, resolution: float) -> Coverage:
    if space.bias is None:
        return Coverage(space.candidates, None)
    lightest = math.prod(min(chance, 1 - chance) for chance in space.bias)
    effective_candidates = math.ceil(1 / max(lightest, resolution, _LEAST_WEIGHT))
    if lightest < resolution:
        return Coverage(effective_candidates, resolution)
    return Coverage(effective_candidates, None)
