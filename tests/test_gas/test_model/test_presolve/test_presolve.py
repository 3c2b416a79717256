"""Conditions, and variables that the objective pushes or bounds, against HiGHS's optimum."""

import itertools

import numpy as np
import pytest
from brute_force import total
from scipy import optimize

import gas
from gas._model.modelling.model import Model, Relation, Variable, numbered
from gas._model.presolve.pipeline import presolve


def highs(costs, rows, kinds, maximize=False):
    """Return the optimum of what `program_of` builds, or None if it is infeasible."""
    sides = [(w, -np.inf if s == "<=" else b, np.inf if s == ">=" else b) for w, s, b in rows]
    integer, lower, upper = zip(*kinds, strict=True)
    sign = -1 if maximize else 1
    found = optimize.milp(
        sign * np.array(costs), constraints=sides, integrality=integer, bounds=(lower, upper)
    )
    return None if found.fun is None else sign * found.fun


@pytest.mark.parametrize("operator", ["<=", "<", "==", "!="])
@pytest.mark.parametrize("value", [0, 1])
def test_a_condition_switches_its_row_on(operator, value):
    terms = {(1,): 2, (2,): -1, (): -1}
    problem = gas.Problem(Model(numbered(3), {}, [Relation(terms, operator, (0, value))]))
    for bits in itertools.product((0, 1), repeat=3):
        left = total(terms, bits)
        holds = {"<=": left <= 0, "<": left < 0, "==": left == 0, "!=": left != 0}[operator]
        assert problem.is_feasible(bits) == (holds or bits[0] != value)


@pytest.mark.parametrize("seed", range(24))
def test_variables_between_bounds_are_eliminated_as_highs_solves_them(program_of, seed):
    rng = np.random.default_rng(seed)
    maximize = bool(seed % 2)
    # Beside five bits are one or two variables that the objective pushes down onto their rows.
    extra = [(seed % 3 == 0, 0, np.inf)]
    if seed >= 12:
        extra.append((0, -np.inf, 9))
    kinds = [(1, 0, 1)] * 5 + extra
    extra_cost = -1.5 if maximize else 2
    costs = [*rng.integers(-3, 4, 5)] + [extra_cost] * len(extra)
    rows = [
        ([*rng.integers(-2, 8, 5), *-np.eye(len(extra))[j % len(extra)]], "<=", rng.integers(-4, 2))
        for j in range(4)
    ]
    rows.append(([1] * 5 + [0] * len(extra), ">=", 2))
    program = program_of(costs, rows, kinds, maximize)
    result = gas.solve(program, seed=seed)
    expected = highs(costs, rows, kinds, maximize)
    assert result.value == pytest.approx(expected)
    if expected is not None:
        point = list(result.assignment.values())
        assert len(result.bits) == 5
        assert program.is_feasible(point)
        assert program.objective.evaluate(point) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(16))
def test_integers_that_only_the_objective_bounds_agree_with_highs(program_of, seed):
    rng = np.random.default_rng(seed)
    costs = rng.integers(1, 9, 3)
    kinds = [(1, 0, np.inf)] * 3
    rows = [(rng.integers(1, 5, 3), ">=", 11), (rng.integers(-4, 5, 3), ("==", ">=")[seed % 2], 3)]
    result = gas.exhaustive(program_of(costs, rows, kinds))
    assert result.value == pytest.approx(highs(costs, rows, kinds))


def test_a_convex_objective_bounds_free_integers_and_an_unbounded_one_is_refused(program_of):
    program = program_of([0, 0], [([1, 1], ">=", 12)], [(1, -np.inf, np.inf)] * 2)
    program.minimize(constant=13, linear=[-6, 4], quadratic=np.eye(2))  # (a − 3)² + (b + 2)²
    assert gas.solve(program, seed=0).value == 5**2 + 6**2
    for kind, cause in ((1, "needs an upper bound"), (0, "may be unbounded")):
        with pytest.raises(gas.InputError, match=cause):
            gas.Problem(program_of([-1, 1], [([1, -1], ">=", 1)], [(kind, 0, np.inf), (1, 0, 1)]))


def test_two_integer_makespans_take_no_bits_beside_a_row_that_highs_cannot_see(read):
    rows = [
        "s - 3 a >= 0",
        "s - 2 b >= 0",
        "t - 4 a >= 0",
        "t - 5 c >= 0",
        "[ a * b + b * c ] >= 1",
    ]
    problem = read("s + t", rows, "Binaries\n a b c\nGenerals\n s t")
    assert problem.size == 3
    assert gas.exhaustive(problem).value == 7  # At a = 1, b = 1, c = 0, where s = 3 and t = 4.


@pytest.mark.slow
def test_a_makespan_over_many_long_rows_is_eliminated_as_in_version_0_2():
    jobs = 400
    variables = [Variable(f"b{i}") for i in range(jobs)] + [Variable("t", 0, None, "continuous")]
    loads = [{(i,): 1 + i * machine % 3 for i in range(jobs)} for machine in range(800)]
    rows = [Relation(load | {(jobs,): -1}, "<=") for load in loads]
    rows.append(Relation({(jobs,): 1, (0,): 5, (): -800}, "<="))
    assert presolve(Model(variables, {(jobs,): 1}, rows)).removed == {jobs}
