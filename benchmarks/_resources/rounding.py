"""How often the rounded oracle that `gas.estimate` prices keeps the optimum."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations

import numpy as np

import gas
from benchmarks._report import Row, amount, print_table
from problems.detection import random_frame

_SIZE = 16
WIDTHS = (12, None)


def _spin_glass(seed: int) -> gas.Problem:
    rng = np.random.default_rng(seed)
    terms = {pair: rng.normal() for pair in combinations(range(_SIZE), 2)}
    return gas.Problem(gas.Polynomial(terms, spin=True))


FAMILIES: dict[str, Callable[[int], gas.Problem]] = {
    f"Gaussian spin glass, n = {_SIZE}": _spin_glass,
    "QPSK detection, N = 8, 5 dB": lambda seed: random_frame(8, "qpsk", 2, 5.0, seed),
}


def _values(terms: dict[tuple[int, ...], float], size: int) -> np.ndarray:
    """Evaluate a polynomial in spins everywhere, by a Walsh transform."""
    table = np.zeros(1 << size)
    for monomial, coefficient in terms.items():
        table[sum(1 << i for i in monomial)] = coefficient
    for bit in range(size):
        low, high = table.reshape(-1, 2, 1 << bit).swapaxes(0, 1)
        low[:], high[:] = low + high, low - high
    return table


def keeps_optimum(problem: gas.Problem, precision: float) -> bool:
    """Say whether every best candidate after rounding is truly optimal. A tie may lose it."""
    assert isinstance(problem.objective, gas.Polynomial)
    terms = {monomial: float(c) for monomial, c in problem.objective.terms.items() if monomial}
    # A product of spins changes by twice its coefficient, and that is what is rounded.
    rounded = _values({m: round(2 * c / precision) for m, c in terms.items()}, problem.size)
    true = _values(terms, problem.size)
    return bool(true[rounded == rounded.min()].max() <= true.min() + 1e-9)


def rounding_row(name: str, value_qubits: int | None, instances: int) -> Row:
    kept, widths, gaps = 0, [], []
    for problem in map(FAMILIES[name], range(instances)):
        found = gas.estimate(problem, value_qubits=value_qubits)
        kept += found.precision is None or keeps_optimum(problem, found.precision)
        widths.append(found.registers["value"])
        gaps.append(found.rounding_gap)
    return {
        "problem": name,
        "rounding": "default" if value_qubits is None else f"{value_qubits} value qubits",
        "instances": instances,
        "kept": kept,
        "value_qubits": float(np.median(widths)),
        "gap": float(np.median(gaps)),
    }


def print_rows(rows: list[Row]) -> None:
    cells = [[*list(row.values())[:2], *map(amount, list(row.values())[2:])] for row in rows]
    print("\nMeasured by enumeration: whether rounding keeps the optimum.\n")
    headings = ["problem", "rounding", "instances", "kept", "median value qubits", "median gap"]
    print_table(headings, cells, left=2)
