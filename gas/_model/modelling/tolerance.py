"""What a row with inexact numbers means. Solvers write 1/3 with 12 or 15 digits."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction

from gas._model.modelling.model import Model, Relation, Variable, extended_sum, term_range
from gas._model.numbers import Exact, exact, tidy
from gas._model.polynomials.algebra import Terms

DEFAULT_TOLERANCE = 1e-9
_SIMPLE_DENOMINATOR = 10**4
_AMOUNT_DECIMALS = 3
_AMOUNT_DIGITS = 11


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
    short = any(s.denominator == 1 and abs(s) < 10**_AMOUNT_DIGITS for s in shifted)
    return short and tolerance <= exact(DEFAULT_TOLERANCE)


def _tolerant(row: Relation, variables: list[Variable], tolerance: Exact) -> Relation:
    inexact = {m: c for m, c in row.terms.items() if not _is_exact(c, tolerance)}
    if not inexact:
        return row
    slack = tolerance * _scale(row.terms, inexact, variables)
    simple: Terms = {}
    common = math.lcm(*(c.denominator for m, c in row.terms.items() if m not in inexact))
    for monomial, c in inexact.items():
        simple[monomial] = tidy(Fraction(c).limit_denominator(_SIMPLE_DENOMINATOR))
        common = math.lcm(common, simple[monomial].denominator)
        near = abs(simple[monomial] / Fraction(c) - 1) <= tolerance / 16
        if not near or common > _SIMPLE_DENOMINATOR or 2 * slack * common >= 1:
            return replace(row, slack=slack)
    return replace(row, terms=row.terms | simple)


def _scale(terms: Terms, inexact: Terms, variables: list[Variable]) -> Exact:
    """Return how large the inexact terms can be where the row is tight.

    The two sides are equal there, so a big-M term on one of them does not loosen the row.
    """
    ranges = {monomial: term_range(monomial, c, variables) for monomial, c in terms.items()}
    reach = min(
        extended_sum(max(-ranges[monomial][0], ranges[monomial][1]) for monomial in inexact),
        extended_sum(max(high, 0) for _, high in ranges.values()),
        extended_sum(max(-low, 0) for low, _ in ranges.values()),
    )
    largest = max(max(c, -c) for c in inexact.values())
    return largest if reach == math.inf else max(largest, tidy(reach))
