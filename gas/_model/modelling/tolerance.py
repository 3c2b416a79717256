"""What a row with inexact numbers means. Solvers write 1/3 with 12 or 15 digits.

If its numbers are all close to simple fractions, the row means those fractions, exactly. Otherwise
it keeps its numbers and gets a slack, which is the tolerance times the row's scale.
"""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction

from _gas_base.defaults import FEASIBILITY_TOLERANCE
from gas._model.modelling.model import Model, Relation, Variable, extended_sum, term_range
from gas._model.numbers import SIMPLE_DENOMINATOR, Exact, exact, magnitude, tidy
from gas._model.polynomials.algebra import Terms

# The most decimals in a number that is taken as an exact amount. Arbitrary: prices have 2 or 3.
_AMOUNT_DECIMALS = 3
# The most digits in one. Derived: a solver that rounds a number writes at least 12.
_AMOUNT_DIGITS = 11
# A number stands for a fraction only if it is this many times closer than the tolerance. Arbitrary.
_FRACTION_CLOSENESS = 16


def with_tolerance(model: Model, tolerance: float) -> Model:
    """Give each inexact row or bound the simple fractions that it stands for, or else a slack."""
    if not tolerance:
        return model
    relative = exact(tolerance)
    variables = [_with_tolerant_bounds(variable, relative) for variable in model.variables]
    relations = [_tolerant(row, variables, relative) for row in model.relations]
    return replace(model, variables=variables, relations=relations)


def intended_value(number: Exact, tolerance: Exact) -> tuple[Exact, Exact]:
    """Return what a number stands for in the row ``x <= number``, and that row's slack."""
    if not tolerance or _is_exact(number, tolerance):
        return number, 0
    row = Relation({(0,): 1, (): -number}, "<=")
    row = _tolerant(row, [Variable("x", None, None)], tolerance)
    return -row.terms[()], row.slack


def _with_tolerant_bounds(variable: Variable, tolerance: Exact) -> Variable:
    if variable.lower is not None and not _is_exact(variable.lower, tolerance):
        lower, slack = intended_value(variable.lower, tolerance)
        variable = replace(variable, lower=lower, lower_slack=slack)
    if variable.upper is not None and not _is_exact(variable.upper, tolerance):
        upper, slack = intended_value(variable.upper, tolerance)
        variable = replace(variable, upper=upper, upper_slack=slack)
    return variable


def _is_exact(number: Exact, tolerance: Exact) -> bool:
    """Integers are exact. So is an amount such as 1234567.89, too short to have been rounded."""
    if number.denominator == 1:
        return True
    shifted = (number * 10**places for places in range(1, _AMOUNT_DECIMALS + 1))
    is_short = any(s.denominator == 1 and abs(s) < 10**_AMOUNT_DIGITS for s in shifted)
    # A user who asks for a larger tolerance means it to cover short amounts too.
    return is_short and tolerance <= exact(FEASIBILITY_TOLERANCE)


def _tolerant(row: Relation, variables: list[Variable], tolerance: Exact) -> Relation:
    inexact = {m: c for m, c in row.terms.items() if not _is_exact(c, tolerance)}
    if not inexact:
        return row
    slack = tolerance * _scale(row.terms, inexact, variables)
    simple = _in_simple_fractions(row.terms, inexact, tolerance, slack)
    if simple is None:
        return replace(row, slack=slack)
    return replace(row, terms=simple)


def _in_simple_fractions(
    terms: Terms, inexact: Terms, tolerance: Exact, slack: Exact
) -> Terms | None:
    """Return the terms with a simple fraction for each inexact number, or None if none will do."""
    simple = dict(terms)
    denominator = math.lcm(*(c.denominator for m, c in terms.items() if m not in inexact))
    for monomial, c in inexact.items():
        fraction = Fraction(c).limit_denominator(SIMPLE_DENOMINATOR)
        is_close = abs(fraction / c - 1) <= tolerance / _FRACTION_CLOSENESS
        denominator = math.lcm(denominator, fraction.denominator)
        # The row's values would be multiples of 1/denominator, which the slack must tell apart.
        slack_is_small = 2 * slack * denominator < 1
        if not (is_close and denominator <= SIMPLE_DENOMINATOR and slack_is_small):
            return None
        simple[monomial] = tidy(fraction)
    return simple


def _scale(terms: Terms, inexact: Terms, variables: list[Variable]) -> Exact:
    """Return how large the inexact terms can be where the row is tight.

    Its positive and its negative terms are equal there, so a big-M term among one or the other
    does not loosen the row. The scale is never below the largest inexact coefficient.
    """
    ranges = {monomial: term_range(monomial, c, variables) for monomial, c in terms.items()}
    inexact_ranges = [ranges[monomial] for monomial in inexact]
    most_inexact = extended_sum(max(-low, high) for low, high in inexact_ranges)
    most_positive = extended_sum(max(high, 0) for _, high in ranges.values())
    most_negative = extended_sum(max(-low, 0) for low, _ in ranges.values())
    most_where_tight = min(most_inexact, most_positive, most_negative)

    largest_coefficient = max(map(magnitude, inexact.values()))
    if most_where_tight == math.inf:
        return largest_coefficient
    return max(largest_coefficient, tidy(most_where_tight))
