"""The exact simplex against HiGHS, and polynomials in one variable against their listed values."""

import random

import pytest
from scipy.optimize import linprog

from gas._model.presolve.bounds.univariate import last_root, least_value
from gas._model.presolve.budget import Budget
from gas._model.presolve.programs.simplex import Simplex


@pytest.mark.parametrize("seed", range(12))
def test_the_simplex_finds_the_extremes_that_highs_does(seed):
    rng = random.Random(seed)
    count = 3
    box = (-9, 9)
    matrix = [[rng.choice([-4, -1, 2, 3]) for _ in range(count)] for _ in range(5)]
    right_sides = [rng.randint(-12, 8) for _ in matrix]
    simplex = Simplex([0] * count, [dict(enumerate(row)) for row in matrix], Budget())
    for index in range(count):
        simplex.set_bounds(index, *box)
    for number, right_side in enumerate(right_sides):
        simplex.set_bounds(count + number, None, right_side)

    for direction in (1, -1):
        found = linprog([-direction, 0, 0], A_ub=matrix, b_ub=right_sides, bounds=box)
        assert simplex.make_feasible() == found.success
        if found.success:
            assert simplex.extreme(0, direction) == pytest.approx(found.x[0])


@pytest.mark.parametrize("seed", range(12))
def test_a_polynomial_is_never_below_its_least_value_and_is_positive_past_its_last_root(seed):
    rng = random.Random(seed)
    coefficients = [rng.randint(-40, 20) for _ in range(rng.randint(1, 4))] + [rng.randint(1, 3)]
    farthest = 42  # By Cauchy's bound, no root is past 1 + 40.
    values = [
        sum(c * x**power for power, c in enumerate(coefficients)) for x in range(farthest + 1)
    ]
    last_not_positive = max((x for x, value in enumerate(values) if value <= 0), default=0)

    assert least_value(coefficients, farthest, Budget()) <= min(values)
    assert last_not_positive <= last_root(coefficients, Budget()) < farthest
