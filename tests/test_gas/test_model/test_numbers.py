"""The exact value that a float is taken to mean."""

from fractions import Fraction

import pytest

import gas
from gas._model.numbers import exact

x = gas.binaries("x", 6)


@pytest.mark.parametrize(
    ("number", "meant"),
    [
        (0.1, "1/10"),
        (0.1 + 0.2, "3/10"),
        (1 / 3, "1/3"),
        (1e-20, "1e-20"),
        (123456789.123, "123456789.123"),
    ],
)
def test_floats_stand_for_simple_rationals(number, meant):
    assert exact(number) == Fraction(meant)


def test_simple_rationals_are_scaled_without_rounding():
    found = gas.estimate(0.1 * x[0] - x[1] / 3 + 0.2 * x[2])
    # In thirtieths the values run from −10 to 9, so a value less a threshold needs 6 signed bits.
    assert (found.rounding_gap, found.registers["value"]) == (0, 6)
