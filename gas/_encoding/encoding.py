"""The Encoding: everything that a backend needs to know about a problem."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from _gas_base.errors import InputError, LimitError
from _gas_base.validation import checked_real
from gas._encoding.checks import Check, constraint_checks, merge_clauses
from gas._encoding.costs import Level, SumCost, WorstCost
from gas._encoding.options import Options
from gas._encoding.rounding import scale
from gas._model.binary_model import BinaryModel
from gas._model.bits.constraints import Constraint
from gas._model.numbers import Number, plain
from gas._model.polynomials.objectives import Bottleneck
from gas._model.starts.space import Space


@dataclass(frozen=True, eq=False)
class Encoding:
    """A cost to minimise over a space, under integer constraints."""

    model: BinaryModel
    options: Options
    cost: SumCost | WorstCost
    space: Space
    remaining: tuple[Constraint, ...]
    """The constraints that the space does not absorb."""

    @property
    def sign(self) -> int:
        return -1 if self.model.maximize else 1

    @cached_property
    def _merged(self) -> tuple[Constraint | None, list[Constraint]]:
        return merge_clauses(self.remaining)

    @property
    def constraints(self) -> list[Constraint]:
        """The remaining constraints with no margins, and the clause-like ones as one."""
        counter, others = self._merged
        return [side for c in [*filter(None, [counter]), *others] for side in c.sides()]

    def level(self, threshold: Number | None) -> Level:
        """Turn a threshold in the user's sense and units into a cost. None stays None."""
        if threshold is None:
            return None
        return self.cost.level(self.sign * checked_real(threshold, "threshold"))

    def threshold(self, level: Level) -> int | float | None:
        """Turn a cost back into the user's sense and units, up to rounding."""
        return None if level is None else plain(self.sign * self.cost.value(level))

    @cached_property
    def _constraint_checks(self) -> list[Check]:
        counter, others = self._merged
        return constraint_checks(counter, others, self.space, len(self.remaining) - len(others))

    def checks(self, level: Level) -> list[Check]:
        """Return the registers that mark the feasible candidates whose cost is below ``level``."""
        return [*self.cost.checks(level), *self._constraint_checks]


def _how_to_round_less(model: BinaryModel, space: Space, options: Options) -> str:
    """Advise an option only if the finest encoding would meet the problem's tolerance."""
    assert not isinstance(model.objective, Bottleneck) and model.tolerance is not None
    finest = scale(model.objective, -1 if model.maximize else 1, space, Options(wide=True))
    if finest.gap > model.tolerance:
        return "raise the tolerance, or choose a formulation with a smaller range"
    if options.precision is not None:
        return "lower precision, or leave it out"
    return "raise value_qubits, or choose a formulation with a smaller range"


def encode(model: BinaryModel, options: Options) -> Encoding:
    """Choose the start, and write the objective as a cost in integers."""
    space, remaining = model.start("all" if options.bias is not None else options.space)
    if options.bias is not None:
        space = replace(space, bias=options.bias)
    sign = -1 if model.maximize else 1
    cost: SumCost | WorstCost
    if isinstance(model.objective, Bottleneck):
        if options.unrounded or options.precision is not None:
            raise InputError("a bottleneck is never rounded, so precision and fejer do not apply")
        cost = WorstCost(model.objective, sign, space, options.value_qubits)
    else:
        cost = scale(model.objective, sign, space, options)
    if options.value_qubits is not None:
        cost.checks(None)  # Raises if the forced width may overflow.
    if model.tolerance is not None and cost.gap > model.tolerance:
        raise LimitError(
            f"the objective needs more precision than this encoding has: rounding may cost "
            f"{cost.gap:.3g}, and the problem tolerates {float(model.tolerance):.3g}; "
            + _how_to_round_less(model, space, options)
        )
    return Encoding(model, options, cost, space, remaining)
