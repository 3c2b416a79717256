"""Proposals from SciPy's HiGHS. It works in floats, so callers must check each one exactly."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from _gas_base.streams import compiled_output_dropped
from gas._model.modelling.model import Relation, term_range
from gas._model.presolve.programs.isolation import isolated
from gas._model.presolve.programs.linear_forms import is_linear
from gas._model.presolve.state import Reduction

# HiGHS's tolerances are about 1e-6, so it would overlook the small terms of a wider row.
_MAX_SPREAD = 10**6
# Keeps a scaled row within the range of a float: its constant is at most 1e150.
_MIN_SCALE = 1e-100
# Arbitrary, but bit layouts depend on it: another point would give other bounds.
_MAX_NODES = 20_000
# Then the best point so far is taken. Tuned, so that with the exact methods that follow, an answer
# or a refusal comes within five seconds.
_MAX_SECONDS = 1.5
# HiGHS looks at its clock only now and then, so it is killed a little later. Arbitrary.
_SECONDS_TO_KILL = _MAX_SECONDS + 0.5


class _Program(NamedTuple):
    rows: list[Relation]
    scales: list[float]
    """What each row was divided by."""
    matrix: Any
    lower: np.ndarray
    upper: np.ndarray


def propose_point(state: Reduction, cost: Mapping[int, int]) -> list[int] | None:
    """Return a whole point of low cost that may meet the linear rows."""
    from scipy import optimize

    program = _program(state, state.relations)
    options = {
        "node_limit": _MAX_NODES,
        "time_limit": _MAX_SECONDS,
        "presolve": False,  # It can crash the process on unbounded integers.
    }
    solve = partial(
        optimize.milp,
        [cost.get(index, 0) for index in range(len(state.variables))],
        constraints=(program.matrix, program.lower, program.upper) if program.rows else (),
        integrality=True,
        bounds=tuple(_bounds(state).T),
        options=options,
    )
    # With unbounded integers, HiGHS 1.12 can crash on two variables, and hang on values past 2^31.
    point = isolated(lambda: solve().x, _SECONDS_TO_KILL)
    if point is None or not np.isfinite(point).all():
        return None
    return [round(value) for value in point]


class DualSolver:
    """Proposes weights for a fixed list of inequalities, under the bounds known at each call."""

    def __init__(self, state: Reduction, inequalities: Sequence[Relation]) -> None:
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


def _program(state: Reduction, relations: Sequence[Relation]) -> _Program:
    """Write the linear rows that floats can hold, each divided by its largest coefficient."""
    from scipy import sparse

    rows: list[Relation] = []
    scales, lower, upper = [], [], []
    entries, row_numbers = [], []
    columns: list[int] = []
    for row in filter(is_linear, relations):
        weights = {monomial[0]: float(c) for monomial, c in row.terms.items() if monomial}
        scale = max(map(abs, weights.values()))
        if scale < _MIN_SCALE or scale > _MAX_SPREAD * min(map(abs, weights.values())):
            continue
        entries += [weight / scale for weight in weights.values()]
        row_numbers += [len(rows)] * len(weights)
        columns += weights
        centre, room = -row.terms.get((), 0), row.slack
        if row.operator == "<":  # Integers miss the bound by a whole step, or nearly.
            step = Fraction(1, math.lcm(*(c.denominator for c in row.terms.values())))
            room = -max(step, row.slack)
        upper.append(float(centre + room) / scale)
        lower.append(float(centre - room) / scale if row.operator == "==" else -math.inf)
        rows.append(row)
        scales.append(scale)

    count = len(state.variables)
    # SciPy's wrapper of HiGHS takes only 32-bit indices in some releases.
    places = np.array(row_numbers, np.int32), np.array(columns, np.int32)
    matrix = sparse.csr_array((entries, places), shape=(len(rows), count), dtype=float)
    return _Program(rows, scales, matrix, np.array(lower), np.array(upper))


def _bounds(state: Reduction) -> np.ndarray:
    """Return each variable's lower and upper bound. A removed one is held at zero."""
    count = len(state.variables)
    bounds = np.zeros((count, 2))
    for index in set(range(count)) - state.removed:
        bounds[index] = term_range((index,), 1, state.variables)
    return bounds
