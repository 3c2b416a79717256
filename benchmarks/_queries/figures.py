"""Queries against size, their distribution, and one search's convergence."""

from __future__ import annotations

from typing import Any

import numpy as np

from _gas_commands.files import new_figure
from benchmarks._report import Row, literal
from benchmarks._sweep.task import Counts

Series = dict[str, list[tuple[Row, Counts]]]
_MARKERS = "os^Dv<>p"


def series_of(rows: list[Row], counts: list[Counts]) -> Series:
    series: Series = {}
    for row, count in sorted(zip(rows, counts, strict=True), key=lambda pair: pair[0]["size"]):
        series.setdefault(_name(row), []).append((row, count))
    return {name: series[name] for name in dict.fromkeys(map(_name, rows))}


def _name(row: Row) -> str:
    return literal(row["problem"]) + (
        "" if row["schedule"] == "default" else f" ({row['schedule']})"
    )


def _points(rows: list[Row], name: str) -> np.ndarray:
    pairs = [(row["exhaustive_evaluations"], row[name]) for row in rows if row[name]]
    return np.array(sorted(pairs), float).reshape(-1, 2).T


def scaling(series: Series) -> Any:
    figure = new_figure(11, 4.8)
    panels = [
        ("Until the optimum is first seen", "mean_queries_to_optimum", "exhaustive_to_optimum"),
        ("Until the search stops", "mean_queries", "exhaustive_evaluations"),
    ]
    everything = [row for pairs in series.values() for row, _ in pairs]
    for axes, (title, ours, theirs) in zip(figure.subplots(1, 2, sharey=True), panels, strict=True):
        axes.plot([], "k.--", linewidth=0.8, label="exhaustive search: evaluations")
        for number, (name, pairs) in enumerate(series.items()):
            axes.plot(*_points([row for row, _ in pairs], theirs), "k.--", linewidth=0.8)
            sizes, means = _points([row for row, _ in pairs], ours)
            if len(set(sizes)) > 1:
                name += f", slope {np.polyfit(np.log(sizes), np.log(means), 1)[0]:.2f}"
            axes.plot(
                sizes, means, marker=_MARKERS[number % len(_MARKERS)], markersize=4, label=name
            )
        nodes = _points(everything, "sphere_nodes")
        if nodes.size and ours == "mean_queries":
            axes.plot(*nodes, "x", color="grey", label="sphere decoder: nodes")
        axes.set(xscale="log", yscale="log", title=title, xlabel="candidates of exhaustive search")
        axes.grid(alpha=0.25)
        axes.legend(fontsize=7.5, loc="upper left")
    figure.axes[0].set_ylabel("mean queries (Grover rotations)")
    return figure


def distribution(series: Series) -> Any:
    figure = new_figure(8, 4.6)
    axes = figure.subplots()
    for number, (name, pairs) in enumerate(series.items()):
        row, counts = pairs[-1]
        for key, style in (("queries_to_optimum", "-"), ("queries", ":")):
            values = np.sort(counts[key]) / row["candidates"] ** 0.5
            shares = np.arange(1, len(values) + 1) / counts["trials"]
            label = f"{name}, S = {row['candidates']:,}" if style == "-" else None
            axes.step(values, shares, style, where="post", color=f"C{number % 10}", label=label)
    axes.set(
        xlabel="queries / √S",
        ylabel="share of searches",
        title="Queries to the optimum (solid) and to the stop (dotted)",
        xlim=(0, None),
    )
    axes.grid(alpha=0.25)
    axes.legend(fontsize=7.5, loc="lower right")
    return figure


def convergence(series: Series) -> Any:
    columns = min(4, len(series))
    lines = -(-len(series) // columns)
    figure = new_figure(max(6, 3 * columns), 1 + 2.6 * lines)
    for number, (name, pairs) in enumerate(series.items()):
        row, counts = pairs[-1]
        axes, values = figure.add_subplot(lines, columns, number + 1), counts["trace_values"]
        axes.step(counts["trace_queries"], values, ".-", where="post", color=f"C{number % 10}")
        axes.set_title(f"{name}, size {row['size']}", fontsize=9)
        axes.set_xscale("symlog", linthresh=1)
        axes.set_xlim(left=-0.2)
        if values and min(values) > 0 and max(values) > 50 * min(values):
            axes.set_yscale("log")
    figure.supxlabel("queries (Grover rotations), in the first trial", fontsize=10)
    figure.supylabel("best value so far", fontsize=10)
    return figure


FIGURES = {".png": scaling, "-cdf.png": distribution, "-convergence.png": convergence}
