"""The step to which an objective is rounded."""

from fractions import Fraction

import pytest

import gas


def test_a_precision_that_is_too_fine_is_named_as_the_user_wrote_it():
    with pytest.raises(gas.LimitError, match="precision=1e-30 needs more than the limit of 62"):
        gas.solve(gas.Polynomial({(0,): 0.3, (1,): 1.7}), precision=1e-30)


def test_the_smallest_float_is_too_fine_a_precision_and_is_not_taken_for_zero():
    with pytest.raises(gas.LimitError, match="precision=5e-324 needs more than the limit of 62"):
        gas.solve(gas.Polynomial({(0,): 0.3, (1,): 1.7}), precision=5e-324)


def test_a_fraction_below_the_smallest_float_is_too_fine_a_precision():
    with pytest.raises(gas.LimitError, match="needs more than the limit of 62"):
        gas.solve(gas.Polynomial({(0,): 0.3, (1,): 1.7}), precision=Fraction(1, 10**400))
