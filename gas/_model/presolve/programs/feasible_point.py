"""A feasible point of a model in integers, or an exact proof that it has none.

The point is sought near the variables' own bounds, without a look at the objective, so that finding
it does none of the search's work.
"""

from __future__ import annotations

from collections.abc import Mapping

from gas._model.polynomials.algebra import variables_in
from gas._model.presolve.bounds.propagation import bounds_cross
from gas._model.presolve.budget import Budget
from gas._model.presolve.programs.branch_and_bound import rounded_relaxations, surely_holds
from gas._model.presolve.programs.highs import propose_point
from gas._model.presolve.reduction import Reduction

# A point that breaks a row is moved away from the bounds by each of these distances in turn.
# Arbitrary: any would be valid, but bit layouts depend on them.
_DISTANCES = [0] + [2**power for power in range(20)]
# A moved point gives wider bounds, so the exact search moves only one in this many. Arbitrary.
_NODES_PER_MOVE = 50


def proposed_point(state: Reduction) -> list[int] | None:
    """Return the point that HiGHS proposes, if it passes an exact check. None proves nothing."""
    inwards = inward_directions(state)
    proposed = propose_point(state, inwards)
    if proposed is None:
        return None
    return _moved_until_feasible(state, proposed, inwards, _DISTANCES)


def searched_point(state: Reduction) -> list[int] | None:
    """Return a point from an exact search, or None if there is provably none.

    Raises:
        BudgetExhausted: Neither a point nor a proof was found.
    """
    constant_rows = [row for row in state.relations if not variables_in(row.terms)]
    if not all(row.holds([]) for row in constant_rows):
        return None
    budget = Budget()
    if bounds_cross(state, budget):
        return None
    inwards = inward_directions(state)
    for nodes, rounded in enumerate(rounded_relaxations(state, inwards, budget), start=1):
        distances = _DISTANCES if nodes % _NODES_PER_MOVE == 0 else [0]
        point = _moved_until_feasible(state, rounded, inwards, distances)
        if point is not None:
            return point
    return None


def inward_directions(state: Reduction) -> dict[int, int]:
    """Return the direction from each unbounded variable's bound into its range; 0 if it is free.

    As a linear cost, this is least where the variables are nearest to their bounds.
    """
    directions = {}
    for index in state.unsearchable():
        variable = state.variables[index]
        if variable.lower is not None:
            directions[index] = 1
        elif variable.upper is not None:
            directions[index] = -1
        else:
            directions[index] = 0
    return directions


def _moved_until_feasible(
    state: Reduction, proposed: list[int], inwards: Mapping[int, int], distances: list[int]
) -> list[int] | None:
    """Return the first feasible point among those at these distances inwards, or None.

    Rows that are not linear, which no linear program sees, are often met farther in.
    """
    within = _within_domains(state, proposed)
    for distance in distances:
        point = list(within)
        for index, direction in inwards.items():
            if direction < 0:
                point[index] -= distance
            else:  # A free variable moves up too.
                point[index] += distance
        if all(surely_holds(row, point) for row in state.relations):
            return point
    return None


def _within_domains(state: Reduction, point: list[int]) -> list[int]:
    """Move each value to the nearest one that its variable can take."""
    values = []
    for variable, value in zip(state.variables, point, strict=True):
        if variable.lower is not None:
            value = max(value, int(variable.lower))
        if variable.upper is not None:
            value = min(value, int(variable.upper))
        if variable.kind == "spin" and value == 0:
            value = 1
        values.append(value)
    return values
