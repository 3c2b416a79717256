"""What a backend is given, and what it must answer."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from gas._cache import Cache
from gas._encoding.costs import Level
from gas._encoding.encoding import Encoding
from gas._enumeration.rows import Progress
from gas._model.polynomials.objectives import Bits


@dataclass(frozen=True)
class Task:
    """One search's needs, and its budgets: jobs on a device, and seconds and bytes for listing."""

    encoding: Encoding
    rng: np.random.Generator
    progress: Progress | None = None
    level: Level = None
    """The search's first threshold. It never rises."""
    max_jobs: int | None = None
    time_limit: float = 60.0
    memory_limit: int = 1 << 30
    reach: int = 1
    """About the most rotations that one circuit will need: √S, or the query budget if less."""
    cache: Cache = field(default_factory=Cache)
    """The Problem's own, in which a backend keeps what later searches can use."""


class Opening(NamedTuple):
    """A classical solver listed all feasible candidates below ``level``, or all if that is None."""

    solver: str
    level: Level
    listed: int
    weight: float
    """The start's chance of a listed candidate."""
    weight_of_ties: float
    """Its chance of the known candidates that come next after the list, all of one cost."""
    optimum: Bits | None = None
    """One of those, if the list is empty because they are optima and not all are known."""
    optima_seen: int = 0
    gap: float = 0.0
    """How much better than ``level`` the solver's own rounding leaves possible."""


class Backend(ABC):
    """Raises `SearchBlocked` if it cannot go on, and `JobsSpent` at the end of its budget."""

    ideal: bool = True
    """Whether measurements are known to follow the noiseless distribution."""
    notes: tuple[str, ...] = ()
    """What a reader of the result must be told about the measurements."""
    opening: Opening | None = None
    """If set, the search lowers its threshold to this level before it measures."""

    @abstractmethod
    def measure(self, level: Level, rotations: int) -> Bits:
        """Return the key bits after rotating towards the feasible costs below ``level``."""
