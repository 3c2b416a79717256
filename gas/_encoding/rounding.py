"""The choice of the step: how much of the objective one unit of the value register stands for.

The functions here pass around an *unscaled* cost: a `SumCost` with a step of 1, whose coefficients
are still the objective's own numbers.
"""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

from _gas_base.errors import InputError, LimitError
from gas._encoding.costs import SumCost
from gas._encoding.form import Form, nearest_integer
from gas._encoding.options import MAX_VALUE_QUBITS, Options
from gas._model.numbers import Exact, exact, plain, tidy
from gas._model.polynomials.algebra import Monomial
from gas._model.polynomials.objectives import Polynomial, WorstOf
from gas._model.starts.space import Space

MAX_UNITS = 1 << 61
"""Derived: costs stay below this, so that they and their differences fit 64-bit integers."""
# Derived: where no register is paid for, costs are rounded to this many bits. That leaves half of
# MAX_UNITS for what the rounding adds.
_WIDE_BITS = 60
# Arbitrary: a circuit spends up to this many value qubits to keep simple fractions exact.
_EXACT_FRACTION_QUBITS = 16
# Arbitrary, all three: coefficients that must be rounded get from the least to the most value
# qubits, as many as keep the key and the value within a number that is quick to simulate.
_MIN_DEFAULT_WIDTH = 10
_MAX_DEFAULT_WIDTH = 12
_QUICK_TO_SIMULATE = 18
# Arbitrary: but the register always has this many positive values for each term.
_UNITS_PER_TERM = 8
# Arbitrary, both: rounding can widen the range, so a fitted step is this much coarser than would
# just fit, at the first attempt and at each later one.
_FIRST_HEADROOM = 1.01
_RETRY_HEADROOM = 1.02

_Table = dict[Monomial, Any]
"""A form's terms, with its constant under the empty monomial."""


def scale(objective: Polynomial | WorstOf, sign: int, space: Space, options: Options) -> SumCost:
    """Turn ``sign * objective`` into a cost.

    The step is the user's ``precision`` if there is one. Otherwise it is exact if that is
    affordable, or else the finest that the register allows.
    """
    unscaled = _unscaled(objective, sign, space, options)
    if options.precision is not None:
        # A quotient would divide by zero where the precision is below the smallest float.
        if unscaled.magnitude >= MAX_UNITS * options.precision:
            raise LimitError(
                f"precision={plain(options.precision)} needs more than the limit of "
                f"{MAX_VALUE_QUBITS} value qubits"
            )
        return _at_step(unscaled, options.precision)

    exact_cost = _without_rounding(unscaled)
    if options.full_precision and options.value_qubits is None and not options.unrounded:
        if exact_cost is not None:
            return exact_cost
        _, magnitude_bits = math.frexp(unscaled.magnitude)
        return _at_step(unscaled, Fraction(2) ** (magnitude_bits - _WIDE_BITS))

    width = options.value_qubits
    if width is None:
        width = _default_width(max(len(form.terms) for form in unscaled.forms), space.size)
    if exact_cost is not None and _is_worth_keeping_exact(exact_cost, width):
        return exact_cost
    return _fitted(unscaled, width)


def _default_width(terms: int, key_qubits: int) -> int:
    """Return the value qubits that a circuit spends on coefficients that must be rounded."""
    for_simulation = max(_MIN_DEFAULT_WIDTH, _QUICK_TO_SIMULATE - key_qubits)
    for_terms = (_UNITS_PER_TERM * terms).bit_length() + 1
    return max(min(_MAX_DEFAULT_WIDTH, for_simulation), for_terms)


def _is_worth_keeping_exact(cost: SumCost, width: int) -> bool:
    """Integers are never rounded unasked. Fractions are, if they need a long register."""
    if cost.step.denominator == 1:
        return True
    if cost.forced_width is not None:
        cost = replace(cost, forced_width=None)
    return cost.width <= max(_EXACT_FRACTION_QUBITS, width)


def _unscaled(
    objective: Polynomial | WorstOf, sign: int, space: Space, options: Options
) -> SumCost:
    """Write each polynomial as a form. The first one's constant becomes the cost's offset."""
    polynomials = objective.polynomials if isinstance(objective, WorstOf) else (objective,)
    if options.unrounded and len(polynomials) > 1:
        raise InputError("the fejer encoding takes one polynomial, not the worst of several")
    without_constants = SumCost(
        forms=tuple(_varying_part(polynomial, sign) for polynomial in polynomials),
        space=space,
        step=1,
        offset=0,
        forced_width=options.value_qubits,
        unrounded=options.unrounded,
    )
    # In spins, a constant is a sum over all the terms. Floats that will be rounded are then taken
    # as they are, because their nearest simple fractions are slow to add.
    has_spins = any(polynomial.spin for polynomial in polynomials)
    floats_as_they_are = has_spins and _without_rounding(without_constants) is None
    constants = [sign * _value_at_zero(part, floats_as_they_are) for part in polynomials]
    offset = constants[0]
    forms = [
        replace(form, constant=constant - offset)
        for form, constant in zip(without_constants.forms, constants, strict=True)
    ]
    return replace(without_constants, forms=tuple(forms), offset=offset)


def _varying_part(polynomial: Polynomial, sign: int) -> Form:
    """Return ``sign * polynomial``, minus its value where all bits are 0."""
    factor = -2 * sign if polynomial.spin else sign  # A product of spins is 1 − 2·parity.
    terms = {monomial: factor * c for monomial, c in polynomial.terms.items() if monomial}
    return Form(terms, parity=polynomial.spin)


def _value_at_zero(polynomial: Polynomial, floats_as_they_are: bool) -> Exact:
    """Return the value where all bits are 0, and so all spins are 1."""
    addends = polynomial.terms.values() if polynomial.spin else [polynomial.terms.get((), 0)]
    if floats_as_they_are:
        return sum(Fraction(addend) for addend in addends)
    return sum(exact(addend) for addend in addends)


def _table(form: Form) -> _Table:
    return form.terms | {(): form.constant}


def _with_tables(unscaled: SumCost, tables: list[_Table], **changes: Any) -> SumCost:
    """Return the cost with these coefficients in its forms, and with other fields changed."""
    forms = [
        replace(Form.of(table), parity=form.parity)
        for table, form in zip(tables, unscaled.forms, strict=True)
    ]
    return replace(unscaled, forms=tuple(forms), **changes)


def _without_rounding(unscaled: SumCost) -> SumCost | None:
    """Scale by the coefficients' greatest common divisor, or return None if that is too fine."""
    magnitude = exact(unscaled.magnitude)
    numerator = 0
    denominator = 1
    tables = []
    for form in unscaled.forms:
        table = {}
        for monomial, coefficient in _table(form).items():
            rational = exact(coefficient)
            table[monomial] = rational
            numerator = math.gcd(numerator, rational.numerator)
            denominator = math.lcm(denominator, rational.denominator)
            # The step only gets finer, so real coefficients are given up after the first few.
            if numerator and magnitude * denominator >= MAX_UNITS * numerator:
                return None
        tables.append(table)
    if numerator == 0:  # The objective is constant, and any step will do.
        numerator = 1
    step = tidy(Fraction(numerator, denominator))
    scaled = [{monomial: c // step for monomial, c in table.items()} for table in tables]
    return _with_tables(unscaled, scaled, step=step)


def _at_step(unscaled: SumCost, step: Exact) -> SumCost:
    """Divide the coefficients by the step, and round them unless the encoding is unrounded."""
    tables = [_table(form) for form in unscaled.forms]
    if unscaled.unrounded:
        scaled = [
            {monomial: float(c) / float(step) for monomial, c in table.items()} for table in tables
        ]
        return _with_tables(unscaled, scaled, step=step)

    rounded_tables = []
    overstated = 0.0
    understated = 0.0
    for table in tables:
        rounded, errors = _rounded(table, step)
        rounded_tables.append(rounded)
        # Each term is 0 or 1, so a candidate's error lies between the sums of either sign.
        overstated = max(overstated, math.fsum(error for error in errors if error > 0))
        understated = max(understated, -math.fsum(error for error in errors if error < 0))
    gap = (overstated + understated) * float(step)
    return _with_tables(unscaled, rounded_tables, step=step, gap=gap, overstated=overstated)


def _rounded(table: _Table, step: Exact) -> tuple[_Table, list[float]]:
    """Return the nearest number of steps for each coefficient, and how much too high each is."""
    rounded = {}
    errors = []
    for monomial, coefficient in table.items():
        # Pairs of integers are as exact as fractions, and far quicker.
        numerator, denominator = coefficient.as_integer_ratio()
        numerator *= step.denominator
        denominator *= step.numerator
        nearest = nearest_integer(numerator, denominator)
        rounded[monomial] = nearest
        errors.append((nearest * denominator - numerator) / denominator)
    return rounded, errors


def _fitted(unscaled: SumCost, width: int) -> SumCost:
    """Take about the finest step at which the cost fits ``width`` qubits."""
    if width < 2:
        raise LimitError(
            "value_qubits=1 holds only a sign", advice="real coefficients need at least 2"
        )
    float_tables = [
        {monomial: float(c) for monomial, c in _table(form).items()} for form in unscaled.forms
    ]
    in_floats = _with_tables(unscaled, float_tables)
    max_span = 2 ** (width - 1) - 1
    step_that_fits = _FIRST_HEADROOM * in_floats.span / max_span
    finest_step = 2 * in_floats.magnitude / MAX_UNITS
    step = max(step_that_fits, finest_step)
    while True:
        cost = _at_step(unscaled, Fraction(step))
        if cost.span <= max_span:
            return cost
        step *= _RETRY_HEADROOM * cost.span / max_span
