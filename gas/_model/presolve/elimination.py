"""Removes a variable that only sits between bounds, such as a makespan.

The objective pushes it to its tightest bound on one side, so the value becomes the worst of
several polynomials. Each bound on that side must then respect each one on the other. This is
Fourier–Motzkin elimination. To minimise t under t >= a, t >= b and t <= c is to minimise max(a, b)
under a <= c and b <= c.
"""

from __future__ import annotations

import copy
import itertools
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

from gas._model.modelling.model import Relation, polynomial_range
from gas._model.numbers import Exact, tidy
from gas._model.polynomials.algebra import Terms, add_into, variables_in
from gas._model.polynomials.objectives import MAX_POLYNOMIALS
from gas._model.presolve.reduction import Definition, Reduction
from gas._model.presolve.substitution import is_integer_valued

# The most rows that one variable may leave behind. Arbitrary.
_MAX_PAIRS = 4096
# Rows multiply from one variable to the next, so a pass may write only this many terms more than
# it removes. Tuned: about a second of work.
_MAX_FILL_IN = 300_000


class _Bound(NamedTuple):
    """A polynomial that a variable may pass by at most ``slack``."""

    terms: Terms
    slack: Exact


def eliminate(state: Reduction, indices: list[int]) -> None:
    """Remove those of the variables that can be removed, in the order given."""
    if not indices:
        return
    elimination = _Elimination(state)
    for index in indices:
        elimination.attempt(index)
    state.relations = list(elimination.rows.values())


def can_eliminate_all(state: Reduction, indices: list[int]) -> bool:
    """Say whether `eliminate` would remove every one of the variables, by trying it on a copy."""
    if not indices:
        return True
    trial = copy.copy(state)
    trial.definitions = list(state.definitions)
    trial.removed = set(state.removed)
    elimination = _Elimination(trial)
    for index in indices:
        elimination.attempt(index)
        if index not in trial.removed:
            return False
    return True


class _Elimination:
    """One pass. It keeps the rows indexed by variable, so that each attempt reads only its own."""

    def __init__(self, state: Reduction) -> None:
        self.rows: dict[int, Relation] = {}
        self._state = state
        self._numbers = itertools.count()
        self._rows_of: dict[int, list[int]] = defaultdict(list)
        self._nonlinear_in_objective: set[int] = set()
        self._fill_in = 0
        for row in state.relations:
            self._add_row(row)
        state.objectives = [dict(terms) for terms in state.objectives]  # To be changed in place.
        for terms in state.objectives:
            self._nonlinear_in_objective |= _nonlinear_variables(terms)

    def attempt(self, index: int) -> None:
        """Remove one variable if that is valid and affordable, and otherwise change nothing."""
        state = self._state
        if index in self._nonlinear_in_objective:
            return
        costs = [state.sign * terms[index,] for terms in state.objectives if (index,) in terms]
        pushed_down = any(cost > 0 for cost in costs)
        pushed_up = any(cost <= 0 for cost in costs)
        if pushed_down and pushed_up:
            return

        numbers = [number for number in self._rows_of[index] if number in self.rows]
        rows = [self.rows[number] for number in numbers]
        if not self._can_pair(index, rows):
            return
        lower, upper = _bounds(state, index, rows)
        if len(lower) * len(upper) > _MAX_PAIRS:
            return

        # A variable that costs nothing may rest on either side, so it takes one that has a bound.
        rests_on_lower = pushed_down if costs else bool(lower)
        binding = _undominated(state, lower if rests_on_lower else upper, largest=rests_on_lower)
        if not self._can_rest_on(index, binding):
            return

        self._replace_in_objectives(index, binding)
        self._replace_rows(numbers, lower, upper)
        state.define(Definition(index, binding, largest=rests_on_lower))

    def _can_pair(self, index: int, rows: list[Relation]) -> bool:
        """Say whether every row is just a bound on the variable, and their pairs are affordable."""
        if any(row.operator != "<=" or (index,) not in row.terms for row in rows):
            return False
        if self._fill_in + _fill_in_of_pairs(index, rows) > _MAX_FILL_IN:
            return False
        return not any(index in _nonlinear_variables(row.terms) for row in rows)

    def _can_rest_on(self, index: int, binding: list[Terms]) -> bool:
        """Say whether the variable can equal each of these bounds, in the objectives too."""
        state = self._state
        if not binding:
            return False
        is_integer = state.variables[index].kind != "continuous"
        if is_integer and not all(is_integer_valued(state, terms) for terms in binding):
            return False
        polynomials = sum(len(binding) if (index,) in terms else 1 for terms in state.objectives)
        return polynomials <= MAX_POLYNOMIALS

    def _add_row(self, row: Relation) -> None:
        number = next(self._numbers)
        self.rows[number] = row
        for index in variables_in(row.terms):
            self._rows_of[index].append(number)

    def _replace_rows(self, numbers: list[int], lower: list[_Bound], upper: list[_Bound]) -> None:
        """Replace a variable's rows by "lower <= upper" for every pair of its bounds."""
        for number in numbers:
            removed = self.rows.pop(number)
            self._fill_in -= len(removed.terms)
        for low, high in itertools.product(lower, upper):
            difference = add_into(dict(low.terms), high.terms, -1)
            self._add_row(Relation(difference, "<=", slack=low.slack + high.slack))
            self._fill_in += len(difference)

    def _replace_in_objectives(self, index: int, bounds: list[Terms]) -> None:
        """Replace each objective that uses the variable by one objective for each bound."""
        objectives = []
        for terms in self._state.objectives:
            weight = terms.pop((index,), 0)
            if not weight:
                objectives.append(terms)
                continue
            # The original serves as the first copy, so a single bound copies nothing.
            copies = [terms] + [dict(terms) for _ in bounds[1:]]
            for rest, bound in zip(copies, bounds, strict=True):
                objectives.append(add_into(rest, bound, weight))
                self._nonlinear_in_objective |= _nonlinear_variables(bound)
                self._fill_in += len(bound)
        self._state.objectives = objectives
        self._state.squares = []


def _nonlinear_variables(terms: Terms) -> set[int]:
    return {index for monomial in terms if len(monomial) > 1 for index in monomial}


def _fill_in_of_pairs(index: int, rows: list[Relation]) -> int:
    """Estimate the terms of the paired rows, less those of the rows that they replace."""
    upper_sizes = [len(row.terms) for row in rows if row.terms[index,] > 0]
    lower_sizes = [len(row.terms) for row in rows if row.terms[index,] < 0]
    paired = sum(upper_sizes) * len(lower_sizes) + sum(lower_sizes) * len(upper_sizes)
    return paired - sum(upper_sizes) - sum(lower_sizes)


def _bounds(
    state: Reduction, index: int, rows: list[Relation]
) -> tuple[list[_Bound], list[_Bound]]:
    """Return the polynomials that the variable lies above, and those that it lies below."""
    declared = state.declared[index]
    lower = []
    upper = []
    # Unlike `constant`, `add_into` refuses a number that is beyond the limits.
    if declared.lower is not None:
        lower.append(_Bound(add_into({}, {(): declared.lower}), declared.lower_slack))
    if declared.upper is not None:
        upper.append(_Bound(add_into({}, {(): declared.upper}), declared.upper_slack))
    for row in rows:
        weight = Fraction(row.terms[index,])
        factor = tidy(-1 / weight)
        solved = {m: tidy(c * factor) for m, c in row.terms.items() if m != (index,)}
        side = upper if weight > 0 else lower
        side.append(_Bound(solved, row.slack / abs(weight)))
    return lower, upper


def _undominated(state: Reduction, bounds: list[_Bound], largest: bool) -> list[Terms]:
    """Return the bounds that can be the largest, or else the least.

    One is dropped if another's entire range lies beyond it, as "at least 0" is beside some loads.
    """
    if not bounds:
        return []
    ranges = [polynomial_range(bound.terms, state.variables) for bound in bounds]
    if not largest:
        ranges = [(-high, -low) for low, high in ranges]
    best = ranges.index(max(ranges))
    always_reached, _ = ranges[best]
    return [
        bounds[place].terms
        for place, (_, high) in enumerate(ranges)
        if place == best or high > always_reached
    ]
