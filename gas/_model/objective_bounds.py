"""Bounds on integers that only the objective limits.

No optimum is worse than some feasible point, and that inequality bounds them. The point is the
one nearest to the variables' own bounds: it is chosen without a look at the objective.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial

from gas._model.algebra import Terms, add_into, evaluate
from gas._model.model import Relation, term_range
from gas._model.propagation import infer_bounds, tighten
from gas._model.reduction import Reduction

_MAX_NODES = 20_000
_MARGIN = 1e-6
_MAX_SPREAD = 10**6
_INFEASIBLE = 2


def bound_by_objective(state: Reduction) -> None:
    point = _feasible_point(state)
    if point is None:
        return
    costs = [add_into({}, terms, state.sign) for terms in state.objectives]
    worst = max(evaluate(terms, point) for terms in costs)
    implied = [Relation(add_into(terms, {(): -worst}), "<=") for terms in costs]
    infer_bounds(state, implied)
    for row in implied:
        _by_powers(state, row.terms)
    for index in state.unsearchable():
        for direction in (1, -1):
            found = _linear_program(state, implied, {index: -direction}, whole=False)
            if found.success:
                limit = found.x[index] + direction * _MARGIN * (1 + abs(found.x[index]))
                tighten(state, index, math.trunc(limit), direction > 0)
    infer_bounds(state, implied)


def _linear_rows(relations: list[Relation]) -> Iterator[tuple[Relation, float]]:
    """Yield the rows that HiGHS can be trusted with, each with its largest coefficient."""
    for row in relations:
        sizes = [abs(float(c)) for monomial, c in row.terms.items() if monomial]
        linear = row.operator != "!=" and max(map(len, row.terms), default=0) == 1
        if linear and max(sizes) <= _MAX_SPREAD * min(sizes):
            yield row, max(sizes)


def _linear_program(
    state: Reduction, more: list[Relation], cost: dict[int, int], whole: bool
) -> Any:
    """Minimise over a relaxation, with SciPy's HiGHS: the linear rows, and spins in −1..1."""
    from scipy import optimize, sparse

    rows = list(_linear_rows([*state.relations, *more]))
    matrix = sparse.dok_array((len(rows), len(state.variables)))
    lower, upper = np.empty((2, len(rows)))
    for number, (row, scale) in enumerate(rows):
        for monomial in row.terms.keys() - {()}:
            matrix[number, monomial[0]] = float(row.terms[monomial]) / scale
        centre, room = -row.terms.get((), 0), row.slack
        if whole and row.operator == "<":  # Integers miss the bound by a whole step, or nearly.
            step = Fraction(1, math.lcm(*(c.denominator for c in row.terms.values())))
            room = -max(step, row.slack)
        upper[number] = float(centre + room) / scale
        lower[number] = float(centre - room) / scale if row.operator == "==" else -np.inf
    ends = np.array([term_range((i,), 1, state.variables) for i in range(matrix.shape[1])], float)
    ends[list(state.removed)] = 0
    return optimize.milp(
        [cost.get(i, 0) for i in range(len(ends))],
        constraints=(matrix.tocsr(), lower, upper) if rows else (),
        integrality=whole,
        bounds=tuple(ends.T),
        # Its presolve can crash the process on unbounded integers.
        options={"node_limit": _MAX_NODES, "presolve": False},
    )


def _feasible_point(state: Reduction) -> list[int] | None:
    lacking = state.unsearchable()
    inwards = {
        i: (state.variables[i].lower is not None) - (state.variables[i].upper is not None)
        for i in lacking
    }
    found = _linear_program(state, [], inwards, whole=True)
    plain = all(
        not row.slack
        and all(c.denominator <= _MAX_SPREAD >= c >= -_MAX_SPREAD for c in row.terms.values())
        for row in state.relations
    )
    false = any(not row.terms.keys() - {()} and not row.holds([]) for row in state.relations)
    if false or (found.status == _INFEASIBLE and plain):  # Of rougher rows, its word is no proof.
        state.relations.append(Relation({(): 1}, "<="))
        for index in lacking:
            state.fix_anywhere(index)
    if false or found.x is None:
        return None
    near = [round(value) for value in found.x]
    near = [v or int(state.variables[i].kind == "spin") for i, v in enumerate(near)]
    # HiGHS saw only the linear rows. Others are often met farther from the bounds.
    for step in (0, *(2**power for power in range(20))):
        point = [v + step * (inwards[i] or 1) if i in inwards else v for i, v in enumerate(near)]
        if all(row.holds(point) for row in state.relations):
            return point
    return None


def _by_powers(state: Reduction, terms: Terms) -> None:
    """Bound each variable by its own powers in ``terms <= 0``, as in (n − 3)² + m²."""
    lacking = set(state.unsearchable())
    floors: dict[tuple[int, int], Polynomial] = defaultdict(lambda: Polynomial([0.0]))
    rest = 0.0
    for monomial, c in terms.items():
        owners = lacking.intersection(monomial)
        if len(owners) != 1:
            rest += term_range(monomial, c, state.variables)[0]
            continue
        (index,) = owners
        power, others = monomial.count(index), tuple(i for i in monomial if i != index)
        for side in (1, -1):
            least = term_range(others, side**power * c, state.variables)[0]
            floors[index, side] += float(least) * Polynomial.basis(power)
    # A floor lies below the variable's terms, as a function of its distance from 0 on that side.
    least_of: dict[int, float] = defaultdict(float)
    for (index, side), floor in floors.items():
        reach = term_range((index,), side, state.variables)[1]
        least_of[index] = min(least_of[index], _least(floor.trim(), float(max(reach, 0))))
    for (index, side), floor in floors.items():
        others_least = rest + sum(value for i, value in least_of.items() if i != index)
        if floor.trim().coef[-1] > 0 and others_least > -math.inf:
            last = max(0, *(floor.trim() + others_least).roots().real)
            tighten(state, index, side * math.floor(last * (1 + _MARGIN) + 0.01), side > 0)


def _least(floor: Polynomial, reach: float) -> float:
    if reach == math.inf and floor.coef[-1] < 0:
        return -math.inf
    turns = np.clip(floor.deriv().roots().real, 0, reach)
    return float(floor(np.array([0, *turns, reach if reach < math.inf else 0])).min())
