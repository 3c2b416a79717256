"""Searches, and their peers. Each run builds its problem anew, so that nothing is reused."""

from __future__ import annotations

import itertools
import math
import warnings
from typing import Any

import numpy as np

import gas
from benchmarks._speed.timing import Run

# GroverOptimizer stops after this many misses in a row. Tuned: on these problems, a model of its
# loop stops short 1.3% of the time at 12, and under 0.1% at 16.
PEER_ITERATIONS = 16

# The sizes that the rows' names give.
_SMALL_VARIABLES = 8
_LARGE_VARIABLES = 32
_DIMOD_VARIABLES = 20
_POINTS = 40
_CHOSEN_POINTS = 8
# The points of a subset that vary within one of NumPy's chunks. Arbitrary.
_TAIL_POINTS = 5


def small_qubo(seed: int) -> np.ndarray:
    shape = (_SMALL_VARIABLES, _SMALL_VARIABLES)
    return np.triu(np.random.default_rng(seed).integers(-4, 5, shape))


def _real_qubo(size: int, seed: int) -> np.ndarray:
    return np.triu(np.random.default_rng(seed).normal(size=(size, size)))


def enumerated(problem: gas.Problem | np.ndarray, seed: int) -> gas.Result:
    """Solve by a pass over the space, even where listing would be quicker."""
    return gas.solve(problem, backend="enumeration", seed=seed)


def solve_small(backend: str) -> Run:
    """Count solves on the exact backend, and rotations on any other."""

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
        num_value_qubits=gas.circuit(matrix, part="oracle").qregs[1].size,
        num_iterations=iterations,
        sampler=SamplerV2(seed=seed),
        pass_manager=generate_preset_pass_manager(1, AerSimulator()),
    )
    with warnings.catch_warnings(action="ignore"):
        result = optimizer.solve(program)
    # Each rotation adds one gate named Q to a circuit.
    return result, sum(counts.get("Q", 0) for counts in result.operation_counts.values())


def grover_optimizer() -> Run:
    def run(seed: int) -> float:
        peer_solve(small_qubo(seed), PEER_ITERATIONS, seed)
        return 1

    return run


def grover_optimizer_by_rotation() -> Run:
    def run(seed: int) -> float:
        _, rotations = peer_solve(small_qubo(seed), PEER_ITERATIONS, seed)
        return rotations

    return run


def solve_large() -> Run:
    def run(seed: int) -> float:
        enumerated(_real_qubo(_LARGE_VARIABLES, seed), seed)
        return 1

    return run


def solve_large_by_candidate() -> Run:
    return lambda seed: enumerated(_real_qubo(_LARGE_VARIABLES, seed), seed).candidates


def one_pass() -> Run:
    def run(seed: int) -> float:
        result = gas.exhaustive(_real_qubo(_LARGE_VARIABLES, seed))
        return result.candidates / 2**_LARGE_VARIABLES

    return run


def exact_solver() -> Run:
    from gas.dimod import GASSampler  # noqa: F401  Says how to install dimod, if it is missing.

    import dimod  # isort: skip

    def run(seed: int) -> float:
        model = dimod.BQM(_real_qubo(_DIMOD_VARIABLES, seed), "BINARY")
        return len(dimod.ExactSolver().sample(model))

    return run


def solve_quartic() -> Run:
    """Eight 16QAM symbols have as many bits as the large QUBO."""
    from problems.detection import random_frame

    def run(seed: int) -> float:
        result = enumerated(random_frame(8, "16qam", codewords=1, seed=seed), seed)
        return result.candidates / 2**_LARGE_VARIABLES

    return run


def random_distances(seed: int) -> np.ndarray:
    """Return the distances between random points of the unit square."""
    points = np.random.default_rng(seed).random((_POINTS, 2))
    return np.linalg.norm(points[:, None] - points, axis=-1)


def solve_max_min() -> Run:
    from problems.dispersion import dispersion

    def run(seed: int) -> float:
        problem = dispersion(random_distances(seed), _CHOSEN_POINTS)
        return enumerated(problem, seed).candidates

    return run


def chunked_max_min(distances: np.ndarray, choose: int, tail: int) -> float:
    """Enumerate in NumPy: a chunk is one head of a subset, with all tails of ``tail`` points."""
    size = len(distances)
    tails = np.array(list(itertools.combinations(range(size), tail)))
    best = -math.inf
    for head in itertools.combinations(range(size - tail), choose - tail):
        # The tails are in lexicographic order, so those that lie beyond the head come last.
        points_beyond = size - 1 - head[-1]
        chunk = tails[len(tails) - math.comb(points_beyond, tail) :]
        columns = [*head, *chunk.T]
        least = np.full(len(chunk), np.inf)
        for first, second in itertools.combinations(columns, 2):
            np.minimum(least, distances[first, second], out=least)
        best = max(best, least.max())
    return best


def numpy_max_min() -> Run:
    def run(seed: int) -> float:
        chunked_max_min(random_distances(seed), _CHOSEN_POINTS, _TAIL_POINTS)
        return math.comb(_POINTS, _CHOSEN_POINTS)

    return run
