"""Numbers and durations as people read them."""

from __future__ import annotations

import math

SECONDS_IN_YEAR = 365.25 * 86400
_TIME_UNITS = {
    "years": SECONDS_IN_YEAR,
    "days": 86400,
    "hours": 3600,
    "min": 60,
    "s": 1,
    "ms": 1e-3,
    "µs": 1e-6,
    "ns": 1e-9,
}
# Arbitrary: up to seven digits can still be read at a glance.
_WRITTEN_IN_FULL = 10**7
# Derived: an integer of more than 1,023 bits does not convert to a float.
_FLOAT_BITS = 1000


def describe_count(count: int) -> str:
    """Write a number of candidates or queries: in full if it is short, or else as a power of two.

    >>> describe_count(40320), describe_count(2**40), describe_count(3**50)
    ('40,320', '2^40', '2^79.2')
    """
    if count < _WRITTEN_IN_FULL:
        return f"{count:,}"
    exponent = f"{math.log2(count):.1f}".removesuffix(".0")
    return f"2^{exponent}"


def describe_amount(number: float) -> str:
    """Write an integer in full if it is short, and any other number to three digits.

    >>> describe_amount(1234567), describe_amount(12345.6), describe_amount(12345678)
    ('1,234,567', '12,300', '1.23e+07')
    """
    if isinstance(number, int):
        if number < _WRITTEN_IN_FULL or number.bit_length() > _FLOAT_BITS:
            return describe_count(number)
        return f"{number:.3g}"
    three_digits = f"{number:.3g}"
    if 100 <= number < 1e6:
        return f"{float(three_digits):,.0f}"
    return three_digits


def describe_duration(seconds: float) -> str:
    """Write a duration to three digits, in the longest unit that it fills.

    >>> describe_duration(0.00052), describe_duration(90), describe_duration(1e12)
    ('520 µs', '1.5 min', '31,700 years')
    """
    if math.isinf(seconds):  # A product of counts has left the range of floats.
        return "over 1e+290 years"
    filled = (name for name, length in _TIME_UNITS.items() if seconds >= length)
    unit = next(filled, "ns")
    return f"{describe_amount(seconds / _TIME_UNITS[unit])} {unit}"


def counted(count: int, noun: str) -> str:
    """Write a count with its noun, whose plural must end in a plain s.

    >>> counted(1, "constraint"), counted(1200, "constraint")
    ('1 constraint', '1,200 constraints')
    """
    if count == 1:
        return f"1 {noun}"
    return f"{describe_count(count)} {noun}s"
