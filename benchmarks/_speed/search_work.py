"""Searches, and their peers. Each run builds its problem anew, so that nothing is reused."""

from __future__ import annotations

import itertools
import math
import warnings
from typing import Any

import numpy as np

import gas
from benchmarks._speed.timing import Run

# GroverOptimizer stops after this many misses in a row. On these problems, a model of its loop
# stops short 1.3% of the time at 12, and under 0.1% at 16.
PEER_ITERATIONS = 16


def small_qubo(seed: int) -> np.ndarray:
    return np.triu(np.random.default_rng(seed).integers(-4, 5, (8, 8)))


def _real_qubo(size: int, seed: int) -> np.ndarray:
    return np.triu(np.random.default_rng(seed).normal(size=(size, size)))


def enumerated(problem: gas.Problem | np.ndarray, seed: int) -> gas.Result:
    """Solve by a pass over the space, even where listing would be quicker."""
    return gas.solve(problem, backend="enumeration", seed=seed)


def solve_small(backend: str) -> Run:
    def run(seed: int) -> float:
        result = gas.solve(small_qubo(seed), backend=backend, seed=seed)
        return 1 if backend == "exact" else result.queries

    return run


def peer_solve(matrix: np.ndarray, iterations: int, seed: int) -> tuple[Any, int]:
    """Run qiskit-optimization's GroverOptimizer on Aer; return its result and its rotations."""
    from qiskit.transpiler import generate_preset_pass_manager
    from qiskit_aer import AerSimulator
    from qiskit_aer.primitives import SamplerV2
    from qiskit_optimization import QuadraticProgram
    from qiskit_optimization.algorithms import GroverOptimizer
    from qiskit_optimization.utils import algorithm_globals

    program = QuadraticProgram()
    program.binary_var_list(len(matrix))
    program.minimize(linear=matrix.diagonal().copy(), quadratic=np.triu(matrix, 1))
    algorithm_globals.random_seed = seed
    optimizer = GroverOptimizer(
        gas.circuit(matrix, part="oracle").qregs[1].size,
        num_iterations=iterations,
        sampler=SamplerV2(seed=seed),
        pass_manager=generate_preset_pass_manager(1, AerSimulator()),
    )
    with warnings.catch_warnings(action="ignore"):
        result = optimizer.solve(program)
    # Each rotation adds one gate named Q to a circuit.
    return result, sum(counts.get("Q", 0) for counts in result.operation_counts.values())


def grover_optimizer(per_rotation: bool) -> Run:
    def run(seed: int) -> float:
        rotations = peer_solve(small_qubo(seed), PEER_ITERATIONS, seed)[1]
        return rotations if per_rotation else 1

    return run


def solve_large(per_candidate: bool) -> Run:
    def run(seed: int) -> float:
        result = enumerated(_real_qubo(32, seed), seed)
        return result.candidates if per_candidate else 1

    return run


def one_pass() -> Run:
    return lambda seed: gas.exhaustive(_real_qubo(32, seed)).candidates / 2**32


def exact_solver() -> Run:
    from gas.dimod import GASSampler  # noqa: F401  Says how to install dimod, if it is missing.

    import dimod  # isort: skip

    return lambda seed: len(dimod.ExactSolver().sample(dimod.BQM(_real_qubo(20, seed), "BINARY")))


def solve_quartic() -> Run:
    from problems.detection import random_frame

    return lambda seed: enumerated(random_frame(8, "16qam", 1, seed=seed), seed).candidates / 2**32


def _distances(seed: int) -> np.ndarray:
    points = np.random.default_rng(seed).random((40, 2))
    return np.linalg.norm(points[:, None] - points, axis=-1)


def solve_max_min() -> Run:
    from problems.dispersion import dispersion

    return lambda seed: enumerated(dispersion(_distances(seed), 8), seed).candidates


def chunked_max_min(distances: np.ndarray, choose: int, tail: int) -> float:
    """Enumerate in NumPy: a chunk is one head of a subset, with all tails of ``tail`` points."""
    size, best = len(distances), -math.inf
    tails = np.array(list(itertools.combinations(range(size), tail)))
    for head in itertools.combinations(range(size - tail), choose - tail):
        chunk = tails[len(tails) - math.comb(size - 1 - head[-1], tail) :]
        columns = [*head, *chunk.T]
        least = np.full(len(chunk), np.inf)
        for first, second in itertools.combinations(columns, 2):
            np.minimum(least, distances[first, second], out=least)
        best = max(best, least.max())
    return best


def numpy_max_min() -> Run:
    def run(seed: int) -> float:
        chunked_max_min(_distances(seed), 8, 5)
        return math.comb(40, 8)

    return run
