"""Predicted resources for detection and codebook design."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

import afdm
import gas
from benchmarks._report import Row, amount, axes_or_new, print_table
from problems.codebook import codebook
from problems.detection import random_frame

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MODULATIONS = ("bpsk", "qpsk", "16qam", "64qam", "256qam")
CODEBOOKS = ((4, 2), (4, 4), (4, 8), (5, 4), (5, 7), (6, 4), (8, 2))
_STEPS_PER_ERROR = 256


def _row(
    name: str, subcarriers: int, codewords: int, problem: gas.Problem, precision: float | None
) -> Row:
    found, adders = (
        gas.estimate(problem, precision=precision, construction=construction)
        for construction in ("auto", "arithmetic")
    )
    return {
        "problem": name,
        "subcarriers": subcarriers,
        "codewords": codewords,
        "qubits": found.qubits,
        "value_qubits": found.registers["value"],
        "cx": found.rotation.cx,
        "toffoli": found.rotation.toffoli,
        "depth": found.rotation.depth,
        "t": found.rotation.t,
        "predicted_queries": found.queries,
        "predicted_total_t": found.total_t,
        "exhaustive_evaluations": float(found.candidates),
        "arithmetic_qubits": adders.qubits,
        "arithmetic_toffoli": adders.rotation.toffoli,
        "arithmetic_t": adders.rotation.t,
        "arithmetic_total_t": adders.total_t,
    }


def detection_row(modulation: str, subcarriers: int) -> Row:
    """Round to 1/256 of the squared distance between neighbouring points."""
    points = afdm.constellation(modulation)
    precision = float(np.abs(points[1:] - points[0]).min()) ** 2 / _STEPS_PER_ERROR
    problem = random_frame(subcarriers, modulation, 2)
    return _row(f"detection {modulation}", subcarriers, 2, problem, precision)


def codebook_row(subcarriers: int, codewords: int) -> Row:
    return _row("codebook", subcarriers, codewords, codebook(subcarriers, codewords), None)


def print_rows(rows: list[Row]) -> None:
    headings = ["problem", "N", "K", "qubits", "value", "CX", "Toffoli", "depth", "T"]
    headings += [
        "queries",
        "total T",
        "exhaustive",
        "arithmetic: qubits",
        "Toffoli",
        "T",
        "total T",
    ]
    print_table(headings, [[row["problem"], *map(amount, list(row.values())[1:])] for row in rows])
    print("\nPredictions, not measurements. Gates and depth are for one Grover rotation.")


def _by_modulation(axes: Axes, rows: list[Row], styles: dict[str, tuple[str, str]]) -> None:
    """Draw columns against N: a colour for each modulation, and a named line style for each."""
    for number, modulation in enumerate(MODULATIONS):
        chosen = [row for row in rows if row["problem"] == f"detection {modulation}"]
        sizes, colour = [row["subcarriers"] for row in chosen], f"C{number}"
        for column, (style, _) in styles.items():
            axes.plot(sizes, [row[column] for row in chosen], style, markersize=3, color=colour)
        axes.plot([], [], color=colour, label=modulation.upper())
    for style, label in styles.values():
        axes.plot([], [], style, markersize=3, color="0.3", label=label)
    axes.set(xlabel="subcarriers", yscale="log")
    axes.grid(alpha=0.25)


def plot_rotation(rows: list[Row], axes: Axes | None = None) -> Axes:
    axes = axes_or_new(axes)
    styles = {"t": ("s--", "phase oracle"), "arithmetic_t": ("o-", "arithmetic oracle")}
    _by_modulation(axes, rows, styles)
    axes.set(ylabel="T gates a rotation", ylim=(3, None))
    axes.legend(fontsize=8, ncols=2, loc="lower right")
    return axes


def plot_search(rows: list[Row], axes: Axes | None = None) -> Axes:
    axes = axes_or_new(axes)
    styles = {
        "arithmetic_total_t": ("o-", "T gates, arithmetic oracle"),
        "exhaustive_evaluations": (":", "exhaustive evaluations"),
    }
    _by_modulation(axes, rows, styles)
    axes.set(ylabel="count for a whole search", ylim=(1, None))
    axes.legend(fontsize=8)
    return axes
