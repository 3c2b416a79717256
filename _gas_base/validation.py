"""Checks on single arguments. Each returns the value in a plain type, or names what is wrong."""

from __future__ import annotations

import math
import numbers
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

from _gas_base.errors import InputError, LimitError

Entry = TypeVar("Entry")

MAX_MAGNITUDE = 10**150
"""Derived: the square of such a number, and sums of many squares, still fit a float."""


def checked_real(value: Any, what: str) -> int | float | Fraction:
    """Return a finite number for exact arithmetic: an int or a Fraction stays one."""
    number = _plain_number(value, what)
    if not -MAX_MAGNITUDE <= number <= MAX_MAGNITUDE:
        raise LimitError(
            f"{what} is beyond the limit of 1e150 in magnitude", advice="rescale the problem"
        )
    return number


def checked_float(value: Any, what: str, minimum: float = -math.inf) -> float:
    """Return a finite float that is at least ``minimum``."""
    try:
        number = float(_plain_number(value, what))
    except OverflowError:
        raise LimitError(f"{what} is too large for a float") from None
    if number < minimum:
        raise InputError(f"{what} must be at least {minimum:g}, got {value}")
    return number


def checked_integer(
    value: Any, what: str, minimum: int | None = 0, maximum: float = math.inf
) -> int:
    """Return an int from ``minimum`` to ``maximum``. A bool or a float is refused."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise InputError(f"{what} must be an integer, got {value!r}")
    number = int(value)
    if minimum is not None and number < minimum:
        raise InputError(f"{what} must be at least {minimum}, got {value}")
    if number > maximum:
        raise LimitError(f"{what} is {value}, beyond the limit of {maximum:,}")
    return number


def checked_positive(value: Any, what: str) -> int | float | Fraction:
    """Return a number above zero, as `checked_real` does."""
    number = checked_real(value, what)
    if number <= 0:
        raise InputError(f"{what} must be positive, got {value}")
    return number


def checked_probability(value: Any, what: str) -> float:
    """Return a float strictly between 0 and 1."""
    if not 0 < checked_real(value, what) < 1:
        raise InputError(f"{what} must lie strictly between 0 and 1, got {value}")
    return float(value)


def lookup(what: str, name: object, registry: Mapping[str, Entry], hint: str = "") -> Entry:
    """Return the entry of that name, or say which names there are. ``hint`` ends that list."""
    if isinstance(name, str) and name in registry:
        return registry[name]
    choices = list(registry)
    if hint:
        choices.append(hint)
    raise InputError(f"unknown {what} {name!r}", advice=f"choose from {', '.join(choices)}")


def _plain_number(value: Any, what: str) -> int | float | Fraction:
    number: int | float | Fraction
    if type(value) in (int, float, Fraction):  # The usual case, and far quicker to test.
        number = value
    elif isinstance(value, numbers.Integral):
        number = int(value)
    elif isinstance(value, numbers.Rational):
        number = Fraction(int(value.numerator), int(value.denominator))
    elif isinstance(value, numbers.Real | Decimal):
        number = float(value)
    else:
        raise InputError(f"{what} must be a real number, got {value!r}")
    if isinstance(number, float) and not math.isfinite(number):
        raise InputError(f"{what} must be finite, got {number}")
    return number
