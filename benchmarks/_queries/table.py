"""The table that ``python -m benchmarks.query_counts`` prints."""

from __future__ import annotations

from _gas_base import defaults
from benchmarks._report import Row, amount, print_table

# A row's field -> its heading, of two lines.
_HEADINGS = {
    "size": "\nsize",
    "candidates": "\ncandidates",
    "mean_queries_to_optimum": "to optimum:\nqueries",
    "mean_measurements_to_optimum": "\nevals",
    "exhaustive_to_optimum": "\nexhaustive",
    "mean_queries": "to stop:\nqueries",
    "mean_measurements": "\nevals",
    "exhaustive_evaluations": "\nexhaustive",
    "mean_predicted_queries": "predicted\nqueries",
    "sphere_nodes": "sphere\nnodes",
}
# These are shown only if some row has them, and as a dash in the others.
_OPTIONAL_FIELDS = ("mean_predicted_queries", "sphere_nodes")


def print_rows(rows: list[Row]) -> None:
    fields = [
        field
        for field in _HEADINGS
        if field not in _OPTIONAL_FIELDS or any(row[field] for row in rows)
    ]
    with_schedule = any(row["schedule"] != defaults.SCHEDULE for row in rows)
    headings = [_HEADINGS[field] for field in fields]
    print_table(
        ["\nproblem", *headings, "\nsuccess", "fewer steps\nto stop"],
        [_cells(row, fields, with_schedule) for row in rows],
    )
    print(
        "\nMeans over simulated searches. Queries are Grover rotations; evals are classical"
        "\nevaluations, as are the exhaustive columns. These are counts, not times."
    )
    if "mean_predicted_queries" in fields:
        print(
            "Where queries are predicted, a classical solver listed the best candidates, and each"
            "\nsearch was counted from that list's threshold. Add the prediction for getting there."
        )


def _cells(row: Row, fields: list[str], with_schedule: bool) -> list[str]:
    cells = [_name(row, with_schedule)]
    for field in fields:
        is_absent = field in _OPTIONAL_FIELDS and not row[field]
        cells.append(amount(None if is_absent else row[field]))
    cells.append(f"{row['success_rate']:.1%}")
    gas_steps = row["mean_queries"] + row["mean_predicted_queries"] + row["mean_measurements"]
    cells.append("GAS" if gas_steps < row["exhaustive_evaluations"] else "exhaustive")
    return cells


def _name(row: Row, with_schedule: bool) -> str:
    details = []
    if with_schedule and row["schedule"]:
        details.append(row["schedule"])
    if row["variant"]:
        details.append(row["variant"])
    if not details:
        return row["problem"]
    return f"{row['problem']} ({', '.join(details)})"
