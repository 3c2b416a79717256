"""The choice of the step: how much of the objective one unit of the value register stands for."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from _gas_base.errors import InputError, LimitError
from gas._encoding.costs import SumCost
from gas._encoding.form import Form
from gas._encoding.options import Options
from gas._model.numbers import Exact, Number, exact, tidy
from gas._model.polynomials.algebra import Monomial
from gas._model.polynomials.objectives import Polynomial, WorstOf
from gas._model.starts.space import Space

MAX_UNITS = 1 << 61
"""Costs stay below this, so that they and their differences fit 64-bit integers."""
_EXACT_FRACTION_QUBITS = 16


def default_width(terms: int, bits: int) -> int:
    """Return the value qubits that a circuit spends on coefficients that must be rounded."""
    return max(min(12, max(10, 18 - bits)), (8 * terms).bit_length() + 1)


def scale(objective: Polynomial | WorstOf, sign: int, space: Space, options: Options) -> SumCost:
    """Turn ``sign * objective`` into a cost."""
    parts = objective.polynomials if isinstance(objective, WorstOf) else (objective,)
    if options.unrounded and len(parts) > 1:
        raise InputError("the fejer encoding takes one polynomial, not the worst of several")
    forms = []
    for part in parts:
        factor = -2 * sign if part.spin else sign  # A product of spins is 1 − 2·parity.
        terms = {monomial: factor * c for monomial, c in part.terms.items() if monomial}
        forms.append(Form(terms, parity=part.spin))
    forced, unrounded = options.value_qubits, options.unrounded
    blank = SumCost(tuple(forms), space, 1, 0, forced_width=forced, unrounded=unrounded)
    # Floats that will be rounded are taken as they are: their nearest fractions are slow to add.
    simple = not any(part.spin for part in parts) or _exactly(blank) is not None
    offsets = [
        sign * sum(exact(c) if simple else Fraction(c) for c in _constants(p)) for p in parts
    ]
    shifted = (replace(f, constant=o - offsets[0]) for f, o in zip(forms, offsets, strict=True))
    blank = replace(blank, forms=tuple(shifted), offset=offsets[0])

    if options.precision is not None:
        if blank.magnitude / options.precision >= MAX_UNITS:
            raise LimitError(
                f"precision={options.precision} needs more than the limit of 62 value qubits"
            )
        return _at_step(blank, exact(options.precision))
    width = forced or default_width(max(len(form.terms) for form in forms), space.size)
    cost = _exactly(blank)
    if options.wide and forced is None and not unrounded:
        return cost or _at_step(blank, Fraction(2) ** (math.frexp(blank.magnitude)[1] - 60))
    if cost is not None:
        free = replace(cost, forced_width=None) if forced else cost
        if cost.step.denominator == 1 or free.width <= max(_EXACT_FRACTION_QUBITS, width):
            return cost
    return _fitted(blank, width)


def _constants(part: Polynomial) -> Iterable[Number]:
    """Return the parts of the value with no bit set."""
    return part.terms.values() if part.spin else [part.terms.get((), 0)]


def _table(form: Form) -> dict[Monomial, Any]:
    return form.terms | {(): form.constant}


def _rewritten(blank: SumCost, tables: list[dict[Monomial, Any]], **changes: Any) -> SumCost:
    pairs = zip(tables, blank.forms, strict=True)
    forms = tuple(replace(Form.of(table), parity=form.parity) for table, form in pairs)
    return replace(blank, forms=forms, **changes)


def _exactly(blank: SumCost) -> SumCost | None:
    """Scale without any rounding, if the coefficients share a step that is not too fine."""
    tables: list[dict[Monomial, Exact]] = []
    magnitude, divisor, denominator = exact(blank.magnitude), 0, 1
    for form in blank.forms:
        tables.append({})
        for monomial, coefficient in _table(form).items():
            tables[-1][monomial] = rational = exact(coefficient)
            divisor = math.gcd(divisor, rational.numerator)
            denominator = math.lcm(denominator, rational.denominator)
            if divisor and magnitude * denominator >= MAX_UNITS * divisor:
                return None
    step = tidy(Fraction(divisor or 1, denominator))
    return _rewritten(blank, [{m: c // step for m, c in t.items()} for t in tables], step=step)


def _at_step(blank: SumCost, step: Exact) -> SumCost:
    tables = [_table(form) for form in blank.forms]
    if blank.unrounded:
        units = [{m: float(c) / float(step) for m, c in table.items()} for table in tables]
        return _rewritten(blank, units, step=step)
    over = under = 0.0
    for table in tables:
        errors = []
        for monomial, coefficient in table.items():
            numerator, denominator = coefficient.as_integer_ratio()
            numerator, denominator = numerator * step.denominator, denominator * step.numerator
            table[monomial] = nearest = (2 * numerator + denominator) // (2 * denominator)
            errors.append((nearest * denominator - numerator) / denominator)
        # Each term is 0 or 1, so a candidate's error lies between the sums of either sign.
        over = max(over, math.fsum(error for error in errors if error > 0))
        under = max(under, -math.fsum(error for error in errors if error < 0))
    return _rewritten(blank, tables, step=step, gap=(over + under) * float(step), overstated=over)


def _fitted(blank: SumCost, width: int) -> SumCost:
    """Take about the finest step at which the cost fits ``width`` qubits."""
    if width < 2:
        raise LimitError("value_qubits=1 holds only a sign; real coefficients need at least 2")
    floats = _rewritten(blank, [{m: float(c) for m, c in _table(f).items()} for f in blank.forms])
    room = 2 ** (width - 1) - 1
    step = max(1.01 * floats.span / room, 2 * floats.magnitude / MAX_UNITS)
    while (cost := _at_step(blank, Fraction(step))).span > room:
        step *= 1.02 * cost.span / room
    return cost
