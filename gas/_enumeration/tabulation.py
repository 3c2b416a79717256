"""Every candidate's cost in one array. Small spaces take NumPy alone, and so need no compiler."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from gas._enumeration.ranking import Paths, Strings
from gas._enumeration.rows import (
    AT_MOST_ZERO,
    INFEASIBLE,
    LIMB,
    LIMB_BITS,
    LIMB_MASK,
    RIVAL,
    WORST,
    Ints,
    Row,
    masks_of,
    over_indicators,
    wrapped,
)
from gas._model.starts.space import Space

MAX_UNCOMPILED_WORK = 1 << 26
"""The most array elements that NumPy is given. Arbitrary: they are quicker than loading Numba."""
# Following the paths past one indicator costs about as much as this many terms. Arbitrary.
_TERMS_PER_INDICATOR = 8
# The overhead of NumPy's calls for one term, as so many more candidates. Arbitrary.
_OVERHEAD_PER_TERM = 4000

Ranking = Paths | Strings


def ranking_of(space: Space) -> Ranking:
    if space.blocks:
        return Paths(space)
    return Strings(space.size)


def all_costs(rows: list[Row], ranking: Ranking) -> Ints:
    """Return the costs by rank."""
    if not is_small(rows, ranking):
        return _compiled_costs(rows, ranking)
    if isinstance(ranking, Strings):
        return _costs_from(rows, lambda row: _values_on_strings(row, ranking.size))
    taken = ranking.membership()
    rewritten = over_indicators(rows, ranking.indicators)
    return _costs_from(rewritten, lambda row: _values_on_paths(row, taken))


def is_small(rows: list[Row], ranking: Ranking) -> bool:
    """Return whether NumPy alone finds all the costs quickly."""
    if isinstance(ranking, Strings):
        work = len(rows) * ranking.candidates * (ranking.size + 1)
    else:
        terms = sum(len(row.terms) for row in rows)
        sweeps = terms + _TERMS_PER_INDICATOR * len(ranking.indicators)
        work = sweeps * (ranking.candidates + _OVERHEAD_PER_TERM)
    return work <= MAX_UNCOMPILED_WORK


def _compiled_costs(rows: list[Row], ranking: Ranking) -> Ints:
    from gas._enumeration.passes import enumerator_for, run_pass  # This loads Numba.

    found = run_pass(enumerator_for(rows, ranking), cutoff=INFEASIBLE)
    costs = np.full(ranking.candidates, INFEASIBLE)
    costs[found.kept_ranks] = found.kept_costs
    return costs


def _values_on_strings(row: Row, size: int) -> Ints:
    """Give each string the sum of the terms whose bits it has, by the zeta transform."""
    values = np.zeros(1 << size, np.int64)
    values[masks_of(row)] = wrapped(row.terms.values())
    combine = np.maximum if row.role == WORST else np.add
    for bit in range(size):
        halves = values.reshape(-1, 2, 1 << bit)
        combine(halves[:, 1], halves[:, 0], out=halves[:, 1])
    return values


def _values_on_paths(row: Row, taken: NDArray[np.bool_]) -> Ints:
    """Evaluate a row over indicators, given ``taken[indicator, rank]``."""
    values = np.zeros(taken.shape[1], np.int64)
    combine = np.maximum if row.role == WORST else np.add
    for monomial, coefficient in zip(row.terms, wrapped(row.terms.values()), strict=True):
        is_active = taken[list(monomial)].all(axis=0)
        combine(values, is_active * coefficient, out=values)  # Quicker than a masked operation.
    return values


def _costs_from(rows: list[Row], values_of: Callable[[Row], Ints]) -> Ints:
    """Join the rows' values into costs, as `apply_row` does in the kernels."""
    costs = values_of(rows[0])
    carries: Ints | int = 0
    residues: Ints | int = 0
    for row in rows[1:]:
        values = values_of(row)
        if row.role == RIVAL:
            costs = np.maximum(costs, values)
            continue
        total = values + carries
        if row.role == LIMB:
            residues = residues | (total & LIMB_MASK)
            carries = total >> LIMB_BITS
            continue
        holds = (total | residues) == 0
        if row.role == AT_MOST_ZERO:
            holds |= total < 0
        costs = np.where(holds, costs, INFEASIBLE)
        carries = 0
        residues = 0
    return costs
