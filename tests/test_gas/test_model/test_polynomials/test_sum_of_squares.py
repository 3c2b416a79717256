"""A polynomial that remembers its squares."""

import numpy as np
import pytest
from brute_force import all_strings, random_squares

import gas


@pytest.mark.parametrize("spin", [False, True])
def test_a_square_and_a_plain_term_add_up(spin):
    problem = gas.Problem(gas.SumOfSquares([{(0,): 1, (): 2}], plus={(1,): 5}, spin=spin))
    for bits in all_strings(2).tolist():
        a, b = [1 - 2 * bit for bit in bits] if spin else bits
        assert problem.evaluate(bits) == (a + 2) ** 2 + 5 * b


@pytest.mark.parametrize("spin", [False, True])
def test_a_sum_of_squares_has_the_values_of_its_parts(spin):
    parts = [part for _, part in random_squares(np.random.default_rng(0), spin).squares]
    total = gas.Problem(gas.SumOfSquares([part.terms for part in parts], size=9, spin=spin))
    problems = [gas.Problem(part) for part in parts]
    for bits in all_strings(9)[::37]:
        assert total.evaluate(bits) == sum(problem.evaluate(bits) ** 2 for problem in problems)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"squared": {(0,): 1}}, "list of term tables"),
        ({"squared": [{(0,): 1}], "weights": [1, 2]}, "2 weights"),
        ({"squared": [{(0,): 1}], "weights": [np.nan]}, "finite"),
        ({"squared": [{(i,): 1 for i in range(7000)}]}, "limit"),
    ],
)
def test_bad_squares_are_refused(arguments, message):
    with pytest.raises(gas.InputError, match=message):
        gas.SumOfSquares(**arguments)
