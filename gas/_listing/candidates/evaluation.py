"""Exact costs and feasibility of many candidates at once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gas._encoding.costs import WorstCost
from gas._encoding.encoding import Encoding
from gas._enumeration.rows import INFEASIBLE, Ints
from gas._model.bits.constraints import Constraint
from gas._model.polynomials.algebra import Monomial
from gas._model.polynomials.objectives import Bits

_ENTRIES_AT_ONCE = 1 << 20


class Tables:
    """Several tables of integer terms. Each is summed, or gives its ``worst`` active term."""

    def __init__(
        self,
        tables: Sequence[Mapping[Monomial, int]],
        parities: Sequence[bool] = (),
        worst: bool = False,
    ) -> None:
        alike: dict[tuple[int, bool], tuple[list[int], list[Monomial]]]
        alike = defaultdict(lambda: ([], []))
        coefficients: list[int] = []
        self._starts = []
        for table, parity in zip(tables, parities or [False] * len(tables), strict=True):
            self._starts.append(len(coefficients))
            for monomial, coefficient in {(): 0, **table}.items():
                places, monomials = alike[len(monomial), parity]
                places.append(len(coefficients))
                monomials.append(monomial)
                coefficients.append(coefficient)
        self._groups = [
            (np.array(places), np.array(monomials).T, np.bitwise_xor if parity else np.bitwise_and)
            for (degree, parity), (places, monomials) in alike.items()
            if degree
        ]
        wide = any(sum(map(abs, table.values())) >= 2**63 for table in tables)
        self._coefficients = np.array(coefficients, object if wide else np.int64)
        self._combine = np.maximum if worst else np.add

    def over(self, rows: Bits) -> Iterator[tuple[slice, NDArray[Any]]]:
        """Yield some of the rows at a time, with their values by row and table."""
        step = 1 + _ENTRIES_AT_ONCE // len(self._coefficients)
        for some in (slice(first, first + step) for first in range(0, len(rows), step)):
            yield some, self._values(rows[some])

    def _values(self, rows: Bits) -> NDArray[Any]:
        columns = np.ascontiguousarray(rows.T)
        active = np.ones((len(self._coefficients), len(rows)), np.uint8)
        for places, factors, join in self._groups:
            active[places] = join.reduce(columns[factors], axis=0)
        terms = np.ascontiguousarray(active.T) * self._coefficients
        return self._combine.reduceat(terms, self._starts, axis=1)


def rules_of(encoding: Encoding) -> list[Constraint]:
    """Return the constraints that just the start's feasible candidates meet."""
    return [*encoding.space.absorbed, *encoding.remaining]


class Evaluator:
    """Decides what belongs on a list, by the same integers as the oracle."""

    def __init__(self, encoding: Encoding) -> None:
        cost = encoding.cost
        if isinstance(cost, WorstCost):
            self._objective = Tables([cost.ranks], worst=True)
        else:
            tables = [form.terms | {(): form.constant} for form in cost.forms]
            self._objective = Tables(tables, [form.parity for form in cost.forms])
        sides = [side for rule in rules_of(encoding) for side in rule.sides()]
        self._rules = Tables([{}, *(side.terms for side in sides)])
        self._may_be_negative = np.array([True, *(not side.equality for side in sides)])

    def objective(self, rows: Bits) -> Ints:
        """Return each row's cost, feasible or not."""
        costs = np.empty(len(rows), np.int64)
        for some, values in self._objective.over(rows):
            costs[some] = values.max(axis=1)
        return costs

    def costs(self, rows: Bits) -> Ints:
        """Return each row's cost, or INFEASIBLE."""
        costs = self.objective(rows)
        for some, values in self._rules.over(rows):
            holds = ((values == 0) | ((values < 0) & self._may_be_negative)).all(axis=1)
            costs[some][~holds] = INFEASIBLE
        return costs
