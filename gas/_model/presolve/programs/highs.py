"""Proposals from SciPy's HiGHS. It works in floats, so callers must check each one exactly."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from _gas_base.streams import compiled_output_dropped
from gas._model.modelling.model import Relation, term_range
from gas._model.presolve.programs.isolation import isolated
from gas._model.presolve.programs.linear_forms import is_linear
from gas._model.presolve.reduction import Reduction

# A row whose coefficients differ by a larger factor is left out.
# Derived: HiGHS's tolerances are about 1e-6, so it would overlook that row's small terms.
_MAX_SPREAD = 10**6
# A row whose coefficients are all smaller is left out.
# Derived: its constant is at most 1e150, so it stays within the range of a float when divided.
_MIN_SCALE = 1e-100
# The most nodes in HiGHS's branch and bound.
# Arbitrary: any number is valid, but another point would give other bounds and bit layouts.
_MAX_NODES = 20_000
# After this time the best point so far is taken.
# Tuned: so that with the exact methods that follow, an answer or a refusal comes within 5 seconds.
_MAX_SECONDS = 1.5
# When HiGHS is killed. Arbitrary: a little later, as it looks at its clock only now and then.
_SECONDS_TO_KILL = _MAX_SECONDS + 0.5


class _Program(NamedTuple):
    """``lower <= matrix @ x <= upper``, in floats."""

    rows: list[Relation]
    scales: list[float]
    """What each row was divided by."""
    matrix: Any
    lower: np.ndarray
    upper: np.ndarray


def propose_point(state: Reduction, cost: Mapping[int, int]) -> list[int] | None:
    """Return an integer point of low cost that may meet the linear rows, or None."""
    from scipy import optimize

    program = _program(state, state.relations)
    constraints = (program.matrix, program.lower, program.upper) if program.rows else ()
    costs = [cost.get(index, 0) for index in range(len(state.variables))]
    lower, upper = _bounds(state).T
    options = {
        "node_limit": _MAX_NODES,
        "time_limit": _MAX_SECONDS,
        "presolve": False,  # It can crash the process on unbounded integers.
    }

    def solve() -> np.ndarray | None:
        found = optimize.milp(
            costs, constraints=constraints, integrality=True, bounds=(lower, upper), options=options
        )
        return found.x

    # With unbounded integers, HiGHS 1.12 can crash on two variables, and hang on values past 2^31.
    point = isolated(solve, _SECONDS_TO_KILL)
    if point is None or not np.isfinite(point).all():
        return None
    return [round(value) for value in point]


class DualSolver:
    """Proposes weights for a fixed list of inequalities, under the bounds known at each call.

    Attributes:
        size: The coefficients and variables of its linear program, as a measure of a call's work.
    """

    def __init__(self, state: Reduction, inequalities: Iterable[Relation]) -> None:
        # The weighted sum is not strict, so the best weights are those of rows that are not.
        self._program = _program(state, [replace(row, operator="<=") for row in inequalities])
        self.size: int = self._program.matrix.nnz + len(state.variables)

    def propose(self, state: Reduction, gain: Mapping[int, int]) -> list[tuple[Fraction, Relation]]:
        """Return positive weights on rows whose sum may bound ``gain`` above: the dual solution."""
        from scipy import optimize

        program = self._program
        if not program.rows:
            return []
        with compiled_output_dropped():
            found = optimize.linprog(
                [-gain.get(index, 0) for index in range(len(state.variables))],
                A_ub=program.matrix,
                b_ub=program.upper,
                bounds=_bounds(state),
                options={"time_limit": _MAX_SECONDS},
            )
        if not found.success:
            return []
        weights = -found.ineqlin.marginals / program.scales
        return [
            (Fraction(weight), row)
            for weight, row in zip(weights.tolist(), program.rows, strict=True)
            if 0 < weight < math.inf
        ]


def _program(state: Reduction, relations: Iterable[Relation]) -> _Program:
    """Write the linear rows that floats can hold, each divided by its largest coefficient."""
    from scipy import sparse

    rows: list[Relation] = []
    scales: list[float] = []
    lower: list[float] = []
    upper: list[float] = []
    entries: list[float] = []
    row_numbers: list[int] = []
    columns: list[int] = []
    for row in filter(is_linear, relations):
        weights = {monomial[0]: float(c) for monomial, c in row.terms.items() if monomial}
        sizes = [abs(weight) for weight in weights.values()]
        scale = max(sizes)
        if scale < _MIN_SCALE or scale > _MAX_SPREAD * min(sizes):
            continue
        for index, weight in weights.items():
            entries.append(weight / scale)
            row_numbers.append(len(rows))
            columns.append(index)
        low, high = _row_bounds(row)
        lower.append(low / scale)
        upper.append(high / scale)
        rows.append(row)
        scales.append(scale)

    # SciPy's wrapper of HiGHS takes only 32-bit indices in some releases.
    places = (np.array(row_numbers, np.int32), np.array(columns, np.int32))
    shape = (len(rows), len(state.variables))
    matrix = sparse.csr_array((entries, places), shape=shape, dtype=float)
    return _Program(rows, scales, matrix, np.array(lower), np.array(upper))


def _row_bounds(row: Relation) -> tuple[float, float]:
    """Return the least and the largest value that a row allows its terms, without the constant."""
    right_side = -row.terms.get((), 0)
    if row.operator == "==":
        return float(right_side - row.slack), float(right_side + row.slack)
    if row.operator == "<":
        # At integer points the row's value is a multiple of this, so it misses zero by as much.
        step = Fraction(1, math.lcm(*(c.denominator for c in row.terms.values())))
        return -math.inf, float(right_side - max(step, row.slack))
    return -math.inf, float(right_side + row.slack)


def _bounds(state: Reduction) -> np.ndarray:
    """Return each variable's lower and upper bound. A removed one is held at zero."""
    bounds = np.zeros((len(state.variables), 2))
    for index in state.kept():
        bounds[index] = term_range((index,), 1, state.variables)
    return bounds
