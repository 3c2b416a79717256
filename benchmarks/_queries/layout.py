"""The columns of a query-counts log, today's and those of version 1."""

from __future__ import annotations

from dataclasses import replace

from benchmarks._sweep.layout import Layout

_FIRST = Layout(
    "query-counts",
    parameters=(
        "problem",
        "size",
        "candidates",
        "exhaustive",
        "schedule",
        "failure_probability",
        "seed",
        "instance",
        "release",
    ),
    counts=("trials", "successes", "optima", "sphere_nodes"),
    lists=(
        "queries_to_optimum",
        "measurements_to_optimum",
        "queries",
        "measurements",
        "trace_queries",
        "trace_values",
    ),
)


def _upgraded(row: dict[str, str]) -> dict[str, str]:
    """Version 1 had one instance a size and built-in schedules, and predicted nothing."""
    return row | {
        "instance_number": "0",
        "first_instance": row["instance"],
        "schedule_code": "",
        "options": "",
        "predicted_queries": " ".join(["0"] * int(row["trials"])),
    }


LAYOUT = replace(
    _FIRST,
    version=2,
    parameters=(
        *_FIRST.parameters,
        "instance_number",
        "first_instance",
        "schedule_code",
        "options",
    ),
    lists=(*_FIRST.lists, "predicted_queries"),
    earlier=(_FIRST, _upgraded),
)
