"""Exact costs and feasibility of many candidates at once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gas._encoding.costs import BottleneckCost
from gas._encoding.encoding import Encoding
from gas._enumeration.rows import INFEASIBLE, Ints
from gas._model.bits.constraints import Constraint
from gas._model.polynomials.algebra import Monomial
from gas._model.polynomials.candidates import Bits

# A batch holds about this many pairs of a candidate and a term. Arbitrary: 8 MB as int64.
_ENTRIES_IN_BATCH = 1 << 20
_INT64_MAX = np.iinfo(np.int64).max


class _Polynomial(NamedTuple):
    terms: Mapping[Monomial, int]
    parity: bool = False
    """Whether a term stands for the parity of its bits, and not their product."""


class _TermGroup(NamedTuple):
    """Terms of one degree and kind, which one NumPy call evaluates together."""

    places: Ints
    """Where the terms stand among those of all the polynomials."""
    bits: Ints
    """Shape (degree, terms)."""
    join: np.ufunc


class _Polynomials:
    """Evaluates several integer polynomials on many candidates.

    A polynomial's value is its active terms' coefficients, reduced by ``combine``.
    """

    def __init__(self, polynomials: Sequence[_Polynomial], combine: np.ufunc = np.add) -> None:
        self._combine = combine
        self._first_places = []
        monomials: list[Monomial] = []
        coefficients: list[int] = []
        places_by_kind: dict[tuple[int, bool], list[int]] = defaultdict(list)
        for terms, parity in polynomials:
            self._first_places.append(len(monomials))
            # Each gets a constant term, since reduceat cannot reduce an empty stretch.
            for monomial, coefficient in {(): 0, **terms}.items():
                if monomial:
                    places_by_kind[len(monomial), parity].append(len(monomials))
                monomials.append(monomial)
                coefficients.append(coefficient)

        self._groups = [
            _TermGroup(
                places=np.array(places),
                bits=np.array([monomials[place] for place in places]).T,
                join=np.bitwise_xor if parity else np.bitwise_and,
            )
            for (_, parity), places in places_by_kind.items()
        ]
        may_overflow = any(sum(map(abs, terms.values())) > _INT64_MAX for terms, _ in polynomials)
        self._coefficients = np.array(coefficients, object if may_overflow else np.int64)

    def in_batches(self, rows: Bits) -> Iterator[tuple[slice, NDArray[Any]]]:
        """Yield a slice of the rows at a time, with their values by row and polynomial."""
        batch_size = 1 + _ENTRIES_IN_BATCH // len(self._coefficients)
        for first in range(0, len(rows), batch_size):
            batch = slice(first, first + batch_size)
            yield batch, self._values(rows[batch])

    def _values(self, rows: Bits) -> NDArray[Any]:
        columns = np.ascontiguousarray(rows.T)
        is_active = np.ones((len(self._coefficients), len(rows)), np.uint8)
        for group in self._groups:
            is_active[group.places] = group.join.reduce(columns[group.bits], axis=0)
        terms = np.ascontiguousarray(is_active.T) * self._coefficients
        return self._combine.reduceat(terms, self._first_places, axis=1)


def constraints_of(encoding: Encoding) -> list[Constraint]:
    """Return all that a listed candidate must meet: the start's constraints and the oracle's."""
    return [*encoding.space.absorbed, *encoding.remaining]


class Evaluator:
    """Gives costs and feasibility by the same integers as the oracle."""

    def __init__(self, encoding: Encoding) -> None:
        cost = encoding.cost
        if isinstance(cost, BottleneckCost):
            self._objectives = _Polynomials([_Polynomial(cost.ranks)], combine=np.maximum)
        else:
            self._objectives = _Polynomials(
                [_Polynomial(form.terms | {(): form.constant}, form.parity) for form in cost.forms]
            )
        sides = [side for constraint in constraints_of(encoding) for side in constraint.sides()]
        # The first always holds, and keeps the arrays from being empty.
        self._sides = _Polynomials([_Polynomial({}), *(_Polynomial(side.terms) for side in sides)])
        self._may_be_negative = np.array([True, *(not side.equality for side in sides)])

    def objective(self, rows: Bits) -> Ints:
        """Return each row's cost, feasible or not."""
        costs = np.empty(len(rows), np.int64)
        for batch, values in self._objectives.in_batches(rows):
            costs[batch] = values.max(axis=1)
        return costs

    def costs(self, rows: Bits) -> Ints:
        """Return each row's cost, or INFEASIBLE."""
        costs = self.objective(rows)
        for batch, values in self._sides.in_batches(rows):
            holds = (values == 0) | ((values < 0) & self._may_be_negative)
            is_feasible = holds.all(axis=1)
            costs[batch][~is_feasible] = INFEASIBLE
        return costs
