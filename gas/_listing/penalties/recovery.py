"""Recover the penalties of a QUBO whose squares have been expanded.

The couplings show which bits each penalty counts, and with what weight: `square_search` finds that.
Only the linear terms show what count it asks for, and those are fitted here.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from gas._listing.penalties.penalty import Penalty, centred_penalty, without_penalties
from gas._listing.penalties.square_search import find_squares
from gas._listing.solvers.program import Sum, Term

# Squares are taken for penalties if they explain this share of the couplings, by their size.
# Arbitrary: a penalty must outweigh the objective to do its job, and chance squares explain little.
_MIN_SHARE_EXPLAINED = 0.5


def recovered_penalties(objective: Sum) -> list[Penalty]:
    """Return the penalties that an objective seems to have been expanded from, if any."""
    penalties = []
    for square in find_squares(objective):
        total = {Term((bit,)): c for bit, c in square.coefficients.items()}
        penalties.append(Penalty(total, square.weight))
    if not penalties:
        return []
    rest = without_penalties(objective, penalties)
    if _total_coupling(rest) > (1 - _MIN_SHARE_EXPLAINED) * _total_coupling(objective):
        return []
    slopes = _fitted_slopes(penalties, rest)
    return [
        centred_penalty(penalty.deviation, penalty.weight, slope)
        for penalty, slope in zip(penalties, slopes, strict=True)
    ]


def _total_coupling(objective: Sum) -> int:
    return sum(abs(c) for term, c in objective.items() if len(term.variables) > 1)


def _fitted_slopes(penalties: list[Penalty], rest: Sum) -> list[int]:
    """Return the multiples of the penalties' sums that best explain the linear terms of the rest.

    This is a least-squares fit, with a row for each bit and a column for each penalty.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.linalg import lsqr

    entries = [
        (term.variables[0], column, float(coefficient))
        for column, penalty in enumerate(penalties)
        for term, coefficient in penalty.deviation.items()
    ]
    bits, columns, coefficients = map(np.array, zip(*entries, strict=True))
    # Columns of unit length keep the fit well conditioned, however the coefficients differ.
    lengths = np.sqrt(np.bincount(columns, coefficients**2))
    matrix = coo_array((coefficients / lengths[columns], (bits, columns)))
    linear = _linear_terms(rest, size=bits.max() + 1)
    slopes = lsqr(matrix, linear, atol=0, btol=0)[0] / lengths
    return [round(slope) for slope in slopes.tolist()]


def _linear_terms(objective: Sum, size: int) -> NDArray[np.float64]:
    """Return the coefficients of the first bits, less what belongs to attractions between bits."""
    linear = np.array([float(objective.get(Term((bit,)), 0)) for bit in range(size)])
    for term, coefficient in objective.items():
        # An attraction −c·xy is c(x − y)²/2, which is never negative, less c/2 on each bit.
        if len(term.variables) == 2 and coefficient < 0:
            for bit in term.variables:
                if bit < size:
                    linear[bit] += coefficient / 2
    return linear
