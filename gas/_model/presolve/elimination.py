"""Removes a variable that only sits between bounds, such as a makespan.

The objective pushes it to its tightest bound on one side, so the value becomes the worst of
several polynomials. Each bound on that side must then respect each one on the other. This is
Fourier–Motzkin elimination.
"""

from __future__ import annotations

import copy
import itertools
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

from gas._model.modelling.model import Relation, polynomial_range
from gas._model.numbers import Exact, tidy
from gas._model.polynomials.algebra import Terms, add_into
from gas._model.polynomials.objectives import MAX_POLYNOMIALS
from gas._model.presolve.state import Definition, Reduction, variables_in
from gas._model.presolve.substitution import is_integer_valued

# The most rows that one variable may leave behind. Arbitrary.
_MAX_PAIRS = 4096
# Rows multiply from one variable to the next, so a pass may write only this many terms more than
# it removes. Tuned: about a second of work.
_MAX_FILL_IN = 300_000


class _Bound(NamedTuple):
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
    trial.definitions, trial.removed = list(state.definitions), set(state.removed)
    elimination = _Elimination(trial)
    for index in indices:
        elimination.attempt(index)
        if index not in trial.removed:
            return False
    return True


class _Elimination:
    """Keeps the rows indexed by variable, so that each attempt reads only its own."""

    def __init__(self, state: Reduction) -> None:
        self.rows: dict[int, Relation] = {}
        self._state = state
        self._numbers = itertools.count()
        self._rows_of: dict[int, list[int]] = defaultdict(list)
        self._nonlinear_in_objective: set[int] = set()
        self._fill_in = 0
        for row in state.relations:
            self._add(row)
        state.objectives = [dict(terms) for terms in state.objectives]  # To be changed in place.
        for terms in state.objectives:
            self._nonlinear_in_objective |= _nonlinear(terms)

    def attempt(self, index: int) -> None:
        state, key = self._state, (index,)
        if index in self._nonlinear_in_objective:
            return
        pushes_down = {state.sign * terms[key] > 0 for terms in state.objectives if key in terms}
        if len(pushes_down) > 1:
            return
        numbers = [number for number in self._rows_of[index] if number in self.rows]
        rows = [self.rows[number] for number in numbers]
        if any(row.operator != "<=" or key not in row.terms for row in rows):
            return
        if not self._affordable(index, rows):
            return
        if any(index in _nonlinear(row.terms) for row in rows):
            return

        lower, upper = _bounds(state, index, rows)
        down = pushes_down.pop() if pushes_down else bool(lower)
        tight = _undominated(state, [bound.terms for bound in (lower if down else upper)], down)
        if not tight or len(lower) * len(upper) > _MAX_PAIRS:
            return
        if state.variables[index].kind != "continuous" and not all(
            is_integer_valued(state, terms) for terms in tight
        ):
            return
        polynomials = sum(len(tight) if key in terms else 1 for terms in state.objectives)
        if polynomials > MAX_POLYNOMIALS:
            return

        self._replace_in_objectives(index, tight)
        for number in numbers:
            self._fill_in -= len(self.rows.pop(number).terms)
        for low, high in itertools.product(lower, upper):
            terms = add_into(dict(low.terms), high.terms, -1)
            self._add(Relation(terms, "<=", slack=low.slack + high.slack))
            self._fill_in += len(terms)
        state.define(Definition(index, tight, largest=down))

    def _affordable(self, index: int, rows: list[Relation]) -> bool:
        """Say whether the paired rows, less those that they replace, stay within the limit."""
        above = [len(row.terms) for row in rows if row.terms[index,] > 0]
        below = [len(row.terms) for row in rows if row.terms[index,] < 0]
        paired = sum(above) * len(below) + sum(below) * len(above)
        return self._fill_in + paired - sum(above) - sum(below) <= _MAX_FILL_IN

    def _add(self, row: Relation) -> None:
        number = next(self._numbers)
        self.rows[number] = row
        for index in variables_in(row.terms):
            self._rows_of[index].append(number)

    def _replace_in_objectives(self, index: int, bounds: list[Terms]) -> None:
        objectives = []
        for terms in self._state.objectives:
            weight = terms.pop((index,), 0)
            if not weight:
                objectives.append(terms)
                continue
            copies = [terms, *(dict(terms) for _ in bounds[1:])]
            for rest, bound in zip(copies, bounds, strict=True):
                objectives.append(add_into(rest, bound, weight))
                self._nonlinear_in_objective |= _nonlinear(bound)
                self._fill_in += len(bound)
        self._state.objectives = objectives
        self._state.squares = []


def _nonlinear(terms: Terms) -> set[int]:
    return {index for monomial in terms if len(monomial) > 1 for index in monomial}


def _bounds(
    state: Reduction, index: int, rows: list[Relation]
) -> tuple[list[_Bound], list[_Bound]]:
    """Return the polynomials that the variable lies above, and those that it lies below."""
    declared = state.declared[index]
    lower, upper = [], []
    if declared.lower is not None:
        lower.append(_Bound(add_into({}, {(): declared.lower}), declared.lower_slack))
    if declared.upper is not None:
        upper.append(_Bound(add_into({}, {(): declared.upper}), declared.upper_slack))
    for row in rows:
        weight = Fraction(row.terms[index,])
        factor = tidy(-1 / weight)
        terms = {m: tidy(c * factor) for m, c in row.terms.items() if m != (index,)}
        side = upper if weight > 0 else lower
        side.append(_Bound(terms, row.slack / abs(weight)))
    return lower, upper


def _undominated(state: Reduction, bounds: list[Terms], largest: bool) -> list[Terms]:
    """Drop a bound that another's whole range lies beyond, such as "at least 0" beside loads."""
    ranges = [polynomial_range(terms, state.variables) for terms in bounds]
    if not largest:
        ranges = [(-high, -low) for low, high in ranges]
    best = max(range(len(bounds)), key=ranges.__getitem__, default=0)
    return [b for i, b in enumerate(bounds) if i == best or ranges[i][1] > ranges[best][0]]
