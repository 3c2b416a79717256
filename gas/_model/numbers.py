"""Exact numbers, and the exact value that a float is taken to mean."""

from __future__ import annotations

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np

Exact = int | Fraction
Number = int | float | Fraction

_SIMPLE_DENOMINATOR = 10**4


def exact(value: Number) -> Exact:
    """Return the rational that was meant: 0.1 is 1/10, and 0.1 + 0.2 is 3/10.

    A float stands for its shortest decimal. Only where that fills the float's digits, and a
    fraction with a small denominator lies within two last places, does the fraction win.
    """
    if not isinstance(value, float):
        return tidy(value)
    if value.is_integer() and abs(value) < 2**53:
        return int(value)
    decimal = Fraction(Decimal(repr(value)))
    if float(f"{value:.15g}") != value or decimal.denominator > 10**12:
        simple = decimal.limit_denominator(_SIMPLE_DENOMINATOR)
        if abs(float(simple) - value) <= 2 * math.ulp(value):
            return tidy(simple)
    return tidy(decimal)


def tidy(value: Exact) -> Exact:
    """Turn a whole Fraction into an int, whose arithmetic is far quicker."""
    return value.numerator if value.denominator == 1 else value


def plain(value: Number) -> int | float:
    """Return an int where the value is exactly whole and a float otherwise, for results."""
    if isinstance(value, Fraction):
        return value.numerator if value.denominator == 1 else float(value)
    return value


def draw_below(bound: int, rng: np.random.Generator) -> int:
    """Draw uniformly from 0..bound − 1, however large that is."""
    if bound < 2**63:
        return int(rng.integers(bound))
    while True:
        length = bound.bit_length()
        drawn = int.from_bytes(rng.bytes((length + 7) // 8)) >> -length % 8
        if drawn < bound:
            return drawn
