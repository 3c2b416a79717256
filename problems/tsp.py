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
from problems._formulation.methods import NamedMethod
from problems._formulation.registers import RegisterLayout, Registers, check_registers
from problems._formulation.terms import Terms, check_terms, none_of
from problems._input.arrays import exact, square_matrix
from problems._input.sources import check_one_source

__all__ = ["tsp"]

# The side of the square of random cities, and the longest random directed road. Arbitrary.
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
    lowest = 0
    if file is not None:
        distances = gas.read_tsplib(file).matrix
        lowest = 1
    elif size is not None:
        distances = _random_distances(size, directed, np.random.default_rng(seed))
    matrix = square_matrix(distances, "distances")
    count = len(matrix)
    if count < 2:
        raise gas.InputError("a tour needs at least 2 cities")
    check_terms((count - 1) * ((count - 2) ** 2 + 2), f"a tour of {count:,} cities")
    cities = range(lowest, lowest + count)
    if first is None:
        first = lowest
    if first not in cities:
        raise gas.InputError(f"first must be a city from {lowest} to {cities[-1]}, got {first!r}")

    order = np.roll(np.arange(count), -cities.index(first))
    matrix = matrix[np.ix_(order, order)]
    np.fill_diagonal(matrix, 0)
    if not closed:
        matrix[:, 0] = 0  # The way home is free.
    return _tour_problem(matrix, (order + lowest).tolist(), registers)


def _random_distances(size: int, directed: bool, rng: np.random.Generator) -> np.ndarray:
    if directed:
        return rng.integers(1, _SIDE + 1, (size, size))
    points = _SIDE * rng.random((size, 2))
    return np.rint(np.linalg.norm(points[:, None] - points, axis=-1))


def _tour_problem(distances: np.ndarray, cities: list[int], registers: Registers) -> gas.Problem:
    """Return the problem of the shortest closed tour from the first of these cities."""
    missing = distances == np.inf
    lengths = exact(np.where(missing, 0, distances), "distances")
    home, *others = cities
    stops = gas.Permutation("stop", others, encoding=registers)
    layout = RegisterLayout(registers)
    float_distances = distances.astype(float)
    problem = gas.Problem(
        gas.Polynomial(_sum_over_legs(lengths), size=len(others) ** 2),
        constraints=none_of(_sum_over_legs(missing), list(stops)),
        variables=[stops],
        decoder=partial(_decode, home, stops),
        lister=NamedMethod("held karp listing", _list_tours, float_distances, layout),
        classical=NamedMethod("held karp", _shortest_tour, float_distances, layout),
    )
    layout.copy_from(problem)
    return problem


def _sum_over_legs(matrix: np.ndarray) -> Terms:
    """Return the sum of a matrix's entries along the tour, as a term table."""
    entries = matrix.tolist()
    stops = len(matrix) - 1
    cities = range(1, stops + 1)

    def visit(stop: int, city: int) -> int:
        """Return the variable that is 1 where this stop, counted after city 0, is this city."""
        return stop * stops + city - 1

    terms: Terms = {(visit(0, city),): entries[0][city] for city in cities}
    for city in cities:
        is_last = (visit(stops - 1, city),)
        terms[is_last] = terms.get(is_last, 0) + entries[city][0]
    for here, there in permutations(cities, 2):
        entry = entries[here][there]
        if entry:
            for stop in range(stops - 1):
                terms[visit(stop, here), visit(stop + 1, there)] = entry
    return terms


def _decode(home: int, stops: gas.Permutation, assignment: dict[str, int]) -> list[object]:
    return [home, *stops.value(assignment)]


def _list_tours(
    distances: np.ndarray,
    layout: RegisterLayout,
    threshold: float | None,
    count: int,
    seconds: float,
) -> gas.ListerResult:
    k_best = KBest(max(count, MIN_LISTED), stages=len(distances), ties=True)
    tours = HeldKarp(distances, seconds).shortest(k_best)
    bound = None if k_best.bound == math.inf else k_best.bound
    return gas.ListerResult(layout.bits(tours - 1), bound)


def _shortest_tour(
    distances: np.ndarray, layout: RegisterLayout, seconds: float
) -> gas.ClassicalResult:
    try:
        table = HeldKarp(distances, seconds)
    except (TimeoutError, gas.LimitError):
        return gas.ClassicalResult(bits=None, steps=None, proven=False)
    tours = table.shortest(KBest(1, stages=len(distances), ties=False))
    bits = layout.bits(tours[0] - 1) if len(tours) else None
    return gas.ClassicalResult(bits, steps=table.states, proven=True)
