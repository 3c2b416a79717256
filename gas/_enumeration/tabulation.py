"""Every candidate's cost in one array. Small spaces take NumPy alone, and so need no compiler."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from gas._enumeration.paths import Paths, Strings
from gas._enumeration.rows import (
    AT_MOST_ZERO,
    INFEASIBLE,
    LIMB,
    LIMB_BITS,
    RIVAL,
    WORST,
    Ints,
    Row,
    over_indicators,
    wrapped,
)
from gas._model.starts.space import Space

MAX_UNCOMPILED_WORK = 1 << 26
_WORK_PER_STEP = 8
_WORK_PER_TERM = 4000

Ranking = Paths | Strings


def ranking_of(space: Space) -> Ranking:
    return Paths(space) if space.blocks else Strings(space.size)


def all_costs(rows: list[Row], ranking: Ranking) -> Ints:
    """Return the costs by rank."""
    if is_small(rows, ranking):
        if isinstance(ranking, Strings):
            return _combined(rows, (_over_strings(row, ranking.candidates) for row in rows))
        held = ranking.membership()
        return _combined(
            rows, (_over_paths(row, held) for row in over_indicators(rows, ranking.atoms))
        )
    from gas._enumeration.survey import enumerator_for, survey

    found = survey(enumerator_for(rows, ranking), cutoff=INFEASIBLE)
    costs = np.full(ranking.candidates, INFEASIBLE)
    costs[found.kept_ranks] = found.kept_costs
    return costs


def is_small(rows: list[Row], ranking: Ranking) -> bool:
    total = ranking.candidates
    if isinstance(ranking, Strings):
        return len(rows) * total * total.bit_length() <= MAX_UNCOMPILED_WORK
    terms = sum(len(row.terms) for row in rows)
    steps = _WORK_PER_STEP * len(ranking.atoms.bits)
    return (total + _WORK_PER_TERM) * (terms + steps) <= MAX_UNCOMPILED_WORK


def _over_strings(row: Row, total: int) -> Ints:
    values = np.zeros(total, np.int64)
    values[[sum(1 << i for i in monomial) for monomial in row.terms]] = wrapped(row.terms.values())
    combine = np.maximum if row.role == WORST else np.add
    for bit in range(total.bit_length() - 1):
        halves = values.reshape(-1, 2, 1 << bit)
        combine(halves[:, 1], halves[:, 0], out=halves[:, 1])
    return values


def _over_paths(row: Row, held: np.ndarray) -> Ints:
    values = np.zeros(held.shape[1], np.int64)
    combine = np.maximum if row.role == WORST else np.add
    for monomial, coefficient in zip(row.terms, wrapped(row.terms.values()), strict=True):
        combine(values, held[list(monomial)].all(axis=0) * coefficient, out=values)
    return values


def _combined(rows: list[Row], tables: Iterable[Ints]) -> Ints:
    costs = next(tables := iter(tables))
    carries: Ints | int = 0
    residues: Ints | int = 0
    for row, values in zip(rows[1:], tables, strict=True):
        total = values + carries
        if row.role == RIVAL:
            costs = np.maximum(costs, values)
        elif row.role == LIMB:
            carries, residues = total >> LIMB_BITS, residues | total & (1 << LIMB_BITS) - 1
        else:
            holds = ((total | residues) == 0) | ((row.role == AT_MOST_ZERO) & (total < 0))
            costs, carries, residues = np.where(holds, costs, INFEASIBLE), 0, 0
    return costs
