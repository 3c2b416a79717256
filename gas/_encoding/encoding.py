"""The Encoding: everything that a backend needs to know about a problem."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

from gas._encoding.checks import Check, constraint_checks, merge_clauses
from gas._encoding.costs import SumCost, WorstCost
from gas._encoding.rounding import scale
from gas._errors import InputError, LimitError, lookup
from gas._model.binarise import Constraint
from gas._model.numbers import finite, whole
from gas._model.objectives import Bottleneck
from gas._model.problem import Problem
from gas._model.space import Space

MAX_VALUE_QUBITS = 62
_IS_UNROUNDED = {"integer": False, "fejer": True}


@dataclass(frozen=True, eq=False)
class Encoding:
    """A cost to minimise over a space, under integer constraints."""

    cost: SumCost | WorstCost
    sign: int
    space: Space
    counter: Constraint | None
    others: list[Constraint]
    clauses: int

    @property
    def constraints(self) -> list[Constraint]:
        return self.others if self.counter is None else [self.counter, *self.others]

    def level(self, threshold: Any) -> Any:
        """Turn a threshold in the user's sense and units into a cost. None stays None."""
        if threshold is None:
            return None
        return self.cost.level(self.sign * finite(threshold, "threshold"))

    @cached_property
    def _constraint_checks(self) -> list[Check]:
        return constraint_checks(self.counter, self.others, self.space, self.clauses)

    def checks(self, level: Any) -> list[Check]:
        """Return the registers that mark the feasible candidates whose cost is below ``level``."""
        return [self.cost.check(level), *self._constraint_checks]


_LATEST: WeakKeyDictionary[Problem, tuple[Any, Encoding]] = WeakKeyDictionary()


def encode(
    problem: Problem,
    *,
    precision: float | None = None,
    value_qubits: int | None = None,
    encoding: str = "integer",
    wide: bool = False,
) -> Encoding:
    """Encode a problem, or return its latest encoding if the options are the same."""
    unrounded = lookup("encoding", encoding, _IS_UNROUNDED)
    if precision is not None and finite(precision, "precision") <= 0:
        raise InputError(f"precision must be positive, got {precision}")
    if value_qubits is not None and whole(value_qubits, "value_qubits", 1) > MAX_VALUE_QUBITS:
        raise LimitError(f"value_qubits={value_qubits} is beyond the limit of {MAX_VALUE_QUBITS}")
    options = precision, value_qubits, unrounded, wide
    latest = _LATEST.get(problem)
    if latest is not None and latest[0] == options:
        return latest[1]

    sign = -1 if problem.maximize else 1
    objective, space = problem.objective, problem._space
    cost: SumCost | WorstCost
    if isinstance(objective, Bottleneck):
        if unrounded or precision is not None:
            raise InputError("a bottleneck is never rounded, so precision and fejer do not apply")
        cost = WorstCost(objective, sign, space, value_qubits)
    else:
        cost = scale(
            objective,
            sign,
            space,
            precision=precision,
            value_qubits=value_qubits,
            unrounded=unrounded,
            wide=wide,
        )
    if value_qubits is not None:
        cost.check(None)  # Raises if the forced width may overflow.
    if problem._tolerance is not None and cost.gap > problem._tolerance:
        raise LimitError(
            f"the objective needs more precision than this encoding has: rounding may cost "
            f"{cost.gap:.3g}, and the problem tolerates {float(problem._tolerance):.3g}; "
            "raise value_qubits, or choose a formulation with a smaller range"
        )
    counter, others = merge_clauses(problem._constraints)
    result = Encoding(cost, sign, space, counter, others, len(problem._constraints) - len(others))
    _LATEST[problem] = options, result
    return result
