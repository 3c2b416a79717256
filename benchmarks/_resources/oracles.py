"""One Grover rotation with either oracle, beside the published Toffoli counts.

Sanders et al. (arXiv:2007.07391) take about 2C + n Toffolis, where C computes the energy.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

import gas
from benchmarks._report import Row, amount, axes_or_new, print_table
from problems.detection import random_frame
from problems.labs import labs

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_T_IN_A_TOFFOLI = 4


def _couplings(size: int) -> gas.Problem:
    signs = np.random.default_rng(0).choice([-1, 1], (size, size))
    terms = {pair: int(signs[pair]) for pair in combinations(range(size), 2)}
    return gas.Problem(gas.Polynomial(terms, spin=True))


def _qubo(size: int) -> gas.Problem:
    return gas.Problem(np.triu(np.random.default_rng(0).integers(-100, 101, (size, size))))


class Family(NamedTuple):
    """``published`` gives C, for n variables and a value of b bits."""

    build: Callable[[int], gas.Problem]
    sizes: tuple[int, ...]
    published: Callable[[int, int], float] | None = None


FAMILIES = {
    "LABS": Family(labs, (40, 64, 128), lambda n, b: 5 * n * (n + 1) / 4),
    "±1 couplings": Family(_couplings, (64, 128, 256), lambda n, b: n * n),
    "dense QUBO": Family(_qubo, (64, 128), lambda n, b: n * n * b / 2),
    "QPSK detection": Family(random_frame, (32,)),
}


def cases(largest: int) -> list[tuple[str, int]]:
    """Sizes go up to four times the largest number of subcarriers, so that a short run is short."""
    return [
        (name, n) for name, family in FAMILIES.items() for n in family.sizes if n <= 4 * largest
    ]


def oracle_row(name: str, size: int) -> Row:
    family = FAMILIES[name]
    problem = family.build(size)
    phases, adders = (gas.estimate(problem, construction=c) for c in ("auto", "arithmetic"))
    energy = family.published and family.published(size, phases.registers["value"])
    return {
        "problem": name,
        "size": size,
        "phase_qubits": phases.qubits,
        "phase_cx": phases.rotation.cx,
        "phase_t": phases.rotation.t,
        "arithmetic_qubits": adders.qubits,
        "arithmetic_cx": adders.rotation.cx,
        "arithmetic_t": adders.rotation.t,
        "arithmetic_toffoli": adders.rotation.toffoli,
        "published_toffoli": round(2 * energy + size) if energy else None,
    }


def print_rows(rows: list[Row]) -> None:
    headings = ["problem", "n", "phase: qubits", "CX", "T", "arithmetic: qubits", "CX", "T"]
    cells = [[row["problem"], *map(amount, list(row.values())[1:])] for row in rows]
    print("\nOne Grover rotation with either oracle; published is by Sanders et al.'s formulas:\n")
    print_table([*headings, "Toffoli", "published"], cells)


def plot_oracles(rows: list[Row], axes: Axes | None = None) -> Axes:
    """Draw each problem's T gates a rotation, a published Toffoli counting as four."""
    axes = axes_or_new(axes)
    series = {
        "phase oracle": ("s", [row["phase_t"] for row in rows]),
        "Sanders et al.": (
            "x",
            [_T_IN_A_TOFFOLI * (r["published_toffoli"] or np.nan) for r in rows],
        ),
        "arithmetic oracle": ("o", [row["arithmetic_t"] for row in rows]),
    }
    for (label, (marker, counts)), colour in zip(series.items(), ("0.55", "C3", "k"), strict=True):
        axes.plot(counts, range(len(rows)), marker, color=colour, label=label)
    axes.set_yticks(range(len(rows)), [f"{row['problem']}, {row['size']}" for row in rows])
    axes.set(xscale="log", xlabel="T gates a rotation", ylim=(len(rows) - 0.5, -2.2))
    axes.grid(alpha=0.25)
    axes.legend(fontsize=8, loc="upper center", ncols=2)
    return axes
