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
from problems._formulation.registers import Registers, register_bits
from problems._formulation.terms import check_terms
from problems._input.tables import Found, Listed

_MAX_CODEWORDS = 45


def _gaps(specification: Specification) -> np.ndarray:
    """Swapping u and v in the identity moves it by gaps[u, v] + gaps[v, u], which are equal."""
    size = specification.subcarriers
    identity, gaps = np.arange(size), np.zeros((size, size))
    for u in range(1, size):
        swapped = np.tile(identity, (u, 1))
        swapped[:, u] = identity[:u]
        np.fill_diagonal(swapped, u)
        gaps[u, :u] = gaps[:u, u] = specification.distance(identity, swapped) ** 2 / 2
    return gaps


def _finish(
    specification: Specification, others: list[tuple[object, ...]], proven: bool
) -> afdm.Codebook:
    """A repeated codeword is at distance 0, so any other can take its place without loss."""
    size, count = specification.subcarriers, specification.codewords
    offered = chain([tuple(range(size))], others, islice(permutations(range(size)), count))
    rows = np.array(list(dict.fromkeys(offered))[:count])
    return specification.finish(rows, "optimal" if proven else "heuristic")


def best_pair(specification: Specification) -> afdm.Codebook:
    """Return the proven best of all codebooks of two."""
    return _finish(
        specification, [tuple(cheapest_assignment(-_gaps(specification)).tolist())], proven=True
    )


def register_problem(specification: Specification) -> gas.Problem:
    size, free = specification.subcarriers, specification.codewords - 1
    if not 2 <= specification.codewords <= _MAX_CODEWORDS:
        raise gas.InputError(
            f'the formulation "permutations" takes from 2 codewords to the limit of '
            f"{_MAX_CODEWORDS}, got {specification.codewords}"
        )
    check_terms(
        (free + math.comb(free, 2) * size) * size * (size - 1),
        f"{specification.codewords} codewords of {size} subcarriers",
    )
    held = [
        gas.Permutation(f"codeword{k + 1}", size, encoding=specification.registers)
        for k in range(free)
    ]
    gaps = _gaps(specification)
    cells = [(u, v, float(gaps[u, v])) for u, v in permutations(range(size), 2)]
    starts = range(0, free * size**2, size**2)
    squares = [gas.Polynomial({(a + u * size + v,): gap for u, v, gap in cells}) for a in starts]
    for a, b in combinations(starts, 2):
        rows = range(0, size**2, size)
        terms = {(a + row + u, b + row + v): gap for row in rows for u, v, gap in cells}
        squares.append(gas.Polynomial(terms))

    def decode(assignment: dict[str, int], converged: bool) -> afdm.Codebook:
        return _finish(specification, [codeword.value(assignment) for codeword in held], converged)

    if free > 1:
        return gas.Problem(gas.WorstOf(squares), maximize=True, variables=held, decoder=decode)
    return gas.Problem(
        squares[0],
        maximize=True,
        variables=held,
        decoder=decode,
        lister=partial(_ranked_assignments, gaps, specification.registers),
        classical=partial(_linear_assignment, gaps, specification.registers),
    )


def _ranked_assignments(
    gaps: np.ndarray, registers: Registers, threshold: float | None, count: int, seconds: float
) -> Listed:
    rows, bound = cheapest_assignments(-gaps, count, seconds)
    return register_bits(rows, len(gaps), registers), None if bound is None else -bound


def _linear_assignment(gaps: np.ndarray, registers: Registers, seconds: float) -> Found:
    return register_bits(cheapest_assignment(-gaps), len(gaps), registers), None, True
