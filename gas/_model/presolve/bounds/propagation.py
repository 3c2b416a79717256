"""Bound propagation: missing bounds, from one row at a time.

In ``c·x + rest <= slack``, c·x is at most the slack less the least value of the rest. That is an
upper bound on x if c is positive, and a lower bound if not. A new bound may then give others.
"""

from __future__ import annotations

import copy
import math
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from _gas_base.validation import MAX_MAGNITUDE
from gas._model.modelling.model import Relation, least_of_term
from gas._model.numbers import Exact, tidy
from gas._model.polynomials.algebra import variables_in
from gas._model.presolve.budget import Budget
from gas._model.presolve.reduction import Reduction, bound_towards, is_bounded, outer_bounds, span

# The most passes over the rows. Bounds may creep for ever, as under x < y < x.
# Arbitrary: any number is valid, but bit layouts depend on it.
_ROUNDS = 20
# A bound with a longer denominator is not taken: one that is squared in each round doubles its
# digits. Arbitrary: past those of any float.
_MAX_DENOMINATOR_BITS = 2048
# What it costs to draw a bound from one term, in units of `Budget`. Tuned: by timing.
_TERM_WORK = 30
# Reading this many terms is charged as one product, against the limit on expanding a model.
# Arbitrary: it only decides which models are refused.
_TERMS_PER_PRODUCT = 4


def infer_bounds(state: Reduction, extra_rows: Sequence[Relation] = ()) -> None:
    """Fill in missing bounds from the constraints, and from extra rows that every optimum meets."""
    unbounded = _unbounded_variables(state)
    if not unbounded:
        return
    rows, rows_of = _rows_using(unbounded, [*state.relations, *extra_rows])
    needs_reading = [True] * len(rows)
    for _ in range(_ROUNDS):
        for number, row in enumerate(rows):
            if not needs_reading[number]:
                continue
            needs_reading[number] = False
            state.ring.spend(len(row.terms) // _TERMS_PER_PRODUCT)
            for index, direction, bound in _implied_bounds(state, row, unbounded):
                if tighten(state, index, direction, bound):
                    for other in rows_of[index]:
                        needs_reading[other] = True
        unbounded = _unbounded_variables(state)
        if not unbounded or not any(needs_reading):
            return


def follow_chains(state: Reduction, extra_rows: Sequence[Relation], budget: Budget) -> None:
    """Pass bounds along chains of rows of any length. Each bound is set once, so this ends.

    Raises:
        BudgetExhausted: The bounds that were found until then are kept.
    """
    unbounded = _unbounded_variables(state)
    rows, rows_of = _rows_using(unbounded, [*state.relations, *extra_rows])
    queue = _RowQueue(rows)
    while queue:
        row = queue.pop()
        budget.spend(len(row.terms))
        for index, direction, bound in _implied_bounds(state, row, unbounded):
            is_missing = bound_towards(state.variables[index], direction) is None
            if is_missing and tighten(state, index, direction, bound):
                queue.add(rows_of[index], just_read=row)


class _RowQueue:
    """The rows that are still to be read, each at most once. At first that is all of them."""

    def __init__(self, rows: list[Relation]) -> None:
        self._rows = rows
        self._order = deque(range(len(rows)))
        self._queued = set(self._order)

    def __len__(self) -> int:
        return len(self._order)

    def pop(self) -> Relation:
        number = self._order.popleft()
        self._queued.remove(number)
        return self._rows[number]

    def add(self, numbers: list[int], just_read: Relation) -> None:
        """Queue rows again. A long one is left for last, or each link of a chain would read it."""
        for number in numbers:
            if number in self._queued:
                continue
            self._queued.add(number)
            if len(self._rows[number].terms) <= len(just_read.terms):
                self._order.appendleft(number)
            else:
                self._order.append(number)


def bounds_cross(state: Reduction, budget: Budget) -> bool:
    """Say whether the rows push some variable's bounds past each other, so that none is feasible.

    Declared bounds are tightened too, so this works on a copy: they fix the bit layout.
    """
    trial = copy.copy(state)
    trial.variables = list(state.variables)
    kept = state.kept()
    rows = list(inequalities(state.relations))
    for _ in range(_ROUNDS):
        before = list(trial.variables)
        for row in rows:
            budget.spend(_TERM_WORK * len(row.terms))
            for index, direction, bound in _implied_bounds(trial, row, kept):
                tighten(trial, index, direction, bound)
        if any(span(trial.variables[index]) < 0 for index in kept):
            return True
        if trial.variables == before:
            break
    return False


def tighten(state: Reduction, index: int, direction: int, bound: Exact) -> bool:
    """Take a bound if it is tighter and of a workable size, and say whether it was taken."""
    variable = state.variables[index]
    known = bound_towards(variable, direction)
    if known is not None:
        is_tighter = bound < known if direction > 0 else bound > known
        if not is_tighter:
            return False
    if not -MAX_MAGNITUDE <= bound <= MAX_MAGNITUDE:
        return False
    if variable.kind == "continuous" and bound.denominator.bit_length() > _MAX_DENOMINATOR_BITS:
        return False
    tighter = replace(variable, upper=bound) if direction > 0 else replace(variable, lower=bound)
    state.variables[index] = outer_bounds(tighter)
    return True


def inequalities(rows: Sequence[Relation]) -> Iterator[Relation]:
    """Yield rows that may be read as ``terms <= slack``: two for an equality, and none for !=."""
    for row in rows:
        if row.operator != "!=":
            yield row
        if row.operator == "==":
            negated = {monomial: -c for monomial, c in row.terms.items()}
            yield Relation(negated, "<=", slack=row.slack)


def _unbounded_variables(state: Reduction) -> set[int]:
    return {index for index in state.unsearchable() if not is_bounded(state.variables[index])}


def _rows_using(
    indices: set[int], relations: list[Relation]
) -> tuple[list[Relation], dict[int, list[int]]]:
    """Return the inequalities on these variables, and each variable's positions among them."""
    rows: list[Relation] = []
    rows_of = defaultdict(list)
    for row in inequalities(relations):
        used = variables_in(row.terms) & indices
        for index in used:
            rows_of[index].append(len(rows))
        if used:
            rows.append(row)
    return rows, rows_of


def _implied_bounds(
    state: Reduction, row: Relation, wanted: set[int]
) -> Iterator[tuple[int, int, Exact]]:
    """Yield (variable, direction, bound) for each wanted variable that has a linear term."""
    least = {}
    without_least = []
    for monomial, c in row.terms.items():
        low = least_of_term(monomial, c, state.variables)
        if low == -math.inf:
            without_least.append(monomial)
        else:
            least[monomial] = low
        if len(without_least) > 1:
            return
    room = row.slack - sum(least.values())

    # A term with no least value can make up for any other, so then only that term is bounded.
    bounded_terms = without_least if without_least else row.terms
    for monomial in bounded_terms:
        if len(monomial) == 1 and monomial[0] in wanted:
            c = row.terms[monomial]
            largest_term = room + least.get(monomial, 0)
            direction = 1 if c > 0 else -1
            yield monomial[0], direction, tidy(Fraction(largest_term, c))
