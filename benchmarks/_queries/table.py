"""The table that ``python -m benchmarks.query_counts`` prints."""

from __future__ import annotations

from benchmarks._report import Row, amount, print_table

_COLUMNS = {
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
_WHERE_PRESENT = ("mean_predicted_queries", "sphere_nodes")


def print_rows(rows: list[Row]) -> None:
    names = [n for n in _COLUMNS if n not in _WHERE_PRESENT or any(row[n] for row in rows)]
    usual = all(row["schedule"] == "default" for row in rows)

    def cells(row: Row) -> list[str]:
        notes = ", ".join(filter(None, [row["schedule"] * (not usual), row["variant"]]))
        steps = row["mean_queries"] + row["mean_predicted_queries"] + row["mean_measurements"]
        return [
            row["problem"] + f" ({notes})" * bool(notes),
            *(amount(row[name] or None if name in _WHERE_PRESENT else row[name]) for name in names),
            f"{row['success_rate']:.1%}",
            "GAS" if steps < row["exhaustive_evaluations"] else "exhaustive",
        ]

    headings = ["\nproblem", *(_COLUMNS[n] for n in names), "\nsuccess", "fewer steps\nto stop"]
    print_table(headings, [cells(row) for row in rows])
    print(
        "\nMeans over simulated searches. Queries are Grover rotations; evals are classical"
        "\nevaluations, as are the exhaustive columns. These are counts, not times."
    )
    if "mean_predicted_queries" in names:
        print(
            "Where queries are predicted, a classical solver listed the best candidates, and each"
            "\nsearch was counted from that list's threshold. Add the prediction for getting there."
        )
