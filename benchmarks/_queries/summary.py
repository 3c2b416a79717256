"""From counts to the table's rows."""

from __future__ import annotations

from statistics import fmean

from benchmarks._report import Row, amount, print_table
from benchmarks._sweep.task import Counts


def _mean(values: list[int]) -> float | None:
    return fmean(values) if values else None


def row_of(parameters: Row, counts: Counts) -> Row:
    exhaustive, optima = int(parameters["exhaustive"]), counts["optima"]
    return {
        "problem": parameters["problem"],
        "size": int(parameters["size"]),
        "candidates": int(parameters["candidates"]),
        "schedule": parameters["schedule"],
        "trials": counts["trials"],
        "mean_queries_to_optimum": _mean(counts["queries_to_optimum"]),
        "mean_measurements_to_optimum": _mean(counts["measurements_to_optimum"]),
        "mean_queries": fmean(counts["queries"]),
        "mean_measurements": fmean(counts["measurements"]),
        "success_rate": counts["successes"] / counts["trials"],
        # In a random order, the first of g optima among S comes at (S + 1)/(g + 1) on average.
        "exhaustive_to_optimum": (exhaustive + 1) / (optima + 1) if optima else None,
        "exhaustive_evaluations": exhaustive,
        "sphere_nodes": counts["sphere_nodes"] or None,
    }


def print_rows(rows: list[Row]) -> None:
    def cells(row: Row) -> list[str]:
        cheaper = row["mean_queries"] + row["mean_measurements"] < row["exhaustive_evaluations"]
        names = [
            "size",
            "candidates",
            "mean_queries_to_optimum",
            "mean_measurements_to_optimum",
            "exhaustive_to_optimum",
            "mean_queries",
            "mean_measurements",
            "exhaustive_evaluations",
            "sphere_nodes",
        ]
        label = row["problem"] + ("" if row["schedule"] == "default" else f" ({row['schedule']})")
        ending = [f"{row['success_rate']:.1%}", "GAS" if cheaper else "exhaustive"]
        return [label, *(amount(row[name]) for name in names), *ending]

    headings = [
        "\nproblem",
        "\nsize",
        "\ncandidates",
        "to optimum:\nqueries",
        "\nevals",
        "\nexhaustive",
        "to stop:\nqueries",
        "\nevals",
        "\nexhaustive",
        "sphere\nnodes",
        "\nsuccess",
        "fewer steps\nto stop",
    ]
    print_table(headings, [cells(row) for row in rows])
    print(
        "\nMeans over simulated searches. Queries are Grover rotations; evals are classical"
        "\nevaluations, as are the exhaustive columns. These are counts, not times."
    )
