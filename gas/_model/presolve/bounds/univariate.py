"""Where a polynomial in one variable is least, and where it is last at most zero, exactly.

A polynomial is its list of coefficients, from the constant up, and the last is not zero. It is
rescaled so that its coefficients and its arguments are integers. Its range is then cut into pieces
on which it is monotone, so that its extremes lie at the cuts and its roots are found by bisection.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from gas._model.modelling.model import Extended
from gas._model.numbers import Exact
from gas._model.presolve.budget import Budget

# The polynomial is looked at on the multiples of 1/_FINENESS. Those hold all the integers, so any
# value is valid. Arbitrary: close to the reals, from which the released bit layouts come.
_FINENESS = 1024


def least_value(coefficients: Sequence[Exact], farthest: Extended, budget: Budget) -> Extended:
    """Return a value that the polynomial is not below at any integer from 0 to ``farthest``."""
    if farthest == math.inf and coefficients[-1] < 0:
        return -math.inf
    polynomial, scale = _rescaled(coefficients)
    end = _root_bound(polynomial) if farthest == math.inf else farthest * _FINENESS
    cuts = _monotone_cuts(polynomial, end, budget)
    return scale * min(_value_at(polynomial, x, budget) for x in cuts)


def last_root(coefficients: Sequence[Exact], budget: Budget) -> Fraction:
    """Return a number, 0 or more, past which the polynomial is positive at every integer.

    Its leading coefficient must be positive.
    """
    polynomial, _ = _rescaled(coefficients)
    cuts = _monotone_cuts(polynomial, _root_bound(polynomial), budget)
    for low, high in reversed(list(pairwise(cuts))):
        if not _is_positive(polynomial, low, budget):
            return Fraction(_last_before_crossing(polynomial, low, high, budget), _FINENESS)
    return Fraction(0)


def _rescaled(coefficients: Sequence[Exact]) -> tuple[list[int], Fraction]:
    """Return q, with integer coefficients, and a scale, such that p(x / _FINENESS) = scale·q(x)."""
    degree = len(coefficients) - 1
    denominator = math.lcm(*(c.denominator for c in coefficients))
    polynomial = [
        int(c * denominator) * _FINENESS ** (degree - power) for power, c in enumerate(coefficients)
    ]
    return polynomial, Fraction(1, denominator * _FINENESS**degree)


def _root_bound(polynomial: list[int]) -> int:
    """Return a power of two past all roots, and so past all turning points.

    By Fujiwara's bound, no root is past twice the largest |c_k / c_n|^(1 / (n − k)).
    """
    degree = len(polynomial) - 1
    exponent = 0
    for power, c in enumerate(polynomial[:-1]):
        ratio_bits = c.bit_length() - polynomial[-1].bit_length() + 1
        exponent = max(exponent, ratio_bits // (degree - power) + 1)
    return 2 << exponent


def _monotone_cuts(polynomial: list[int], end: int, budget: Budget) -> list[int]:
    """Cut 0..end at integers, so that the polynomial is monotone on the integers of each piece.

    Between its own cuts the derivative is monotone, so it changes sign at most once there.
    """
    degree = len(polynomial) - 1
    if degree <= 1:
        return [0, end]
    derivative = [power * polynomial[power] for power in range(1, degree + 1)]
    cuts = _monotone_cuts(derivative, end, budget)
    turns = []
    for low, high in pairwise(cuts):
        if _is_positive(derivative, low, budget) != _is_positive(derivative, high, budget):
            turn = _last_before_crossing(derivative, low, high, budget)
            turns += [turn, turn + 1]
    return sorted({*cuts, *turns})


def _last_before_crossing(polynomial: list[int], low: int, high: int, budget: Budget) -> int:
    """Bisect between two points, at only one of which the polynomial is positive."""
    positive_at_low = _is_positive(polynomial, low, budget)
    while high - low > 1:
        middle = (low + high) // 2
        if _is_positive(polynomial, middle, budget) == positive_at_low:
            low = middle
        else:
            high = middle
    return low


def _is_positive(polynomial: list[int], x: int, budget: Budget) -> bool:
    return _value_at(polynomial, x, budget) > 0


def _value_at(polynomial: list[int], x: int, budget: Budget) -> int:
    value = 0
    for c in reversed(polynomial):
        value = value * x + c
    budget.spend(len(polynomial), value.bit_length())
    return value
