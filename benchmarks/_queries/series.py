"""The lines of a figure, and their names."""

from __future__ import annotations

from collections.abc import Iterable
from statistics import fmean

from benchmarks._queries.counts import QueryCounts

Data = QueryCounts | Iterable[QueryCounts]


def listed(counts: Data) -> list[QueryCounts]:
    found = [counts] if isinstance(counts, QueryCounts) else list(counts)
    if not found or not all(isinstance(one, QueryCounts) for one in found):
        raise ValueError("there is nothing to plot: give the QueryCounts of collect_queries")
    return found


def names_of(counts: list[QueryCounts]) -> list[str]:
    """Name each point's line. The default schedule goes without saying if it is the only one."""
    usual = all(one.schedule == "default" for one in counts)
    problems = len({one.problem for one in counts}) > 1
    return [
        ", ".join(filter(None, [one.problem * problems, one.schedule * (not usual), one.variant]))
        for one in counts
    ]


def series_of(counts: list[QueryCounts]) -> dict[str, list[QueryCounts]]:
    series: dict[str, list[QueryCounts]] = {}
    for name, one in zip(names_of(counts), counts, strict=True):
        series.setdefault(name, []).append(one)
    return series


def predicted_share(counts: QueryCounts, until: str = "stop") -> float:
    """Return the part of the queries that was predicted rather than counted."""
    predicted = fmean(counts.predicted_queries)
    return predicted and predicted / fmean(values_of(counts, "queries", until) or [predicted])


def values_of(counts: QueryCounts, cost: str, until: str) -> list[float]:
    """Return each search's cost. Queries include the mean of those that were predicted."""
    if cost not in ("queries", "measurements") or until not in ("stop", "optimum"):
        raise ValueError(
            'cost must be "queries" or "measurements", and until "stop" or "optimum"; '
            f"got {cost!r} and {until!r}"
        )
    lead = fmean(counts.predicted_queries) if cost == "queries" else 0.0
    return [lead + value for value in getattr(counts, cost + "_to_optimum" * (until == "optimum"))]
