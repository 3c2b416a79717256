"""The quadratic assignment problem, in the form of Koopmans and Beckmann."""

from __future__ import annotations

from functools import partial
from itertools import permutations
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

import gas
from problems._formulation.methods import NamedMethod
from problems._formulation.registers import RegisterLayout, Registers, check_registers
from problems._formulation.terms import Terms, check_terms
from problems._input.arrays import exact, square_matrix
from problems._input.sources import check_one_source

__all__ = ["qap"]

# The largest random flow or distance. Arbitrary.
_LARGEST_RANDOM = 9


def qap(
    flows: ArrayLike | None = None,
    distances: ArrayLike | None = None,
    *,
    costs: ArrayLike | None = None,
    file: Path | None = None,
    size: int | None = None,
    registers: Registers = "one-hot",
    seed: int = 0,
) -> gas.Problem:
    """Place facilities for the least flow times distance. The solution lists their locations.

    With facility i at location p[i], from 0, the value is Σ flows[i, j]·distances[p[i], p[j]]
    over all i and j, plus Σ costs[i, p[i]].

    Args:
        flows: A square matrix, from facility to facility.
        distances: One as large, from location to location. Neither need be symmetric.
        costs: One more, of putting a facility at a location.
        file: A QAPLIB file.
        size: Or this many facilities, with random symmetric flows and distances from 0 to 9.
        registers: How the qubits hold each facility's location.
        seed: Fixes the random instance.

    >>> flows = [[0, 1, 5], [1, 0, 0], [5, 0, 0]]
    >>> result = gas.solve(qap(flows, [[0, 1, 3], [1, 0, 2], [3, 2, 0]]), seed=1)
    >>> result.value, result.solution
    (14, [1, 2, 0])
    """
    check_registers(registers)
    check_one_source(flows=flows, file=file, size=size)
    if (flows is None) != (distances is None):
        raise gas.InputError("give flows and distances together")
    if file is not None:
        flows, distances = gas.read_qaplib(file)
    elif size is not None:
        flows, distances = _random_matrices(size, np.random.default_rng(seed))
    matrices = _equal_squares(flows=flows, distances=distances, costs=costs)
    count = len(matrices["flows"])
    has_flow = matrices["flows"] != 0
    linked = np.argwhere(np.triu(has_flow | has_flow.T, 1))
    quadratic_terms = max(len(linked), count) * count * (count - 1)
    check_terms(quadratic_terms + count**2, f"{count} facilities")
    place = gas.Permutation("place", count, encoding=registers)

    matrices = {name: exact(matrix, name) for name, matrix in matrices.items()}
    flow = matrices["flows"]
    distance = matrices["distances"]
    linear = np.outer(flow.diagonal(), distance.diagonal()) + matrices.get("costs", 0)
    objective = gas.Polynomial(_terms(linked.tolist(), flow, distance, linear), size=count**2)
    instance = np.array([flow, distance, linear], float)
    layout = RegisterLayout(registers)
    problem = gas.Problem(
        objective,
        variables=[place],
        decoder=partial(_decode, place),
        lister=NamedMethod("branch and bound listing", _list_assignments, instance, layout),
        classical=NamedMethod("branch and bound", _best_assignment, instance, layout),
    )
    layout.copy_from(problem)
    return problem


def _random_matrices(size: int, rng: np.random.Generator) -> np.ndarray:
    """Return two symmetric matrices with zeros on the diagonal."""
    entries = rng.integers(_LARGEST_RANDOM + 1, size=(2, size, size))
    upper = np.triu(entries, 1)
    return upper + upper.transpose(0, 2, 1)


def _equal_squares(**given: ArrayLike | None) -> dict[str, np.ndarray]:
    """Return the matrices that are given, checked to be square and as large as the flows."""
    matrices = {}
    for name, matrix in given.items():
        if matrix is not None:
            matrices[name] = square_matrix(matrix, name)
    count = len(matrices["flows"])
    for name, square in matrices.items():
        if len(square) != count:
            raise gas.InputError(f"flows has {count} rows, but {name} has {len(square)}")
    return matrices


def _terms(
    linked: list[list[int]], flows: np.ndarray, distances: np.ndarray, linear: np.ndarray
) -> Terms:
    """Return the objective, in which variable i·n + k is 1 where facility i is at location k.

    ``linked`` holds the pairs of facilities, i < j, with a flow either way.
    """
    count = len(flows)
    terms: Terms = {(index,): value for index, value in enumerate(linear.flat)}
    for i, j in linked:
        both_ways = (flows[i, j] * distances + flows[j, i] * distances.T).tolist()
        for here, there in permutations(range(count), 2):
            terms[i * count + here, j * count + there] = both_ways[here][there]
    return terms


def _decode(place: gas.Permutation, assignment: dict[str, int]) -> list[object]:
    return list(place.value(assignment))


def _list_assignments(
    instance: np.ndarray,
    layout: RegisterLayout,
    threshold: float | None,
    count: int,
    seconds: float,
) -> gas.ListerResult:
    from problems._classical.gilmore_lawler import cheapest

    found = cheapest(instance, count, seconds)
    bound = None if found.bound == np.inf else found.bound
    return gas.ListerResult(layout.bits(found.locations), bound)


def _best_assignment(
    instance: np.ndarray, layout: RegisterLayout, seconds: float
) -> gas.ClassicalResult:
    from problems._classical.gilmore_lawler import cheapest

    found = cheapest(instance, 1, seconds)
    bits = layout.bits(found.locations[0]) if len(found.locations) else None
    return gas.ClassicalResult(bits, steps=found.nodes, proven=found.bound > -np.inf)
