"""A model's linear rows, as bounds on linear forms with coprime integer coefficients."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

from gas._model.modelling.model import Relation
from gas._model.numbers import Exact

LinearForm = dict[int, int]
"""Variable -> coefficient."""


class LinearRow(NamedTuple):
    """``form`` is at most ``upper``, and at least ``lower`` if there is one."""

    form: LinearForm
    lower: Fraction | None
    upper: Fraction


def is_linear(row: Relation) -> bool:
    """Say whether a row compares a linear polynomial, that is not constant, by <, <= or ==."""
    return row.operator != "!=" and max(map(len, row.terms), default=0) == 1


def linear_row(row: Relation, slack: Exact) -> LinearRow:
    """Scale a linear row, given the slack that it is to have. A strict row is read as <=."""
    weights = {monomial[0]: c for monomial, c in row.terms.items() if monomial}
    denominator = math.lcm(*(c.denominator for c in weights.values()))
    numerators = {index: int(c * denominator) for index, c in weights.items()}
    divisor = math.gcd(*numerators.values())
    form = {index: c // divisor for index, c in numerators.items()}

    scale = Fraction(denominator, divisor)
    right_side = -row.terms.get((), 0)
    upper = (right_side + slack) * scale
    lower = (right_side - slack) * scale if row.operator == "==" else None
    return LinearRow(form, lower, upper)
