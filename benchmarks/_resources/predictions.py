"""Predicted resources for detection and codebook design."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

import afdm
import gas
from _gas_commands.files import new_figure
from benchmarks._report import Row, amount, print_table
from problems.codebook import codebook
from problems.detection import random_frame

MODULATIONS = ("bpsk", "qpsk", "16qam", "64qam", "256qam")
CODEBOOKS = ((4, 2), (4, 4), (4, 8), (5, 4), (5, 7), (6, 4), (8, 2))
_STEPS_PER_ERROR = 256


def _row(problem: str, subcarriers: int, codewords: int, found: gas.Estimate) -> Row:
    return {
        "problem": problem,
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
    }


def detection_row(modulation: str, subcarriers: int) -> Row:
    """Round to 1/256 of the squared distance between neighbouring points."""
    points = afdm.constellation(modulation)
    precision = float(np.abs(points[1:] - points[0]).min()) ** 2 / _STEPS_PER_ERROR
    found = gas.estimate(random_frame(subcarriers, modulation, 2), precision=precision)
    return _row(f"detection {modulation}", subcarriers, 2, found)


def codebook_row(subcarriers: int, codewords: int) -> Row:
    problem = codebook(subcarriers, codewords)
    return _row("codebook", subcarriers, codewords, gas.estimate(problem))


def print_rows(rows: list[Row]) -> None:
    headings = ["problem", "N", "K", "qubits", "value", "CX", "Toffoli", "depth", "T"]
    cells = [[row["problem"], *map(amount, list(row.values())[1:])] for row in rows]
    print_table([*headings, "queries", "total T", "exhaustive"], cells)
    print("\nPredictions, not measurements. Gates and depth are for one Grover rotation.")


def figure_of(rows: list[Row]) -> Any:
    figure = new_figure(11, 3.9)
    panels = {
        "qubits": "qubits",
        "cx": "CX gates a rotation",
        "predicted_total_t": "log10 of the count",
    }
    for axes, (key, label) in zip(figure.subplots(1, 3), panels.items(), strict=True):
        for number, modulation in enumerate(MODULATIONS):
            chosen = [row for row in rows if row["problem"] == f"detection {modulation}"]
            sizes, values = [row["subcarriers"] for row in chosen], [row[key] for row in chosen]
            if key == "predicted_total_t":
                values = [math.log10(value) for value in values]
                classical = [math.log10(row["exhaustive_evaluations"]) for row in chosen]
                axes.plot(sizes, classical, ":", color=f"C{number}")
            axes.plot(sizes, values, "o-", markersize=3, color=f"C{number}", label=modulation)
        axes.set(xlabel="subcarriers", ylabel=label)
        axes.grid(alpha=0.25)
    figure.axes[0].legend(fontsize=8)
    figure.axes[1].set_yscale("log")
    figure.axes[2].set_title("all T gates; dotted: exhaustive evaluations", fontsize=9)
    figure.suptitle("Predicted resources for ML detection, K = 2")
    return figure
