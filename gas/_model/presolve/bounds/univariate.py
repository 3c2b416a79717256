"""Where a polynomial in one variable is least, and where it is last at most zero, exactly.

A polynomial is its list of coefficients, from the constant up, and the last is not zero.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from gas._model.modelling.model import Extended
from gas._model.numbers import Exact
from gas._model.presolve.programs.simplex import Budget

# The polynomial is looked at on the multiples of 1/_FINENESS. Those hold all the integers, so any
# value is valid. The released bit layouts come from the reals, which this one is close to.
_FINENESS = 1024


def least_value(coefficients: Sequence[Exact], reach: Extended, budget: Budget) -> Extended:
    """Return a value that the polynomial is not below at any integer from 0 to ``reach``."""
    if reach == math.inf and coefficients[-1] < 0:
        return -math.inf
    integral, scale = _on_lattice(coefficients)
    end = _root_bound(integral) if reach == math.inf else reach * _FINENESS
    return min(_at(integral, x, budget) for x in _monotone_pieces(integral, end, budget)) * scale


def last_root(coefficients: Sequence[Exact], budget: Budget) -> Fraction:
    """Return a number, 0 or more, past which a rising polynomial is positive at every integer."""
    integral, _ = _on_lattice(coefficients)
    ends = _monotone_pieces(integral, _root_bound(integral), budget)
    for low, high in reversed(list(pairwise(ends))):
        if _at(integral, low, budget) <= 0:
            return Fraction(_last_before_crossing(integral, low, high, budget), _FINENESS)
    return Fraction(0)


def _on_lattice(coefficients: Sequence[Exact]) -> tuple[list[int], Fraction]:
    """Return q, with integer coefficients, and a scale, such that p(x / _FINENESS) = scale·q(x)."""
    degree = len(coefficients) - 1
    multiple = math.lcm(*(c.denominator for c in coefficients))
    integral = [int(c * multiple) * _FINENESS ** (degree - k) for k, c in enumerate(coefficients)]
    return integral, Fraction(1, multiple * _FINENESS**degree)


def _root_bound(integral: list[int]) -> int:
    """Return a power of two past all roots, and so past all turning points: Fujiwara's bound."""
    degree = len(integral) - 1
    exponent = 0
    for power, c in enumerate(integral[:-1]):
        ratio_bits = c.bit_length() - integral[-1].bit_length() + 1
        exponent = max(exponent, ratio_bits // (degree - power) + 1)
    return 2 << exponent


def _monotone_pieces(integral: list[int], end: int, budget: Budget) -> list[int]:
    """Cut 0..end at integers, so that the polynomial is monotone on the integers of each piece."""
    if len(integral) <= 2:
        return [0, end]
    slope = [power * c for power, c in enumerate(integral)][1:]
    cuts = _monotone_pieces(slope, end, budget)
    turns = []
    for low, high in pairwise(cuts):
        if (_at(slope, low, budget) > 0) != (_at(slope, high, budget) > 0):
            turn = _last_before_crossing(slope, low, high, budget)
            turns += [turn, turn + 1]
    return sorted({*cuts, *turns})


def _last_before_crossing(integral: list[int], low: int, high: int, budget: Budget) -> int:
    """Bisect between two points, at only one of which the polynomial is positive."""
    positive_at_low = _at(integral, low, budget) > 0
    while high - low > 1:
        middle = (low + high) // 2
        if (_at(integral, middle, budget) > 0) == positive_at_low:
            low = middle
        else:
            high = middle
    return low


def _at(integral: list[int], x: int, budget: Budget) -> int:
    value = 0
    for c in reversed(integral):
        value = value * x + c
    budget.spend(len(integral), value.bit_length())
    return value
