"""Checks on single arguments."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from _gas_base.errors import InputError, LimitError
from _gas_base.validation import checked_float, checked_integer, checked_positive, checked_real


@pytest.mark.parametrize(
    ("given", "plain"),
    [
        (np.int8(3), 3),
        (np.float32(0.5), 0.5),
        (Decimal("0.25"), 0.25),
        (Fraction(1, 3), Fraction(1, 3)),
        (10**30 + 1, 10**30 + 1),
    ],
)
def test_a_real_number_keeps_its_exact_value_in_a_plain_type(given, plain):
    number = checked_real(given, "x")
    assert (number, type(number)) == (plain, type(plain))


@pytest.mark.parametrize("check", [checked_real, checked_float, checked_positive, checked_integer])
@pytest.mark.parametrize("wrong", ["1", None, 1j, math.nan, math.inf, [1]])
def test_what_is_no_finite_number_is_refused_by_its_name(check, wrong):
    with pytest.raises(InputError, match=r"^speed must"):
        check(wrong, "speed")


@pytest.mark.parametrize("wrong", [True, 2.0, 0])
def test_an_integer_is_no_bool_no_float_and_not_below_its_minimum(wrong):
    with pytest.raises(InputError):
        checked_integer(wrong, "count", 1)


def test_a_number_past_a_maximum_is_a_limit_error():
    assert checked_integer(8, "count", 1, 8) == 8
    with pytest.raises(LimitError, match="limit of 8"):
        checked_integer(9, "count", 1, 8)
    with pytest.raises(LimitError, match="1e150"):
        checked_real(-1e151, "x")
    with pytest.raises(LimitError, match="too large for a float"):
        checked_float(10**400, "x")
