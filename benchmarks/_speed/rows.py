"""The rows of ``python -m benchmarks.speed``. A new one is a file of work, and an entry here."""

from __future__ import annotations

import math
from typing import NamedTuple

from benchmarks._speed.timing import Job


class SpeedRow(NamedTuple):
    work: str
    peer: str
    unit: str
    ours: Job
    theirs: Job
    target: float
    """The least that the peer's time over ours should be."""


_S, _P, _L = "search_work", "permutation_work", "link_work"
SPEED_ROWS = {
    "exact": SpeedRow(
        "8-variable QUBO, exact", "GroverOptimizer on Aer", "solve",
        (_S, "solve_small", "exact"), (_S, "grover_optimizer", False), 1000,
    ),
    "aer": SpeedRow(
        "8-variable QUBO, aer", "GroverOptimizer on Aer", "rotation",
        (_S, "solve_small", "aer"), (_S, "grover_optimizer", True), 5,
    ),
    "dimod": SpeedRow(
        "32-variable real QUBO", "dimod ExactSolver, 20 variables", "candidate",
        (_S, "solve_large", True), (_S, "exact_solver"), 1000,
    ),
    "passes": SpeedRow(
        "32-variable real QUBO", "one pass (gas.exhaustive)", "solve",
        (_S, "solve_large", False), (_S, "one_pass"), 1 / 10,
    ),
    "quartic": SpeedRow(
        "N = 8, 16QAM, 2^32", "32-variable real QUBO", "solve",
        (_S, "solve_quartic"), (_S, "solve_large", False), 1 / 5,
    ),
    "max-min": SpeedRow(
        "max-min, 40 choose 8", "chunked NumPy", "subset",
        (_S, "solve_max_min"), (_S, "numpy_max_min"), 20,
    ),
    "permutations": SpeedRow(
        "QAP, 12 facilities", "chunked NumPy", "permutation",
        (_P, "solve_qap"), (_P, "numpy_qap"), 30,
    ),
    "build": SpeedRow(
        "N = 8, 16QAM objective", "sympy.expand", "build",
        (_L, "build_objective"), (_L, "sympy_expand"), 50,
    ),
    "ber": SpeedRow(
        "MMSE-ML, N = 32, K = 16", "batched dense NumPy", "frame",
        (_L, "simulate", 32), (_L, "dense_numpy"), 10,
    ),
    "assignment": SpeedRow(
        "assignment, N = G = 32", "dense solves and SciPy", "frame",
        (_L, "assignment"), (_L, "scipy_assignment"), 5,
    ),
    "scaling": SpeedRow(
        "MMSE-ML, N = 4,096", "itself at N = 256", "frame",
        (_L, "simulate", 4096), (_L, "simulate", 256),
        256 * math.log(256) / (4096 * math.log(4096)),
    ),
}  # fmt: skip
