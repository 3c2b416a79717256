"""The choice of the step: how much of the objective one unit of the value register stands for."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction

from gas._encoding.bounds import bounds
from gas._encoding.costs import SumCost
from gas._encoding.form import Form
from gas._errors import LimitError
from gas._model.numbers import Exact, Number, exact, tidy
from gas._model.objectives import Polynomial
from gas._model.space import Space

MAX_UNITS = 1 << 61
"""Costs stay below this, so that they and their differences fit 64-bit integers."""
_EXACT_FRACTION_QUBITS = 16


def default_width(terms: int, bits: int) -> int:
    """Return the value qubits that a circuit spends on coefficients that must be rounded."""
    return max(min(12, max(10, 18 - bits)), (8 * terms).bit_length() + 1)


def scale(
    objective: Polynomial,
    sign: int,
    space: Space,
    *,
    precision: Number | None,
    value_qubits: int | None,
    unrounded: bool,
    wide: bool,
) -> SumCost:
    """Turn ``sign * objective`` into a cost. ``wide`` says that no register has to be paid for."""
    # A product of spins is 1 − 2·parity.
    factor = -2 * sign if objective.spin else sign
    terms = {monomial: factor * c for monomial, c in objective.terms.items() if monomial}
    real = Form(terms, parity=objective.spin)
    constants = objective.terms.values() if objective.spin else [objective.terms.get((), 0)]
    offset = sign * sum(exact(c) for c in constants)
    blank = SumCost(real, space, 1, offset, forced_width=value_qubits, unrounded=unrounded)

    if precision is not None:
        if real.magnitude / precision >= MAX_UNITS:
            raise LimitError(f"precision={precision} needs more than the limit of 62 value qubits")
        return _at_step(blank, exact(precision))
    width = value_qubits or default_width(len(terms), space.size)
    cost = _exactly(blank)
    if wide and value_qubits is None and not unrounded:
        return cost or _at_step(blank, Fraction(2) ** (math.frexp(real.magnitude)[1] - 60))
    if cost is not None:
        needed = replace(cost, forced_width=None).width
        if cost.step.denominator == 1 or needed <= max(_EXACT_FRACTION_QUBITS, width):
            return cost
    return _fitted(blank, width)


def _exactly(blank: SumCost) -> SumCost | None:
    """Scale without any rounding, if the coefficients share a step that is not too fine."""
    rationals = {}
    magnitude, divisor, denominator = exact(blank.form.magnitude), 0, 1
    for monomial, coefficient in blank.form.terms.items():
        rationals[monomial] = rational = exact(coefficient)
        divisor = math.gcd(divisor, rational.numerator)
        denominator = math.lcm(denominator, rational.denominator)
        if magnitude * denominator >= MAX_UNITS * divisor:
            return None
    step = tidy(Fraction(divisor or 1, denominator))
    units = {monomial: c // step for monomial, c in rationals.items()}
    return replace(blank, form=Form(units, parity=blank.form.parity), step=step)


def _at_step(blank: SumCost, step: Exact) -> SumCost:
    terms = blank.form.terms
    if blank.unrounded:
        units = {monomial: float(c) / float(step) for monomial, c in terms.items()}
        return replace(blank, form=Form(units, parity=blank.form.parity), step=step)
    rounded, errors = {}, []
    for monomial, coefficient in terms.items():
        numerator, denominator = coefficient.as_integer_ratio()
        numerator, denominator = numerator * step.denominator, denominator * step.numerator
        nearest = (2 * numerator + denominator) // (2 * denominator)
        errors.append(abs(numerator - nearest * denominator) / denominator)
        if nearest:
            rounded[monomial] = nearest
    # Each term is 0 or 1, so two candidates' rounding errors differ by at most their sum.
    gap = math.fsum(errors) * float(step)
    return replace(blank, form=Form(rounded, parity=blank.form.parity), step=step, gap=gap)


def _fitted(blank: SumCost, width: int) -> SumCost:
    """Take about the finest step at which the cost fits ``width`` qubits."""
    if width < 2:
        raise LimitError("value_qubits=1 holds only a sign; real coefficients need at least 2")
    floats = Form({m: float(c) for m, c in blank.form.terms.items()}, parity=blank.form.parity)
    low, high = bounds(floats, blank.space)
    room = 2 ** (width - 1) - 1
    step = max(1.01 * (high - low) / room, 2 * floats.magnitude / MAX_UNITS)
    while True:
        cost = _at_step(blank, Fraction(step))
        span = cost.range[1] - cost.range[0]
        if span <= room:
            return cost
        step *= 1.02 * span / room
