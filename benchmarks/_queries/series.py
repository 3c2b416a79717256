"""The lines of a figure: which counts each has, its name, and the costs that it shows."""

from __future__ import annotations

from collections.abc import Iterable
from statistics import fmean
from typing import Literal, get_args

from _gas_base import defaults
from _gas_base.errors import InputError
from benchmarks._queries.counts import QueryCounts

Data = QueryCounts | Iterable[QueryCounts]
Cost = Literal["queries", "measurements"]
Until = Literal["stop", "optimum"]


def checked_counts(counts: Data) -> list[QueryCounts]:
    """Return what a user gave to be plotted, as a list."""
    points = [counts] if isinstance(counts, QueryCounts) else list(counts)
    if not points or not all(isinstance(point, QueryCounts) for point in points):
        raise InputError("there is nothing to plot: give the QueryCounts of collect_queries")
    return points


def check_cost(cost: Cost, until: Until) -> None:
    if cost not in get_args(Cost) or until not in get_args(Until):
        raise InputError(
            'cost must be "queries" or "measurements", and until "stop" or "optimum"; '
            f"got {cost!r} and {until!r}"
        )


def line_names(counts: list[QueryCounts]) -> list[str]:
    """Name each point's line. A sole problem goes without saying, as does a sole default."""
    several_problems = len({point.problem for point in counts}) > 1
    other_schedules = any(point.schedule != defaults.SCHEDULE for point in counts)
    names = []
    for point in counts:
        parts = []
        if several_problems:
            parts.append(point.problem)
        if other_schedules:
            parts.append(point.schedule)
        parts.append(point.variant)
        names.append(", ".join(part for part in parts if part))
    return names


def series_of(counts: list[QueryCounts]) -> dict[str, list[QueryCounts]]:
    """Return each line's name -> its points."""
    series: dict[str, list[QueryCounts]] = {}
    for name, point in zip(line_names(counts), counts, strict=True):
        series.setdefault(name, []).append(point)
    return series


def costs_of(point: QueryCounts, cost: Cost, until: Until) -> list[float]:
    """Return each search's cost. Queries include the mean of those that were predicted."""
    if cost == "measurements":
        counted = point.measurements if until == "stop" else point.measurements_to_optimum
        return [float(measurements) for measurements in counted]
    counted = point.queries if until == "stop" else point.queries_to_optimum
    predicted = fmean(point.predicted_queries)
    return [predicted + queries for queries in counted]


def predicted_share(point: QueryCounts, until: Until = "stop") -> float:
    """Return the part of the queries that was predicted rather than counted."""
    predicted = fmean(point.predicted_queries)
    if predicted == 0:
        return 0.0
    queries = costs_of(point, "queries", until)
    if not queries:  # No search saw the optimum.
        return 1.0
    return predicted / fmean(queries)
