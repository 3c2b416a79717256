"""How often the rounded oracle that `gas.estimate` prices keeps the optimum."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from itertools import combinations

import numpy as np

import gas
from benchmarks._report import Row, print_columns
from problems.detection import random_frame

WIDTHS = (12, None)
"""The value qubits that are tried; None for the default rounding. Arbitrary."""

# The spins of a spin glass. Arbitrary: a table of all its values is small.
_SIZE = 16
# Values this close are both optimal. Arbitrary: far above the rounding of their sums.
_TIE_TOLERANCE = 1e-9

_HEADINGS = {
    "problem": "problem",
    "rounding": "rounding",
    "instances": "instances",
    "kept": "kept",
    "value_qubits": "median value qubits",
    "gap": "median gap",
}


def _spin_glass(seed: int) -> gas.Problem:
    rng = np.random.default_rng(seed)
    terms = {pair: rng.normal() for pair in combinations(range(_SIZE), 2)}
    return gas.Problem(gas.Polynomial(terms, spin=True))


def _frame(seed: int) -> gas.Problem:
    return random_frame(8, "qpsk", codewords=2, ebn0_db=5.0, seed=seed)


FAMILIES: dict[str, Callable[[int], gas.Problem]] = {
    f"Gaussian spin glass, n = {_SIZE}": _spin_glass,
    "QPSK detection, N = 8, 5 dB": _frame,
}


def _values(terms: Mapping[tuple[int, ...], float], size: int) -> np.ndarray:
    """Evaluate a polynomial in spins everywhere, by a Walsh transform."""
    table = np.zeros(1 << size)
    for monomial, coefficient in terms.items():
        table[sum(1 << i for i in monomial)] = coefficient
    for bit in range(size):
        # Views of the entries in which this bit is 0, and of their partners in which it is 1.
        pairs = table.reshape(-1, 2, 1 << bit)
        low = pairs[:, 0]
        high = pairs[:, 1]
        difference = low - high
        low += high
        high[:] = difference
    return table


def keeps_optimum(problem: gas.Problem, precision: float) -> bool:
    """Say whether every best candidate after rounding is truly optimal. A tie may lose it."""
    assert isinstance(problem.objective, gas.Polynomial)
    terms = {monomial: float(c) for monomial, c in problem.objective.terms.items() if monomial}
    # A product of spins changes by twice its coefficient, and that is what is rounded.
    steps = {monomial: round(2 * c / precision) for monomial, c in terms.items()}
    rounded_values = _values(steps, problem.size)
    true_values = _values(terms, problem.size)
    best_after_rounding = true_values[rounded_values == rounded_values.min()]
    return bool(best_after_rounding.max() <= true_values.min() + _TIE_TOLERANCE)


def rounding_row(name: str, value_qubits: int | None, instances: int) -> Row:
    kept = 0
    widths = []
    gaps = []
    for seed in range(instances):
        problem = FAMILIES[name](seed)
        estimate = gas.estimate(problem, value_qubits=value_qubits)
        if estimate.precision is None or keeps_optimum(problem, estimate.precision):
            kept += 1
        widths.append(estimate.registers["value"])
        gaps.append(estimate.rounding_gap)
    return {
        "problem": name,
        "rounding": "default" if value_qubits is None else f"{value_qubits} value qubits",
        "instances": instances,
        "kept": kept,
        "value_qubits": float(np.median(widths)),
        "gap": float(np.median(gaps)),
    }


def print_rows(rows: list[Row]) -> None:
    print("\nMeasured by enumeration: whether rounding keeps the optimum.\n")
    print_columns(_HEADINGS, rows, left=2)
