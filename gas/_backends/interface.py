"""What a backend is given, and what it must answer."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from _gas_base import defaults
from gas._cache import Cache
from gas._encoding.costs import Level
from gas._encoding.encoding import Encoding
from gas._enumeration.rows import Progress
from gas._model.polynomials.candidates import Bits


@dataclass(frozen=True)
class Task:
    """What one search tells its backend."""

    encoding: Encoding
    rng: np.random.Generator
    progress: Progress | None = None
    level: Level = None
    """The search's first level. It never rises."""
    max_jobs: int | None = None
    """The most jobs that a device may be sent."""
    time_limit: float = defaults.TIME_LIMIT
    """The seconds that listing may take."""
    memory_limit: int = defaults.MEMORY_LIMIT
    """The bytes that listing may take."""
    max_rotations: int = 1
    """About the most rotations that one circuit will need: √S, or the query budget if less."""
    cache: Cache = field(default_factory=Cache)
    """The Problem's own, in which a backend keeps what later searches can use."""


class ListSummary(NamedTuple):
    """A summary of the list that a backend draws from, which says where a search can begin."""

    solver: str
    level: Level
    """The list holds all feasible candidates below this, or all if it is None."""
    listed: int
    """How many those are."""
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
    """Makes the measurements of one search."""

    ideal: bool = True
    """Whether measurements are known to follow the noiseless distribution."""
    notes: tuple[str, ...] = ()
    """What a reader of the result must be told about the measurements."""
    list_summary: ListSummary | None = None
    """If set, the search lowers its threshold to this level before it measures."""

    @abstractmethod
    def measure(self, level: Level, rotations: int) -> Bits:
        """Return the key bits after rotating towards the feasible costs below ``level``.

        Raises:
            SearchBlocked: The backend cannot go on.
            JobsSpent: It has used its budget of jobs.
        """
