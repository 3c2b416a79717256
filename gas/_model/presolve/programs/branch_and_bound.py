"""An exact search for a whole point, which ends without one only if there is none.

Branching on unbounded integers may never end: under 2x − 2y = 1, every branch has a real point. So
each row is first rounded to the whole values that it can take, and the variables are changed so
that an equality such as that one bounds a single new variable, here x − y.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from gas._model.modelling.model import Relation
from gas._model.numbers import Exact
from gas._model.presolve.programs.linear_forms import is_linear, linear_row
from gas._model.presolve.programs.simplex import Budget, BudgetExhausted, LinearForm, Simplex
from gas._model.presolve.state import Reduction, span, variables_in

Interval = tuple[Exact | None, Exact | None]

# Measured: what a node costs beside its pivots, for each variable and term, in units of `Budget`.
_NODE_WORK = 16
# The share of a `Budget` for finding implied bounds. Arbitrary: a tenth of a second or so.
_SHARE_FOR_ENDS = 0.1


class _Node(NamedTuple):
    """Nodes are taken by least cost, and among equals by greatest depth."""

    cost: Exact
    minus_depth: int
    number: int
    branches: dict[int, Interval]


def surely_holds(row: Relation, point: list[int]) -> bool:
    """Say whether a row holds however it is rounded later, which may take half of its slack."""
    if row.slack and row.operator in ("<=", "=="):
        row = Relation(row.terms, row.operator, slack=Fraction(row.slack, 2))
    return row.holds(point)


def rounded_relaxations(
    state: Reduction, cost: Mapping[int, int], budget: Budget
) -> Iterator[list[int]]:
    """Yield the rounded optimum of each node's linear program, from the cheapest on.

    If the model has a feasible point, the points do not run out before one has been yielded.

    Raises:
        OutOfWork: The search was given up.
    """
    count = len(state.variables)
    rows = _integer_rows(state)
    # The simplex's variables are: the new ones, the model's own, the rows, and the cost.
    forms = [{index: 1} for index in range(count)] + [dict(form) for form in rows]
    forms.append({index: c for index, c in cost.items() if c})
    intervals: list[Interval] = [(None, None)] * count
    for index, variable in enumerate(state.variables):
        intervals.append((0, 0) if index in state.removed else (variable.lower, variable.upper))
    intervals += rows.values()
    closed = _with_implied_ends(count, forms, intervals[count:])
    order = _change_variables(state, forms, closed, budget)
    simplex = Simplex([0] * count, forms, budget)
    for index, interval in enumerate(intervals):
        simplex.set_bounds(index, *interval)

    size = count + sum(len(row.terms) for row in state.relations)
    numbers = itertools.count()
    nodes = [_Node(0, 0, next(numbers), {})]
    applied: dict[int, Interval] = {}
    while nodes:
        node = heapq.heappop(nodes)
        budget.spend(_NODE_WORK * (size + len(applied) + _NODE_WORK))
        for index in applied | node.branches:
            simplex.set_bounds(index, *node.branches.get(index, intervals[index]))
        applied = node.branches
        if not simplex.make_feasible():
            continue
        least = simplex.extreme(len(simplex.values) - 1, -1) or 0
        point = [round(value) for value in simplex.values[count : 2 * count]]
        yield point
        for index, interval in _branches(state, simplex, order, point):
            branches = node.branches | {index: interval}
            heapq.heappush(nodes, _Node(least, node.minus_depth - 1, next(numbers), branches))


def _branches(
    state: Reduction, simplex: Simplex, order: list[int], point: list[int]
) -> list[tuple[int, Interval]]:
    """Split a node so that its optimum is cut off, but no feasible point."""
    for index in order:
        value = simplex.values[index]
        if value.denominator != 1:
            below = simplex.lower[index], math.floor(value)
            above = math.ceil(value), simplex.upper[index]
            return [(index, below), (index, above)]

    # The point is whole, so what it breaks is a row that the linear program does not hold.
    culprits = _variables_at_fault(state, point)
    for culprit in sorted(culprits, key=lambda index: (span(state.variables[index]), index)):
        index, value = len(point) + culprit, point[culprit]
        lower, upper = simplex.lower[index], simplex.upper[index]
        if lower is None or lower != upper:
            parts = [(value, value), (lower, value - 1), (value + 1, upper)]
            return [(index, part) for part in parts]
    return []


def _variables_at_fault(state: Reduction, point: list[int]) -> set[int]:
    for index, variable in enumerate(state.variables):
        if variable.kind == "spin" and index not in state.removed and point[index] == 0:
            return {index}
    for row in state.relations:
        if not surely_holds(row, point):
            return variables_in(row.terms)
    return set()


def _integer_rows(state: Reduction) -> dict[tuple[tuple[int, int], ...], Interval]:
    """Return the whole values that each linear form may take. Parallel rows are merged."""
    rows: dict[tuple[tuple[int, int], ...], Interval] = {}
    for row in filter(is_linear, state.relations):
        strict = row.operator == "<"
        form, low, high = linear_row(row, -row.slack if strict else row.slack)
        lower = None if low is None else math.ceil(low)
        upper: int | None = math.ceil(high) - 1 if strict else math.floor(high)
        if form[min(form)] < 0:
            form = {index: -c for index, c in form.items()}
            lower, upper = _negated(upper), _negated(lower)
        key = tuple(sorted(form.items()))
        known_lower, known_upper = rows.get(key, (None, None))
        rows[key] = (
            max((bound for bound in (lower, known_lower) if bound is not None), default=None),
            min((bound for bound in (upper, known_upper) if bound is not None), default=None),
        )
    return rows


def _negated(bound: int | None) -> int | None:
    return None if bound is None else -bound


def _with_implied_ends(
    count: int, forms: list[LinearForm], intervals: list[Interval]
) -> list[Interval]:
    """Add the missing ends that the other forms imply, while the work lasts.

    Several inequalities can hold a form within a strip that has no whole point, as an equality can.
    """
    closed = list(intervals)
    with suppress(BudgetExhausted):
        simplex = Simplex([0] * count, forms, Budget(_SHARE_FOR_ENDS))
        for number, interval in enumerate(intervals):
            simplex.set_bounds(count + number, *interval)
        if not simplex.make_feasible():
            return closed
        for number, (lower, upper) in enumerate(intervals):
            if lower is None and upper is not None:
                closed[number] = simplex.extreme(count + number, -1), upper
            elif upper is None and lower is not None:
                closed[number] = lower, simplex.extreme(count + number, 1)
    return closed


def _change_variables(
    state: Reduction, forms: list[LinearForm], intervals: list[Interval], budget: Budget
) -> list[int]:
    """Rewrite the forms in place, so that each with two bounds bounds one more variable.

    The steps are those of Euclid's algorithm, as for a Hermite normal form, so whole points map to
    whole points both ways. Returns the order to branch in: the variables that are bounded first.
    """
    unbounded = set(state.unsearchable())
    order = [index for index in range(len(state.variables)) if index not in unbounded]
    widths = {
        number: upper - lower
        for number, (lower, upper) in enumerate(intervals)
        if lower is not None and upper is not None
    }
    for number in sorted(widths, key=widths.__getitem__):
        form = forms[number]
        while present := sorted(form.keys() & unbounded):
            pivot = min(present, key=lambda index: abs(form[index]))
            if len(present) == 1:
                unbounded.remove(pivot)
                order.append(pivot)
                break
            quotients = {index: form[index] // form[pivot] for index in present if index != pivot}
            _subtract_column(forms, pivot, quotients, budget)
    return order + sorted(unbounded)


def _subtract_column(
    forms: list[LinearForm], pivot: int, multiples: dict[int, int], budget: Budget
) -> None:
    budget.spend(len(forms))
    for form in forms:
        if pivot not in form:
            continue
        budget.spend(2 * len(multiples), form[pivot].bit_length())
        for index, multiple in multiples.items():
            form[index] = form.get(index, 0) - multiple * form[pivot]
            if not form[index]:
                del form[index]
