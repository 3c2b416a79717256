"""The options of `solve` that say how to search, as one typed value."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from _gas_base.validation import (
    checked_integer,
    checked_positive,
    checked_probability,
    checked_real,
)
from gas._enumeration.rows import Progress
from gas._search.baselines import Schedule
from gas._search.schedules import load


@dataclass(frozen=True, kw_only=True)
class SearchOptions:
    """The like-named arguments of `gas.solve`, checked."""

    schedule: Schedule
    failure_probability: float
    resolution: float
    threshold: float | None
    max_queries: int | None
    max_jobs: int | None
    time_limit: float
    memory_limit: int
    rng: np.random.Generator
    progress: Progress | None


def checked_search_options(
    *,
    schedule: Any,
    failure_probability: Any,
    resolution: Any,
    threshold: Any,
    max_queries: Any,
    max_jobs: Any,
    time_limit: Any,
    memory_limit: Any,
    seed: Any,
    progress: Progress | None,
) -> SearchOptions:
    if not (seed is None or isinstance(seed, np.random.Generator)):
        seed = checked_integer(seed, "seed")
    if threshold is not None:
        threshold = checked_real(threshold, "threshold")
    if max_queries is not None:
        max_queries = checked_integer(max_queries, "max_queries")
    if max_jobs is not None:
        max_jobs = checked_integer(max_jobs, "max_jobs")
    return SearchOptions(
        schedule=load(schedule),
        failure_probability=checked_probability(failure_probability, "failure_probability"),
        resolution=checked_probability(resolution, "resolution"),
        threshold=threshold,
        max_queries=max_queries,
        max_jobs=max_jobs,
        time_limit=float(checked_positive(time_limit, "time_limit")),
        memory_limit=int(checked_positive(memory_limit, "memory_limit")),
        rng=np.random.default_rng(seed),
        progress=progress,
    )
