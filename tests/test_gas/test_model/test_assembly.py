"""The forms in which a Problem takes its variables and constraints."""

import itertools

import pytest

import gas


@pytest.mark.parametrize(
    ("option", "entry"), [("variables", "y"), ("constraints", gas.binaries("x", 1)[0] <= 1)]
)
def test_an_endless_iterator_is_refused(option, entry):
    with pytest.raises(gas.LimitError, match=f"{option} yields more than the limit"):
        gas.Problem(0, **{option: itertools.repeat(entry)})


def test_variables_may_be_an_iterator_or_a_single_symbol():
    x = gas.binaries("x", 2)
    assert gas.Problem(x[0], variables=reversed(x)).variables == ("x1", "x0")
    assert gas.Problem(x[0], variables=x[1]).variables == ("x1", "x0")
    with pytest.raises(gas.InputError, match="variables must be names"):
        gas.Problem(x[0], variables=2)
