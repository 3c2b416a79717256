"""Missing bounds, from one row at a time."""

from __future__ import annotations

import copy
import math
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from _gas_base.validation import MAX_MAGNITUDE
from gas._model.modelling.model import Relation, term_range
from gas._model.numbers import Exact, tidy
from gas._model.presolve.programs.simplex import Budget
from gas._model.presolve.state import Reduction, outer_bounds, span, variables_in

# Bounds may creep for ever, as under x < y < x. Arbitrary, but bit layouts depend on it.
_ROUNDS = 20
# A bound that is squared in each round doubles its digits. Arbitrary: past those of any float.
_MAX_DENOMINATOR_BITS = 2048
# Measured: what it costs to draw a bound from one term, in units of `Budget`.
_TERM_WORK = 30


def infer_bounds(state: Reduction, implied: Sequence[Relation] = ()) -> None:
    """Fill in missing bounds from the constraints, and from rows that every optimum meets."""
    lacking = _lacking(state)
    if not lacking:
        return
    rows, rows_of = _rows_using(lacking, [*state.relations, *implied])
    stale = [True] * len(rows)
    for _ in range(_ROUNDS):
        for number, row in enumerate(rows):
            if not stale[number]:
                continue
            stale[number] = False
            state.ring.spend(len(row.terms) // 4)
            for index, limit, upper in _implied_bounds(state, row, lacking):
                if tighten(state, index, limit, upper):
                    for other in rows_of[index]:
                        stale[other] = True
        lacking = _lacking(state)
        if not lacking or not any(stale):
            return


def follow_chains(state: Reduction, implied: Sequence[Relation], budget: Budget) -> None:
    """Pass bounds along chains of rows of any length. Each bound is set once, so this ends.

    Raises:
        OutOfWork: The bounds that were found until then are kept.
    """
    lacking = _lacking(state)
    rows, rows_of = _rows_using(lacking, [*state.relations, *implied])
    queue = deque(range(len(rows)))
    queued = set(queue)
    while queue:
        number = queue.popleft()
        queued.remove(number)
        budget.spend(len(rows[number].terms))
        for index, limit, upper in _implied_bounds(state, rows[number], lacking):
            variable = state.variables[index]
            known = variable.upper if upper else variable.lower
            if known is None and tighten(state, index, limit, upper):
                # A long row is left for last, or each link of the chain would read it again.
                for other in rows_of[index]:
                    if other in queued:
                        continue
                    queued.add(other)
                    if len(rows[other].terms) <= len(rows[number].terms):
                        queue.appendleft(other)
                    else:
                        queue.append(other)


def bounds_cross(state: Reduction, budget: Budget) -> bool:
    """Say whether the rows push some variable's bounds past each other, so that none is feasible.

    Declared bounds are tightened too, so this works on a copy: they fix the bit layout.
    """
    trial = copy.copy(state)
    trial.variables = list(state.variables)
    kept = set(range(len(state.variables))) - state.removed
    rows = list(inequalities(state.relations))
    for _ in range(_ROUNDS):
        before = list(trial.variables)
        for row in rows:
            budget.spend(_TERM_WORK * len(row.terms))
            for index, limit, upper in _implied_bounds(trial, row, kept):
                tighten(trial, index, limit, upper)
        if any(span(trial.variables[index]) < 0 for index in kept):
            return True
        if trial.variables == before:
            break
    return False


def tighten(state: Reduction, index: int, limit: Exact, upper: bool) -> bool:
    """Take a bound if it is tighter and of a workable size, and say whether anything changed."""
    before = state.variables[index]
    known = before.upper if upper else before.lower
    if known is not None and (limit >= known if upper else limit <= known):
        return False
    if not -MAX_MAGNITUDE <= limit <= MAX_MAGNITUDE:
        return False
    if before.kind == "continuous" and limit.denominator.bit_length() > _MAX_DENOMINATOR_BITS:
        return False
    after = replace(before, upper=limit) if upper else replace(before, lower=limit)
    state.variables[index] = outer_bounds(after)
    return True


def inequalities(rows: Sequence[Relation]) -> Iterator[Relation]:
    """Yield rows of the form ``terms <= slack`` that follow from these."""
    for row in rows:
        if row.operator != "!=":
            yield row
        if row.operator == "==":
            yield Relation({m: -c for m, c in row.terms.items()}, "<=", slack=row.slack)


def _lacking(state: Reduction) -> set[int]:
    return {i for i in state.unsearchable() if span(state.variables[i]) == math.inf}


def _rows_using(
    lacking: set[int], relations: list[Relation]
) -> tuple[list[Relation], dict[int, list[int]]]:
    """Return the inequalities on these variables, and each variable's positions among them."""
    rows: list[Relation] = []
    rows_of = defaultdict(list)
    for row in inequalities(relations):
        used = variables_in(row.terms) & lacking
        for index in used:
            rows_of[index].append(len(rows))
        if used:
            rows.append(row)
    return rows, rows_of


def _implied_bounds(
    state: Reduction, row: Relation, lacking: set[int]
) -> Iterator[tuple[int, Exact, bool]]:
    """Yield (variable, bound, whether upper), with all the row's other terms at their least."""
    least = {}
    unbounded = []
    for monomial, c in row.terms.items():
        low = term_range(monomial, c, state.variables)[0]
        if low == -math.inf:
            unbounded.append(monomial)
        else:
            least[monomial] = low
        if len(unbounded) > 1:
            return
    room = row.slack - sum(least.values())
    # Beside a term with no least value, no other is bounded.
    for monomial in unbounded or row.terms:
        if len(monomial) == 1 and monomial[0] in lacking:
            c = row.terms[monomial]
            yield monomial[0], tidy(Fraction(room + least.get(monomial, 0), c)), c > 0
