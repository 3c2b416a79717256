"""The Encoding: everything that a backend needs to know about a problem."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from _gas_base.errors import InputError, LimitError
from _gas_base.validation import checked_real
from gas._encoding.checks import Check, MergedConstraints, constraint_checks, merge_clauses
from gas._encoding.costs import BottleneckCost, Level, SumCost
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
    cost: SumCost | BottleneckCost
    space: Space
    remaining: tuple[Constraint, ...]
    """The constraints that the space does not absorb."""

    @property
    def sign(self) -> int:
        """The cost stands for this times the objective."""
        return _sign(self.model)

    @cached_property
    def _merged(self) -> MergedConstraints:
        return merge_clauses(self.remaining)

    @property
    def constraints(self) -> list[Constraint]:
        """The remaining constraints with no margins, and the clause-like ones as one."""
        constraints = list(self._merged.others)
        if self._merged.counter is not None:
            constraints.insert(0, self._merged.counter)
        return [side for constraint in constraints for side in constraint.sides()]

    def level(self, threshold: Number | None) -> Level:
        """Turn a threshold in the user's sense and units into a level. None stays None."""
        if threshold is None:
            return None
        return self.cost.level(self.sign * checked_real(threshold, "threshold"))

    def threshold(self, level: Level) -> int | float | None:
        """Turn a level back into the user's sense and units, up to rounding."""
        if level is None:
            return None
        return plain(self.sign * self.cost.value(level))

    @cached_property
    def _constraint_checks(self) -> list[Check]:
        return constraint_checks(self._merged, self.space)

    def checks(self, level: Level) -> list[Check]:
        """Return the registers that mark the feasible candidates whose cost is below ``level``."""
        return [*self.cost.checks(level), *self._constraint_checks]


def encode(model: BinaryModel, options: Options) -> Encoding:
    """Choose the start, and write the objective as a cost in integers."""
    if options.bias is None:
        space, remaining = model.start(options.space)
    else:
        space, remaining = model.start("all")
        space = replace(space, bias=options.bias)
    cost = _cost(model, space, options)
    if options.value_qubits is not None:
        cost.checks(None)  # Raises if the forced width may overflow.
    if model.tolerance is not None and cost.gap > model.tolerance:
        raise LimitError(
            "the objective needs more precision than this encoding has: rounding may cost "
            f"{cost.gap:.3g}, and the problem tolerates {float(model.tolerance):.3g}",
            advice=_how_to_round_less(model, space, options),
        )
    return Encoding(model, options, cost, space, remaining)


def _sign(model: BinaryModel) -> int:
    return -1 if model.maximize else 1


def _cost(model: BinaryModel, space: Space, options: Options) -> SumCost | BottleneckCost:
    if not isinstance(model.objective, Bottleneck):
        return scale(model.objective, _sign(model), space, options)
    if options.unrounded or options.precision is not None:
        raise InputError("a bottleneck is never rounded, so precision and fejer do not apply")
    return BottleneckCost(model.objective, _sign(model), space, options.value_qubits)


def _how_to_round_less(model: BinaryModel, space: Space, options: Options) -> str:
    """Advise an option only if the finest encoding would meet the problem's tolerance."""
    assert model.tolerance is not None
    finest = _cost(model, space, Options(full_precision=True))
    if finest.gap > model.tolerance:
        return "raise the tolerance, or choose a formulation with a smaller range"
    if options.precision is not None:
        return "lower precision, or leave it out"
    return "raise value_qubits, or choose a formulation with a smaller range"
