"""An exact search for an integer point, which ends without one only if there is none.

Branching on unbounded integers may never end: under 2x − 2y = 1, every branch has a real point. So
each row is first rounded to the integer values that it can take, and the variables are changed so
that an equality such as that one bounds a single new variable, here x − y.

With n variables in the model, the simplex has the n new ones first. After them come its forms,
which are written in the new variables: the model's own n, then the rows, and last the cost.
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
from gas._model.polynomials.algebra import variables_in
from gas._model.presolve.budget import Budget, BudgetExhausted
from gas._model.presolve.programs.linear_forms import LinearForm, is_linear, linear_row
from gas._model.presolve.programs.simplex import Simplex
from gas._model.presolve.reduction import Reduction, span

Interval = tuple[Exact | None, Exact | None]
"""A lower and an upper bound. None is no bound."""
_FormKey = tuple[tuple[int, int], ...]
"""A linear form's sorted items, which can be hashed."""

_UNBOUNDED: Interval = (None, None)

# What a node costs beside its pivots, for each variable and term, in units of `Budget`.
# Tuned: by timing.
_NODE_WORK = 16
# Any node costs as much as this many more terms. Arbitrary.
_NODE_OVERHEAD = 16
# The share of a `Budget` for finding implied bounds. Arbitrary: a tenth of a second or so.
_SHARE_FOR_IMPLIED_BOUNDS = 0.1


class _Node(NamedTuple):
    """Nodes are taken by least cost, among equals by greatest depth, and then by age."""

    cost: Exact
    minus_depth: int
    number: int
    branches: dict[int, Interval]
    """The simplex's variables that this node narrows."""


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
        BudgetExhausted: The search was given up.
    """
    count = len(state.variables)
    forms, intervals = _forms_and_intervals(state, cost)
    implied_intervals = _with_implied_bounds(count, forms, intervals)
    branching_order = _change_variables(state, forms, implied_intervals, budget)

    simplex = Simplex([0] * count, forms, budget)
    root_intervals = [_UNBOUNDED] * count + intervals
    for index, interval in enumerate(root_intervals):
        simplex.set_bounds(index, *interval)
    cost_index = len(simplex.values) - 1

    model_size = count + sum(len(row.terms) for row in state.relations)
    numbers = itertools.count()
    nodes = [_Node(cost=0, minus_depth=0, number=next(numbers), branches={})]
    applied: dict[int, Interval] = {}
    while nodes:
        node = heapq.heappop(nodes)
        budget.spend(_NODE_WORK * (model_size + len(applied) + _NODE_OVERHEAD))
        # Undo the last node's branches, and apply this one's.
        for index in applied | node.branches:
            lower, upper = node.branches.get(index, root_intervals[index])
            simplex.set_bounds(index, lower, upper)
        applied = node.branches
        if not simplex.make_feasible():
            continue

        least_cost = simplex.extreme(cost_index, -1)
        if least_cost is None:
            least_cost = 0
        point = [round(value) for value in simplex.values[count : 2 * count]]
        yield point

        for index, interval in _branches(state, simplex, branching_order, point):
            branches = node.branches | {index: interval}
            heapq.heappush(nodes, _Node(least_cost, node.minus_depth - 1, next(numbers), branches))


def _forms_and_intervals(
    state: Reduction, cost: Mapping[int, int]
) -> tuple[list[LinearForm], list[Interval]]:
    """Return the forms of the variables, the rows and the cost. All but the cost have intervals."""
    forms: list[LinearForm] = []
    intervals: list[Interval] = []
    for index, variable in enumerate(state.variables):
        forms.append({index: 1})
        intervals.append((0, 0) if index in state.removed else (variable.lower, variable.upper))
    for key, interval in _integer_rows(state).items():
        forms.append(dict(key))
        intervals.append(interval)
    forms.append({index: c for index, c in cost.items() if c})
    return forms, intervals


def _branches(
    state: Reduction, simplex: Simplex, order: list[int], point: list[int]
) -> list[tuple[int, Interval]]:
    """Split a node so that its optimum is cut off, but no feasible point."""
    for index in order:
        value = simplex.values[index]
        if value.denominator != 1:
            below = (simplex.lower[index], math.floor(value))
            above = (math.ceil(value), simplex.upper[index])
            return [(index, below), (index, above)]

    # The point is an integer one, so what it breaks is a row that the linear program does not
    # hold. Split the narrowest of that row's variables that is not yet fixed, in three.
    at_fault = _variables_at_fault(state, point)
    for variable in sorted(at_fault, key=lambda index: (span(state.variables[index]), index)):
        index = len(state.variables) + variable
        lower = simplex.lower[index]
        upper = simplex.upper[index]
        is_fixed = lower is not None and lower == upper
        if not is_fixed:
            value = point[variable]
            parts = [(value, value), (lower, value - 1), (value + 1, upper)]
            return [(index, part) for part in parts]
    return []


def _variables_at_fault(state: Reduction, point: list[int]) -> set[int]:
    """Return a spin that is zero, or else the variables of the first row that is broken."""
    for index, variable in enumerate(state.variables):
        if variable.kind == "spin" and index not in state.removed and point[index] == 0:
            return {index}
    for row in state.relations:
        if not surely_holds(row, point):
            return variables_in(row.terms)
    return set()


def _integer_rows(state: Reduction) -> dict[_FormKey, Interval]:
    """Return the integer values that each linear form may take. Parallel rows are merged."""
    rows: dict[_FormKey, Interval] = {}
    for row in filter(is_linear, state.relations):
        form, interval = _rounded_row(row)
        key = tuple(sorted(form.items()))
        rows[key] = _intersection(interval, rows.get(key, _UNBOUNDED))
    return rows


def _rounded_row(row: Relation) -> tuple[LinearForm, Interval]:
    """Return a row's form, with its first coefficient positive, and its integer bounds."""
    if row.operator == "<":
        form, low, high = linear_row(row, -row.slack)  # A strict row must clear its slack.
        upper = math.ceil(high) - 1
    else:
        form, low, high = linear_row(row, row.slack)
        upper = math.floor(high)
    lower = None if low is None else math.ceil(low)

    if form[min(form)] > 0:
        return form, (lower, upper)
    negated = {index: -c for index, c in form.items()}
    return negated, (-upper, None if lower is None else -lower)


def _intersection(first: Interval, second: Interval) -> Interval:
    lowers = [lower for lower, _ in (first, second) if lower is not None]
    uppers = [upper for _, upper in (first, second) if upper is not None]
    return max(lowers, default=None), min(uppers, default=None)


def _with_implied_bounds(
    count: int, forms: list[LinearForm], intervals: list[Interval]
) -> list[Interval]:
    """Give each form with one bound the other, if the other forms imply it and the budget lasts.

    Several inequalities can hold a form in a strip that has no integer point, as an equality can.
    """
    implied = list(intervals)
    with suppress(BudgetExhausted):
        simplex = Simplex([0] * count, forms, Budget(_SHARE_FOR_IMPLIED_BOUNDS))
        for number, interval in enumerate(intervals):
            simplex.set_bounds(count + number, *interval)
        if not simplex.make_feasible():
            return implied
        for number, (lower, upper) in enumerate(intervals):
            if lower is None and upper is not None:
                implied[number] = (simplex.extreme(count + number, -1), upper)
            elif upper is None and lower is not None:
                implied[number] = (lower, simplex.extreme(count + number, 1))
    return implied


def _change_variables(
    state: Reduction, forms: list[LinearForm], intervals: list[Interval], budget: Budget
) -> list[int]:
    """Rewrite the forms in place, so that each with two bounds bounds one more variable.

    The narrowest forms go first. Returns the order to branch in, which has the bounded variables
    first, since branching on those must end.
    """
    unbounded = set(state.unsearchable())
    order = [index for index in range(len(state.variables)) if index not in unbounded]
    widths = {
        number: upper - lower
        for number, (lower, upper) in enumerate(intervals)
        if lower is not None and upper is not None
    }
    for number in sorted(widths, key=widths.__getitem__):
        newly_bounded = _leave_one_unbounded(forms[number], forms, unbounded, budget)
        if newly_bounded is not None:
            unbounded.remove(newly_bounded)
            order.append(newly_bounded)
    return order + sorted(unbounded)


def _leave_one_unbounded(
    form: LinearForm, forms: list[LinearForm], unbounded: set[int], budget: Budget
) -> int | None:
    """Change variables until one of the forms has a single unbounded variable, and return that.

    This is Euclid's algorithm on its coefficients, as for a Hermite normal form, so integer points
    map to integer points both ways. Returns None if the form has no unbounded variable.
    """
    while True:
        present = sorted(form.keys() & unbounded)
        if not present:
            return None
        if len(present) == 1:
            return present[0]
        pivot = min(present, key=lambda index: abs(form[index]))
        quotients = {index: form[index] // form[pivot] for index in present if index != pivot}
        _subtract_column(forms, pivot, quotients, budget)


def _subtract_column(
    forms: list[LinearForm], pivot: int, multiples: dict[int, int], budget: Budget
) -> None:
    """In every form, take multiples of the pivot's coefficient from other variables' ones."""
    budget.spend(len(forms))
    for form in forms:
        if pivot not in form:
            continue
        budget.spend(2 * len(multiples), form[pivot].bit_length())
        for index, multiple in multiples.items():
            form[index] = form.get(index, 0) - multiple * form[pivot]
            if not form[index]:
                del form[index]
