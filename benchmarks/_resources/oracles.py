"""One Grover rotation with either oracle, beside the published Toffoli counts.

Sanders et al. (arXiv:2007.07391) take about 2C + n Toffolis, where C computes the energy.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

import gas
from benchmarks._axes import axes_or_new
from benchmarks._report import Row, print_columns
from problems.detection import random_frame
from problems.labs import labs

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Derived: what the arithmetic oracle's own Toffolis cost, so that both are priced alike.
_T_PER_TOFFOLI = 4
# Problems have up to this many times the largest number of subcarriers as variables, so that a
# short run is short. Arbitrary.
_VARIABLES_PER_SUBCARRIER = 4

_HEADINGS = {
    "problem": "problem",
    "size": "n",
    "phase_qubits": "phase: qubits",
    "phase_cx": "CX",
    "phase_t": "T",
    "arithmetic_qubits": "arithmetic: qubits",
    "arithmetic_cx": "CX",
    "arithmetic_t": "T",
    "arithmetic_toffoli": "Toffoli",
    "published_toffoli": "published",
}


def _couplings(size: int) -> gas.Problem:
    signs = np.random.default_rng(0).choice([-1, 1], (size, size))
    terms = {pair: int(signs[pair]) for pair in combinations(range(size), 2)}
    return gas.Problem(gas.Polynomial(terms, spin=True))


def _qubo(size: int) -> gas.Problem:
    matrix = np.random.default_rng(0).integers(-100, 101, (size, size))
    return gas.Problem(np.triu(matrix))


class Family(NamedTuple):
    """A problem at several sizes. ``published`` gives C, for n variables and a value of b bits."""

    build: Callable[[int], gas.Problem]
    sizes: tuple[int, ...]
    published: Callable[[int, int], float] | None = None


FAMILIES = {
    "LABS": Family(labs, sizes=(40, 64, 128), published=lambda n, b: 5 * n * (n + 1) / 4),
    "±1 couplings": Family(_couplings, sizes=(64, 128, 256), published=lambda n, b: n * n),
    "dense QUBO": Family(_qubo, sizes=(64, 128), published=lambda n, b: n * n * b / 2),
    "QPSK detection": Family(random_frame, sizes=(32,)),
}


def cases(most_subcarriers: int) -> list[tuple[str, int]]:
    """Return each family's name with each of its sizes that suits a run of this size."""
    largest = _VARIABLES_PER_SUBCARRIER * most_subcarriers
    return [
        (name, size)
        for name, family in FAMILIES.items()
        for size in family.sizes
        if size <= largest
    ]


def oracle_row(name: str, size: int) -> Row:
    family = FAMILIES[name]
    problem = family.build(size)
    phase = gas.estimate(problem, construction="auto")
    arithmetic = gas.estimate(problem, construction="arithmetic")
    published = None
    if family.published is not None:
        energy_toffolis = family.published(size, phase.registers["value"])
        published = round(2 * energy_toffolis + size)
    return {
        "problem": name,
        "size": size,
        "phase_qubits": phase.qubits,
        "phase_cx": phase.rotation.cx,
        "phase_t": phase.rotation.t,
        "arithmetic_qubits": arithmetic.qubits,
        "arithmetic_cx": arithmetic.rotation.cx,
        "arithmetic_t": arithmetic.rotation.t,
        "arithmetic_toffoli": arithmetic.rotation.toffoli,
        "published_toffoli": published,
    }


def print_rows(rows: list[Row]) -> None:
    print("\nOne Grover rotation with either oracle; published is by Sanders et al.'s formulas:\n")
    print_columns(_HEADINGS, rows)


def plot_oracles(rows: list[Row], axes: Axes | None = None) -> Axes:
    """Draw each problem's T gates a rotation, a published Toffoli counting as four."""
    axes = axes_or_new(axes)
    places = range(len(rows))
    phase = [row["phase_t"] for row in rows]
    published = [_T_PER_TOFFOLI * (row["published_toffoli"] or np.nan) for row in rows]
    arithmetic = [row["arithmetic_t"] for row in rows]
    axes.plot(phase, places, "s", color="0.55", label="phase oracle")
    axes.plot(published, places, "x", color="C3", label="Sanders et al.")
    axes.plot(arithmetic, places, "o", color="k", label="arithmetic oracle")
    axes.set_yticks(places, [f"{row['problem']}, {row['size']}" for row in rows])
    axes.set(xscale="log", xlabel="T gates a rotation")
    axes.set_ylim(len(rows) - 0.5, -2.2)  # The first row on top, below room for the legend.
    axes.grid(alpha=0.25)
    axes.legend(fontsize=8, loc="upper center", ncols=2)
    return axes
