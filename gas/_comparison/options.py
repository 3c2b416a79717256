"""The options of a comparison, as they are handed down once `compare` has checked them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import numpy as np

    from gas._api.hardware import Hardware
    from gas._api.problem import SpaceName
    from gas._enumeration.rows import Progress
    from gas._search.baselines import Schedule


@dataclass(frozen=True, kw_only=True)
class CompareOptions:
    """The arguments of `compare`, with every default filled in.

    Attributes:
        classical_seconds: The time limit of exhaustive search, and of the classical method.
        listing_seconds: The time limit of the listing that a simulated search may need.
    """

    seed: int | None
    trials: int
    classical_seconds: float
    listing_seconds: float
    hardware: Hardware
    construction: str
    gap: float | None
    schedule: str | Schedule
    failure_probability: float
    space: SpaceName | None
    bias: Sequence[float] | np.ndarray | None
    resolution: float
    progress: Progress | None
