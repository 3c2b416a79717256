"""The travelling salesman problem, symmetric or not."""

from __future__ import annotations

import math
from functools import partial
from itertools import permutations
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

import gas
from problems._classical.held_karp import HeldKarp
from problems._classical.k_best import MIN_LISTED, KBest
from problems._formulation.registers import Registers, check_registers, register_bits
from problems._formulation.terms import Terms, check_terms, none_of
from problems._input.sources import check_one_source
from problems._input.tables import Found, Listed, exact, square_matrix

__all__ = ["tsp"]

_SIDE = 100


def tsp(
    distances: ArrayLike | None = None,
    *,
    file: Path | None = None,
    size: int | None = None,
    directed: bool = False,
    first: int | None = None,
    closed: bool = True,
    registers: Registers = "one-hot",
    seed: int = 0,
) -> gas.Problem:
    """Visit every city once, by the shortest tour. The solution lists the cities in order.

    The first city is fixed, so n cities are a permutation of n − 1.

    Args:
        distances: A square matrix, from row to column. Infinity means that there is no road.
        file: A TSPLIB file, of type TSP or ATSP. Its cities count from 1, and others from 0.
        size: Or this many random cities in a square of side 100, with distances rounded.
        directed: Instead, draw each way between two random cities from 1 to 100.
        first: The city to start from; by default the lowest.
        closed: Whether the tour returns to the first city.
        registers: How the qubits hold the city of each stop.
        seed: Fixes the random cities.

    >>> roads = [[0, 9, 1, 7], [8, 0, 6, 1], [5, 2, 0, 9], [1, 7, 8, 0]]
    >>> result = gas.solve(tsp(roads), seed=1)
    >>> result.value, result.solution, result.candidates
    (5, [0, 2, 1, 3], 6)
    """
    check_registers(registers)
    check_one_source(distances=distances, file=file, size=size)
    if directed and size is None:
        raise gas.InputError("directed is for random cities; given distances speak for themselves")
    if file is not None:
        distances = gas.read_tsplib(file).matrix
    elif size is not None:
        distances = _random_distances(size, directed, np.random.default_rng(seed))
    matrix = square_matrix(distances, "distances")
    count, lowest = len(matrix), int(file is not None)
    if count < 2:
        raise gas.InputError("a tour needs at least 2 cities")
    check_terms((count - 1) * ((count - 2) ** 2 + 2), f"a tour of {count:,} cities")
    cities = range(lowest, lowest + count)
    first = lowest if first is None else first
    if first not in cities:
        raise gas.InputError(f"first must be a city from {lowest} to {cities[-1]}, got {first!r}")

    order = np.roll(np.arange(count), -cities.index(first))
    matrix = matrix[np.ix_(order, order)]
    np.fill_diagonal(matrix, 0)
    if not closed:
        matrix[:, 0] = 0
    missing = matrix == np.inf
    lengths = exact(np.where(missing, 0, matrix), "distances")
    home, *others = (order + lowest).tolist()
    stops = gas.Permutation("stop", others, encoding=registers)
    return gas.Problem(
        gas.Polynomial(_legs(lengths), size=len(others) ** 2),
        constraints=none_of(_legs(missing), list(stops)),
        variables=[stops],
        decoder=lambda assignment: [home, *stops.value(assignment)],
        lister=partial(_held_karp_listing, matrix.astype(float), registers),
        classical=partial(_held_karp, matrix.astype(float), registers),
    )


def _random_distances(size: int, directed: bool, rng: np.random.Generator) -> np.ndarray:
    if directed:
        return rng.integers(1, _SIDE + 1, (size, size))
    points = _SIDE * rng.random((size, 2))
    return np.rint(np.linalg.norm(points[:, None] - points, axis=-1))


def _legs(lengths: np.ndarray) -> Terms:
    """Variable t·(n − 1) + c is 1 where stop t, after city 0, is city c + 1."""
    rows, stops = lengths.tolist(), len(lengths) - 1
    terms: Terms = {(city,): rows[0][city + 1] for city in range(stops)}
    for city in range(stops):
        last = ((stops - 1) * stops + city,)
        terms[last] = terms.get(last, 0) + rows[city + 1][0]
    for here, there in permutations(range(stops), 2):
        if length := rows[here + 1][there + 1]:
            for stop in range(stops - 1):
                terms[stop * stops + here, (stop + 1) * stops + there] = length
    return terms


def _held_karp_listing(
    distances: np.ndarray, registers: Registers, threshold: float | None, count: int, seconds: float
) -> Listed:
    k_best = KBest(max(count, MIN_LISTED), len(distances), ties=True)
    tours = HeldKarp(distances, seconds).shortest(k_best)
    bits = register_bits(tours - 1, len(distances) - 1, registers)
    return bits, None if k_best.bound == math.inf else k_best.bound


def _held_karp(distances: np.ndarray, registers: Registers, seconds: float) -> Found:
    try:
        table = HeldKarp(distances, seconds)
    except (TimeoutError, gas.LimitError):
        return None, None, False
    tours = table.shortest(KBest(1, len(distances), ties=False))
    bits = register_bits(tours - 1, len(distances) - 1, registers)
    return bits[0] if len(bits) else None, table.states, True
