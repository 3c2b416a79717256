"""Codebook design with a permutation register for each codeword but the first, the identity.

The squared distance of codewords a and b is Σ_n gaps[a[n], b[n]]: linear in one codeword's
indicators if the other is the identity, and quadratic otherwise.
"""

from __future__ import annotations

import math
from functools import partial
from itertools import chain, combinations, islice, permutations

import numpy as np

import afdm
import gas
from problems._classical.assignments import cheapest_assignment, cheapest_assignments
from problems._codebook_design.specification import Specification
from problems._formulation.methods import NamedMethod
from problems._formulation.registers import RegisterLayout
from problems._formulation.terms import Terms, check_terms

# Derived: each pair of codewords is one polynomial of a `gas.WorstOf`, which takes at most 1,024.
_MAX_CODEWORDS = 45


def best_pair(specification: Specification) -> afdm.Codebook:
    """Return the proven best of all codebooks of two."""
    farthest = cheapest_assignment(-_gaps(specification))
    return _codebook(specification, [tuple(farthest.tolist())], proven=True)


def register_problem(specification: Specification) -> gas.Problem:
    """Return the problem of the largest least squared distance."""
    _check_size(specification)
    size = specification.subcarriers
    free = specification.codewords - 1
    variables = [
        gas.Permutation(f"codeword{index + 1}", size, encoding=specification.registers)
        for index in range(free)
    ]
    gaps = _gaps(specification)
    squares = _squared_distances(gaps, free)
    decoder = partial(_decode, specification, variables)
    if free > 1:
        objective = gas.WorstOf(squares)
        return gas.Problem(objective, maximize=True, variables=variables, decoder=decoder)

    layout = RegisterLayout(specification.registers)
    problem = gas.Problem(
        squares[0],
        maximize=True,
        variables=variables,
        decoder=decoder,
        lister=NamedMethod("ranked assignments", _list_codewords, gaps, layout),
        classical=NamedMethod("linear assignment", _best_codeword, gaps, layout),
    )
    layout.copy_from(problem)
    return problem


def _check_size(specification: Specification) -> None:
    size = specification.subcarriers
    codewords = specification.codewords
    if not 2 <= codewords <= _MAX_CODEWORDS:
        raise gas.InputError(
            f'the formulation "permutations" takes from 2 codewords to the limit of '
            f"{_MAX_CODEWORDS}, got {codewords}"
        )
    free = codewords - 1
    nonzero_gaps = size * (size - 1)
    linear_terms = free * nonzero_gaps
    quadratic_terms = math.comb(free, 2) * size * nonzero_gaps
    check_terms(linear_terms + quadratic_terms, f"{codewords} codewords of {size} subcarriers")


def _gaps(specification: Specification) -> np.ndarray:
    """Return at [u, v] what a subcarrier with u in one codeword and v in the other adds.

    Swapping u and v in the identity moves it by a squared distance of gaps[u, v] + gaps[v, u], and
    those two are equal.
    """
    size = specification.subcarriers
    identity = np.arange(size)
    gaps = np.zeros((size, size))
    for u in range(1, size):
        swapped = np.tile(identity, (u, 1))  # Row v has u and v swapped, for each v < u.
        swapped[:, u] = identity[:u]
        np.fill_diagonal(swapped, u)
        halves = specification.distance(identity, swapped) ** 2 / 2
        gaps[u, :u] = halves
        gaps[:u, u] = halves
    return gaps


def _squared_distances(gaps: np.ndarray, free: int) -> list[gas.Polynomial]:
    """Return the squared distance of each free codeword to the identity, then of each pair."""
    size = len(gaps)
    unequal = [(u, v, float(gaps[u, v])) for u, v in permutations(range(size), 2)]

    def holds(codeword: int, subcarrier: int, value: int) -> int:
        """Return the variable that is 1 where the codeword has this value at this subcarrier."""
        return (codeword * size + subcarrier) * size + value

    squares = []
    for codeword in range(free):
        terms: Terms = {(holds(codeword, u, v),): gap for u, v, gap in unequal}
        squares.append(gas.Polynomial(terms))
    for first, second in combinations(range(free), 2):
        terms = {}
        for subcarrier in range(size):
            for u, v, gap in unequal:
                terms[holds(first, subcarrier, u), holds(second, subcarrier, v)] = gap
        squares.append(gas.Polynomial(terms))
    return squares


def _codebook(
    specification: Specification, others: list[tuple[object, ...]], proven: bool
) -> afdm.Codebook:
    """Return the codebook of the identity and these others, with any repeats replaced.

    A repeated codeword is at distance 0, so any other can take its place without loss.
    """
    identity = tuple(range(specification.subcarriers))
    spares = islice(permutations(identity), specification.codewords)
    distinct = list(dict.fromkeys(chain([identity], others, spares)))
    rows = np.array(distinct[: specification.codewords])
    return specification.codebook(rows, "optimal" if proven else "heuristic")


def _decode(
    specification: Specification,
    variables: list[gas.Permutation],
    assignment: dict[str, int],
    converged: bool,
) -> afdm.Codebook:
    others = [codeword.value(assignment) for codeword in variables]
    return _codebook(specification, others, proven=converged)


def _list_codewords(
    gaps: np.ndarray, layout: RegisterLayout, threshold: float | None, count: int, seconds: float
) -> gas.ListerResult:
    codewords, next_cost = cheapest_assignments(-gaps, count, seconds)
    bound = None if next_cost is None else -next_cost
    return gas.ListerResult(layout.bits(codewords), bound)


def _best_codeword(gaps: np.ndarray, layout: RegisterLayout, seconds: float) -> gas.ClassicalResult:
    bits = layout.bits(cheapest_assignment(-gaps))
    return gas.ClassicalResult(bits, steps=None, proven=True)
