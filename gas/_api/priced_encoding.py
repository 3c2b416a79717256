"""How finely real coefficients are rounded for a circuit that is built or priced.

A simulated search keeps its value register narrow, so that a statevector holds it. For a larger
problem that would round far too coarsely. Its step is chosen instead by the rounding gap: the most
that rounding may cost in the objective.
"""

from __future__ import annotations

import math
from dataclasses import replace

from _gas_base.errors import InputError, LimitError
from _gas_base.validation import checked_positive
from gas._api.encoding import encoding_of
from gas._api.problem import Problem, binary_model_of
from gas._encoding.encoding import Encoding
from gas._encoding.options import MAX_VALUE_QUBITS, Options
from gas._encoding.rounding import MAX_UNITS, scale
from gas._model.binary_model import BinaryModel
from gas._model.numbers import Exact, exact
from gas._model.polynomials.objectives import Bottleneck, tables_of

# Problems of up to this many bits keep the narrow register of a simulated search. Arbitrary: with
# that register they make about 20 qubits, which a statevector holds easily.
_SIMULATED_BITS = 10
# The default gap, as a share of the coefficients' lower quartile. Tuned: docs/estimates.md shows
# how often it keeps the true optimum.
_GAP_PER_QUARTILE = 1 / 16
# The first step that is tried, in gaps per term. Derived: rounding moves a term by a quarter of a
# step on average, so 4 would just use up the gap, and twice that starts on the coarse side.
_FIRST_STEP = 8
# Derived: advice is written to two digits, which may round it down by up to 5%.
_ADVICE_MARGIN = 1.06


def priced_encoding(problem: Problem, options: Options, gap: float | None) -> Encoding:
    """Encode with the coarsest step whose rounding costs at most ``gap``, or the default gap."""
    model = binary_model_of(problem)
    fixed_by = _option_that_fixes_the_step(options)
    if gap is not None:
        gap = float(checked_positive(gap, "gap"))
        if fixed_by is not None:
            raise InputError(f"gap chooses the precision, so it cannot go with {fixed_by}")
    if fixed_by is not None or isinstance(model.objective, Bottleneck):  # That is never rounded.
        return encoding_of(problem, options)

    if gap is not None:
        step = _coarsest_step(model, _within_tolerance(model, gap), must_reach=True)
        return encoding_of(problem, replace(options, precision=step))

    narrow = _narrow_encoding(problem, options)
    if narrow is not None and (narrow.cost.gap == 0 or model.size <= _SIMULATED_BITS):
        return narrow
    default_gap = _within_tolerance(model, _default_gap(model))
    if narrow is not None and narrow.cost.gap <= default_gap:
        return narrow
    step = _coarsest_step(model, default_gap, must_reach=False)
    return encoding_of(problem, replace(options, precision=step))


def _option_that_fixes_the_step(options: Options) -> str | None:
    if options.precision is not None:
        return "precision"
    if options.value_qubits is not None:
        return "value_qubits"
    if options.unrounded:
        return "fejer"
    return None


def _narrow_encoding(problem: Problem, options: Options) -> Encoding | None:
    """Return a simulated search's encoding, or None if it rounds more than the problem allows."""
    try:
        return encoding_of(problem, options)
    except LimitError:
        if binary_model_of(problem).tolerance is None:
            raise
        return None


def _within_tolerance(model: BinaryModel, gap: float) -> float:
    if model.tolerance is None:
        return gap
    return min(float(model.tolerance), gap)


def _default_gap(model: BinaryModel) -> float:
    """Return a gap that is small beside the distance between the best values.

    Those tend to lie about a coefficient apart. A quartile ignores the few large penalties.
    """
    magnitudes = sorted(
        abs(float(coefficient))
        for table in tables_of(model.objective)
        for monomial, coefficient in table.terms.items()
        if monomial
    )
    if not magnitudes:
        return math.inf
    lower_quartile = magnitudes[len(magnitudes) // 4]
    return _GAP_PER_QUARTILE * lower_quartile


def _coarsest_step(model: BinaryModel, gap: float, must_reach: bool) -> Exact:
    """Halve a coarse step until it keeps to the gap, or is the finest step that there is."""
    objective = model.objective
    assert not isinstance(objective, Bottleneck)
    sign = -1 if model.maximize else 1
    space = model.start("all").space
    finest = scale(objective, sign, space, Options(full_precision=True))
    if must_reach and finest.gap > gap:
        raise LimitError(
            f"gap={gap:g} needs more than the limit of {MAX_VALUE_QUBITS} value qubits",
            advice=f"try {_ADVICE_MARGIN * finest.gap:.2g}",
        )

    terms = max(1, *(len(form.terms) for form in finest.forms))
    largest_useful = float(finest.step) * MAX_UNITS
    first = min(_FIRST_STEP * gap / terms, largest_useful)
    step = 2.0 ** math.ceil(math.log2(first))
    while step > finest.step:
        rounded = scale(objective, sign, space, Options(precision=exact(step)))
        if rounded.gap <= gap:
            return exact(step)
        step /= 2
    return finest.step
