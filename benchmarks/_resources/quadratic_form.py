"""State preparation for dense QUBOs, beside Qiskit's QuadraticForm."""

from __future__ import annotations

import warnings

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import library

import gas
from benchmarks._report import Row, print_columns

CASES = ((8, 0), (12, 0), (16, 0), (16, 1), (16, 2), (16, 3), (16, 4), (24, 0))
"""The variables and the seed of each QUBO. Arbitrary."""

_HEADINGS = {
    "variables": "variables",
    "seed": "seed",
    "value_qubits": "value",
    "cx": "CX",
    "quadratic_form_cx": "QuadraticForm",
    "depth": "depth",
    "quadratic_form_depth": "QuadraticForm",
    "cx_ratio": "CX ratio",
}


def comparison_row(size: int, seed: int) -> Row:
    """Both get the same register, and are transpiled to cx, rz, sx and x at level 3."""
    matrix = np.triu(np.random.default_rng(seed).integers(-4, 5, (size, size)))
    ours = gas.circuit(matrix, threshold=0, part="preparation")
    width = ours.qregs[1].size  # The value register's.
    theirs = QuantumCircuit(size + width)
    theirs.h(range(size))
    with warnings.catch_warnings(action="ignore"):  # Qiskit has deprecated it.
        form = library.QuadraticForm(width, quadratic=np.triu(matrix, 1), linear=matrix.diagonal())
        theirs.compose(form, inplace=True)
        ours = _transpiled(ours)
        theirs = _transpiled(theirs)
    return {
        "problem": "dense QUBO",
        "variables": size,
        "seed": seed,
        "value_qubits": width,
        "cx": ours.count_ops()["cx"],
        "quadratic_form_cx": theirs.count_ops()["cx"],
        "depth": ours.depth(),
        "quadratic_form_depth": theirs.depth(),
    }


def _transpiled(circuit: QuantumCircuit) -> QuantumCircuit:
    gates = ["cx", "rz", "sx", "x"]
    return transpile(circuit, basis_gates=gates, optimization_level=3, seed_transpiler=0)


def print_rows(rows: list[Row]) -> None:
    with_ratios = [
        row | {"cx_ratio": f"{row['quadratic_form_cx'] / row['cx']:.2f}"} for row in rows
    ]
    print("\nState preparation of a dense QUBO with coefficients in -4..4, as transpiled:\n")
    print_columns(_HEADINGS, with_ratios, left=0)
