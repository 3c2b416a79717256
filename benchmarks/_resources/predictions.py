"""Predicted resources for detection and codebook design."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

import afdm
import gas
from benchmarks._axes import axes_or_new
from benchmarks._report import Row, print_columns
from problems.codebook import codebook
from problems.detection import random_frame

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MODULATIONS = ("bpsk", "qpsk", "16qam", "64qam", "256qam")
CODEBOOKS = ((4, 2), (4, 4), (4, 8), (5, 4), (5, 7), (6, 4), (8, 2))
"""The subcarriers and the codewords of each codebook that is priced. Arbitrary."""

# The codewords of each frame that is priced. Derived: the fewest that carry an index.
_DETECTION_CODEWORDS = 2
# A frame's metric is rounded to this many steps in the squared distance between neighbouring
# points of its constellation. Arbitrary.
_STEPS_PER_SYMBOL_ERROR = 256

_HEADINGS = {
    "problem": "problem",
    "subcarriers": "N",
    "codewords": "K",
    "qubits": "qubits",
    "value_qubits": "value",
    "cx": "CX",
    "toffoli": "Toffoli",
    "depth": "depth",
    "t": "T",
    "predicted_queries": "queries",
    "predicted_total_t": "total T",
    "exhaustive_evaluations": "exhaustive",
    "arithmetic_qubits": "arithmetic: qubits",
    "arithmetic_toffoli": "Toffoli",
    "arithmetic_t": "T",
    "arithmetic_total_t": "total T",
}


def detection_row(modulation: str, subcarriers: int) -> Row:
    points = afdm.constellation(modulation)
    least_distance = float(np.abs(points[1:] - points[0]).min())
    problem = random_frame(subcarriers, modulation, _DETECTION_CODEWORDS)
    return {
        "problem": f"detection {modulation}",
        "subcarriers": subcarriers,
        "codewords": _DETECTION_CODEWORDS,
        **_resources(problem, precision=least_distance**2 / _STEPS_PER_SYMBOL_ERROR),
    }


def codebook_row(subcarriers: int, codewords: int) -> Row:
    return {
        "problem": "codebook",
        "subcarriers": subcarriers,
        "codewords": codewords,
        **_resources(codebook(subcarriers, codewords), precision=None),
    }


def _resources(problem: gas.Problem, precision: float | None) -> Row:
    phase = gas.estimate(problem, precision=precision, construction="auto")
    arithmetic = gas.estimate(problem, precision=precision, construction="arithmetic")
    return {
        "qubits": phase.qubits,
        "value_qubits": phase.registers["value"],
        "cx": phase.rotation.cx,
        "toffoli": phase.rotation.toffoli,
        "depth": phase.rotation.depth,
        "t": phase.rotation.t,
        "predicted_queries": phase.queries,
        "predicted_total_t": phase.total_t,
        "exhaustive_evaluations": float(phase.candidates),
        "arithmetic_qubits": arithmetic.qubits,
        "arithmetic_toffoli": arithmetic.rotation.toffoli,
        "arithmetic_t": arithmetic.rotation.t,
        "arithmetic_total_t": arithmetic.total_t,
    }


def print_rows(rows: list[Row]) -> None:
    print_columns(_HEADINGS, rows)
    print("\nPredictions, not measurements. Gates and depth are for one Grover rotation.")


class _Quantity(NamedTuple):
    """A field of the rows, and how it is drawn."""

    field: str
    style: str
    label: str


def plot_rotation(rows: list[Row], axes: Axes | None = None) -> Axes:
    """Draw the T gates of one Grover rotation on a frame, with either oracle."""
    axes = axes_or_new(axes)
    quantities = [
        _Quantity("t", "s--", "phase oracle"),
        _Quantity("arithmetic_t", "o-", "arithmetic oracle"),
    ]
    _draw_by_modulation(axes, rows, quantities)
    axes.set(ylabel="T gates a rotation", ylim=(3, None))
    axes.legend(fontsize=8, ncols=2, loc="lower right")
    return axes


def plot_search(rows: list[Row], axes: Axes | None = None) -> Axes:
    """Draw the T gates of an entire search on a frame, beside exhaustive search's evaluations."""
    axes = axes_or_new(axes)
    quantities = [
        _Quantity("arithmetic_total_t", "o-", "T gates, arithmetic oracle"),
        _Quantity("exhaustive_evaluations", ":", "exhaustive evaluations"),
    ]
    _draw_by_modulation(axes, rows, quantities)
    axes.set(ylabel="count for a whole search", ylim=(1, None))
    axes.legend(fontsize=8)
    return axes


def _draw_by_modulation(axes: Axes, rows: list[Row], quantities: list[_Quantity]) -> None:
    """Draw quantities against N. Empty lines name the colours and the styles in the legend."""
    for number, modulation in enumerate(MODULATIONS):
        colour = f"C{number}"
        frames = [row for row in rows if row["problem"] == f"detection {modulation}"]
        sizes = [row["subcarriers"] for row in frames]
        for quantity in quantities:
            values = [row[quantity.field] for row in frames]
            axes.plot(sizes, values, quantity.style, markersize=3, color=colour)
        axes.plot([], [], color=colour, label=modulation.upper())
    for quantity in quantities:
        axes.plot([], [], quantity.style, markersize=3, color="0.3", label=quantity.label)
    axes.set(xlabel="subcarriers", yscale="log")
    axes.grid(alpha=0.25)
