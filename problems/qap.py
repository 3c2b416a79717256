"""The quadratic assignment problem, in the form of Koopmans and Beckmann."""

from __future__ import annotations

from functools import partial
from itertools import permutations
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

import gas
from problems._formulation.registers import Registers, check_registers, register_bits
from problems._formulation.terms import Terms, check_terms
from problems._input.sources import check_one_source
from problems._input.tables import Found, Listed, exact, square_matrix

__all__ = ["qap"]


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
        upper = np.triu(np.random.default_rng(seed).integers(10, size=(2, size, size)), 1)
        flows, distances = upper + upper.transpose(0, 2, 1)
    given = {"flows": flows, "distances": distances, "costs": costs}
    matrices = {name: square_matrix(m, name) for name, m in given.items() if m is not None}
    count = len(matrices["flows"])
    for name, matrix in matrices.items():
        if len(matrix) != count:
            raise gas.InputError(f"flows has {count} rows, but {name} has {len(matrix)}")
    linked = np.argwhere(np.triu((matrices["flows"] != 0) | (matrices["flows"].T != 0), 1))
    check_terms(max(len(linked), count) * count * (count - 1) + count**2, f"{count} facilities")
    place = gas.Permutation("place", count, encoding=registers)
    numbers = {name: exact(matrix, name) for name, matrix in matrices.items()}
    flow, distance = numbers["flows"], numbers["distances"]
    alone = np.outer(flow.diagonal(), distance.diagonal()) + numbers.get("costs", 0)
    objective = gas.Polynomial(_terms(linked.tolist(), flow, distance, alone), size=count**2)
    instance = np.array([flow, distance, alone], float)
    return gas.Problem(
        objective,
        variables=[place],
        decoder=lambda assignment: list(place.value(assignment)),
        lister=partial(_branch_and_bound_listing, instance, registers),
        classical=partial(_branch_and_bound, instance, registers),
    )


def _terms(
    linked: list[list[int]], flows: np.ndarray, distances: np.ndarray, alone: np.ndarray
) -> Terms:
    """Variable i·n + k is 1 where facility i is at location k."""
    count = len(flows)
    terms: Terms = {(index,): value for index, value in enumerate(alone.flat)}
    for i, j in linked:
        both_ways = (flows[i, j] * distances + flows[j, i] * distances.T).tolist()
        for here, there in permutations(range(count), 2):
            terms[i * count + here, j * count + there] = both_ways[here][there]
    return terms


def _branch_and_bound_listing(
    instance: np.ndarray, registers: Registers, threshold: float | None, count: int, seconds: float
) -> Listed:
    from problems._classical.gilmore_lawler import cheapest

    places, bound, _ = cheapest(instance, count, seconds)
    return register_bits(places, places.shape[1], registers), None if bound == np.inf else bound


def _branch_and_bound(instance: np.ndarray, registers: Registers, seconds: float) -> Found:
    from problems._classical.gilmore_lawler import cheapest

    places, bound, nodes = cheapest(instance, 1, seconds)
    bits = register_bits(places, places.shape[1], registers)
    return bits[0] if len(bits) else None, nodes, bound > -np.inf
