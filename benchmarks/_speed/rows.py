"""The rows of ``python -m benchmarks.speed``. A new one is a file of work, and an entry here."""

from __future__ import annotations

import math
from typing import NamedTuple

from benchmarks._speed.timing import Job


class SpeedRow(NamedTuple):
    """Our work beside a peer's.

    Attributes:
        work: What the table calls ours.
        peer: What it calls theirs.
        unit: What both jobs count, and are timed for each of.
        ours: Our job.
        theirs: The peer's.
        target: The least that the peer's time over ours should be.
    """

    work: str
    peer: str
    unit: str
    ours: Job
    theirs: Job
    target: float


# The targets are arbitrary, except the last. Derived: that one is the growth of N log N.
SPEED_ROWS = {
    "exact": SpeedRow(
        work="8-variable QUBO, exact",
        peer="GroverOptimizer on Aer",
        unit="solve",
        ours=Job("search_work", "solve_small", ("exact",)),
        theirs=Job("search_work", "grover_optimizer"),
        target=1000,
    ),
    "aer": SpeedRow(
        work="8-variable QUBO, aer",
        peer="GroverOptimizer on Aer",
        unit="rotation",
        ours=Job("search_work", "solve_small", ("aer",)),
        theirs=Job("search_work", "grover_optimizer_by_rotation"),
        target=5,
    ),
    "dimod": SpeedRow(
        work="32-variable real QUBO",
        peer="dimod ExactSolver, 20 variables",
        unit="candidate",
        ours=Job("search_work", "solve_large_by_candidate"),
        theirs=Job("search_work", "exact_solver"),
        target=1000,
    ),
    "passes": SpeedRow(
        work="32-variable real QUBO",
        peer="one pass (gas.exhaustive)",
        unit="solve",
        ours=Job("search_work", "solve_large"),
        theirs=Job("search_work", "one_pass"),
        target=1 / 10,
    ),
    "quartic": SpeedRow(
        work="N = 8, 16QAM, 2^32",
        peer="32-variable real QUBO",
        unit="solve",
        ours=Job("search_work", "solve_quartic"),
        theirs=Job("search_work", "solve_large"),
        target=1 / 5,
    ),
    "max-min": SpeedRow(
        work="max-min, 40 choose 8",
        peer="chunked NumPy",
        unit="subset",
        ours=Job("search_work", "solve_max_min"),
        theirs=Job("search_work", "numpy_max_min"),
        target=20,
    ),
    "permutations": SpeedRow(
        work="QAP, 12 facilities",
        peer="chunked NumPy",
        unit="permutation",
        ours=Job("permutation_work", "solve_qap"),
        theirs=Job("permutation_work", "numpy_qap"),
        target=30,
    ),
    "build": SpeedRow(
        work="N = 8, 16QAM objective",
        peer="sympy.expand",
        unit="build",
        ours=Job("link_work", "build_objective"),
        theirs=Job("link_work", "sympy_expand"),
        target=50,
    ),
    "ber": SpeedRow(
        work="MMSE-ML, N = 32, K = 16",
        peer="batched dense NumPy",
        unit="frame",
        ours=Job("link_work", "simulate", (32,)),
        theirs=Job("link_work", "dense_numpy"),
        target=10,
    ),
    "assignment": SpeedRow(
        work="assignment, N = G = 32",
        peer="dense solves and SciPy",
        unit="frame",
        ours=Job("link_work", "assignment"),
        theirs=Job("link_work", "scipy_assignment"),
        target=5,
    ),
    "scaling": SpeedRow(
        work="MMSE-ML, N = 4,096",
        peer="itself at N = 256",
        unit="frame",
        ours=Job("link_work", "simulate", (4096,)),
        theirs=Job("link_work", "simulate", (256,)),
        target=256 * math.log(256) / (4096 * math.log(4096)),
    ),
}
