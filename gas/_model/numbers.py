"""Exact numbers, and the exact value that a float is taken to mean."""

from __future__ import annotations

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np

Exact = int | Fraction
Number = int | float | Fraction

# The largest denominator of a fraction that a rounded number is taken to stand for. Arbitrary.
SIMPLE_DENOMINATOR = 10**4
# IEEE 754 doubles hold every integer below this.
_EXACT_FLOAT_INTEGERS = 2**53
# IEEE 754 doubles keep every decimal of this many digits.
_FLOAT_DIGITS = 15
# A decimal with a larger denominator may be a rounded fraction. Arbitrary.
_SHORT_DENOMINATOR = 10**12
# How far a float may be from the fraction, in units in its last place. Arbitrary: enough for the
# rounding of an operation or two, as in 0.1 + 0.2.
_LAST_PLACES = 2
# NumPy draws 64-bit signed integers, which are below this.
_NUMPY_INTEGERS = 2**63


def exact(value: Number) -> Exact:
    """Return the rational that was meant: 0.1 is 1/10, and 0.1 + 0.2 is 3/10.

    A float stands for its shortest decimal. Only where that fills the float's digits, and a
    fraction with a small denominator lies within two last places, does the fraction win.
    """
    if not isinstance(value, float):
        return tidy(value)
    if value.is_integer() and abs(value) < _EXACT_FLOAT_INTEGERS:
        return int(value)
    decimal = Fraction(Decimal(repr(value)))
    needs_every_digit = float(f"{value:.{_FLOAT_DIGITS}g}") != value
    if needs_every_digit or decimal.denominator > _SHORT_DENOMINATOR:
        simple = decimal.limit_denominator(SIMPLE_DENOMINATOR)
        if abs(float(simple) - value) <= _LAST_PLACES * math.ulp(value):
            return tidy(simple)
    return tidy(decimal)


def tidy(value: Exact) -> Exact:
    """Turn a Fraction that is an integer into an int, whose arithmetic is far quicker."""
    return value.numerator if value.denominator == 1 else value


def magnitude(value: Exact) -> Exact:
    """Return the absolute value. The type checker loses the type of ``abs`` on this union."""
    return -value if value < 0 else value


def plain(value: Number) -> int | float:
    """Return an int where the value is exactly an integer and a float otherwise, for results."""
    if isinstance(value, Fraction):
        return value.numerator if value.denominator == 1 else float(value)
    return value


def draw_below(bound: int, rng: np.random.Generator) -> int:
    """Draw uniformly from 0..bound − 1, however large that is."""
    if bound < _NUMPY_INTEGERS:
        return int(rng.integers(bound))
    bits = bound.bit_length()
    byte_count = (bits + 7) // 8
    surplus_bits = 8 * byte_count - bits
    while True:
        drawn = int.from_bytes(rng.bytes(byte_count)) >> surplus_bits
        if drawn < bound:
            return drawn
