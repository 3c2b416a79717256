"""What the searches at one size cost, with one schedule."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean


@dataclass(frozen=True, kw_only=True, repr=False)
class QueryCounts:
    """The searches on one problem at one size with one schedule, over all its instances.

    Attributes:
        problem: Its label.
        size: The value of the parameter that was varied.
        schedule: Its name.
        variant: What tells these counts from others of the same names, such as "seed 1".
        instances: How many instances were searched.
        candidates: The size of the search space. It and the other figures of an instance are
            means where instances differ.
        successes: How many searches returned the true optimum.
        queries: Each search's counted Grover rotations, until it stopped.
        measurements: Each search's circuits plus its starting sample, until it stopped.
        queries_to_optimum: The same until the optimum was first seen, for each search that saw it.
        measurements_to_optimum: Likewise.
        predicted_queries: For each search, 0; or, if it began at a list's threshold, what the
            default schedule is predicted to take to get there. The counts above leave that out.
        standard_error: Of the mean of ``queries``, allowing for differences between instances.
        exhaustive_evaluations: The candidates of exhaustive search.
        exhaustive_to_optimum: Its expected evaluations until an optimum, in a random order.
        optima: How many of its candidates are optimal.
        sphere_nodes: The sphere decoder's nodes, for detection.
        trace: The first search's queries and best value, as it improved and when it stopped.
    """

    problem: str
    size: int
    schedule: str
    variant: str
    instances: int
    candidates: int | float
    successes: int
    queries: tuple[int, ...]
    measurements: tuple[int, ...]
    queries_to_optimum: tuple[int, ...]
    measurements_to_optimum: tuple[int, ...]
    predicted_queries: tuple[int, ...]
    standard_error: float | None
    exhaustive_evaluations: int | float
    exhaustive_to_optimum: float | None
    optima: int | float
    sphere_nodes: int | float | None
    trace: tuple[tuple[int, float], ...]

    def summary(self) -> dict[str, str | int | float | None]:
        """Return the means, as a row of ``query_counts --json``."""
        return {
            "problem": self.problem,
            "size": self.size,
            "candidates": self.candidates,
            "schedule": self.schedule,
            "trials": len(self.queries),
            "mean_queries_to_optimum": _mean(self.queries_to_optimum),
            "mean_measurements_to_optimum": _mean(self.measurements_to_optimum),
            "mean_queries": _mean(self.queries),
            "mean_measurements": _mean(self.measurements),
            "success_rate": self.successes / len(self.queries),
            "exhaustive_to_optimum": self.exhaustive_to_optimum,
            "exhaustive_evaluations": self.exhaustive_evaluations,
            "sphere_nodes": self.sphere_nodes,
            "mean_predicted_queries": _mean(self.predicted_queries),
            "standard_error": self.standard_error,
            "instances": self.instances,
            "variant": self.variant,
        }

    def __repr__(self) -> str:
        return (
            f"<QueryCounts: {self.problem}, size {self.size}, {self.schedule}, "
            f"{len(self.queries)} searches>"
        )


def _mean(values: Sequence[int]) -> float | None:
    return fmean(values) if values else None
