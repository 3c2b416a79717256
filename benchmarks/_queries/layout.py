"""The columns of a query-counts log, in version 2 and in version 1."""

from __future__ import annotations

from dataclasses import replace

from benchmarks._sweep.layout import Cells, EarlierVersion, Layout

_VERSION_1 = Layout(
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


def _upgraded(row: Cells) -> Cells:
    """Version 1 had one instance a size and built-in schedules, and predicted nothing."""
    return row | {
        "instance_number": "0",
        "first_instance": row["instance"],
        "schedule_code": "",
        "options": "",
        "predicted_queries": " ".join(["0"] * int(row["trials"])),
    }


LAYOUT = replace(
    _VERSION_1,
    version=2,
    parameters=(
        *_VERSION_1.parameters,
        "instance_number",
        "first_instance",
        "schedule_code",
        "options",
    ),
    lists=(*_VERSION_1.lists, "predicted_queries"),
    earlier=EarlierVersion(_VERSION_1, _upgraded),
)
