"""Inexact rows, conditions, and variables that only the objective bounds."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
import sympy
from brute_force import random_terms, total
from distributions import assert_agrees
from qiskit_optimization import QuadraticProgram
from scipy import optimize

import gas
from gas._model.modelling.model import Model, Relation, numbered

x = gas.binaries("x", 3)


def program_of(costs, rows, kinds, maximize=False):
    """Each kind is (integer, lower, upper), and each row (weights, sense, bound)."""
    program = QuadraticProgram()
    for i, (integer, lower, upper) in enumerate(kinds):
        add = program.integer_var if integer else program.continuous_var
        add(max(lower, -1e20), min(upper, 1e20), f"v{i}")
    (program.maximize if maximize else program.minimize)(linear=list(costs))
    for weights, sense, bound in rows:
        program.linear_constraint(list(weights), sense, bound)
    return program


def highs(costs, rows, kinds, maximize=False):
    sides = [(w, -np.inf if s == "<=" else b, np.inf if s == ">=" else b) for w, s, b in rows]
    integer, lower, upper = zip(*kinds, strict=True)
    sign = -1 if maximize else 1
    found = optimize.milp(
        sign * np.array(costs), constraints=sides, integrality=integer, bounds=(lower, upper)
    )
    return None if found.fun is None else sign * found.fun


@pytest.mark.parametrize("sense", ["<=", "==", ">="])
@pytest.mark.parametrize("digits", [12, 15, 17])
def test_a_row_that_is_tight_in_floats_holds(sense, digits):
    for seed in range(10):
        weights = np.random.default_rng(seed).random(6) * 10.0 ** (2 * seed - 11)
        *written, bound = (float(f"{w:.{digits}g}") for w in (*weights, weights.sum()))
        program = program_of([-1] * 6, [(written, sense, bound)], [(1, 0, 1)] * 6)
        assert gas.solve(program, seed=0).value == -6


@pytest.mark.parametrize("third", [0.333333333333, 0.333333333333333, 1 / 3])
def test_thirds_as_solvers_write_them_are_thirds(third):
    problem = gas.Problem(-sum(x), constraints=[sympy.Eq(third * sum(x), 1)])
    assert (problem.candidates, gas.solve(problem).value) == (1, -3)
    n = gas.integer("n", 0, 2**22)
    wide = gas.Problem(-n, constraints=[2 * third * n <= 2_000_000])
    for value in (3_000_000, 3_000_001):
        assert wide.is_feasible(value >> np.arange(23) & 1) == (value == 3_000_000)


@pytest.mark.parametrize(
    ("row", "options", "feasible"),
    [
        (10**18 * x[0] + x[1] <= 10**18, {}, False),
        (123456789.12 * x[0] + 0.01 * x[1] <= 123456789.12, {}, False),
        (0.7312345678912 * x[0] + 1e12 * x[1] <= 1e12, {}, False),
        (0.5 * x[0] + 0.5 * x[1] <= 1 - 1e-11, {}, True),
        (0.5 * x[0] + 0.5 * x[1] <= 1 - 1e-11, {"feasibility_tolerance": 0}, False),
        (0.5 * x[0] + 0.5 * x[1] < 1 + 1e-11, {}, False),
        (sympy.Ne(2**0.5 * x[0] + 3**0.5 * x[1], 2**0.5 + 3**0.5 + 1e-12), {}, False),
        (sympy.Eq(0.499999 * (x[0] + x[1]), 1), {}, False),
        (sympy.Eq(0.499999 * (x[0] + x[1]), 1), {"feasibility_tolerance": 1e-5}, True),
        (sympy.Eq(499.9 * (x[0] + x[1]), 1000), {"feasibility_tolerance": 1e-3}, True),
    ],
)
def test_the_tolerance_is_relative_and_spares_exact_data(row, options, feasible):
    assert gas.Problem(x[0], constraints=[row], **options).is_feasible([1, 1, 0]) == feasible


def test_circuits_agree_on_a_real_equality_and_its_register_is_narrow():
    weights, y = np.random.default_rng(0).random(30).tolist(), gas.binaries("y", 6)
    row = sympy.Eq(sum(map(sympy.Mul, weights, y)), sum(weights[:3]))
    assert_agrees(gas.Problem(sum(y), constraints=[row]), None, 2)
    z = gas.binaries("z", 30)
    wide = gas.Problem(sum(z), constraints=[sum(map(sympy.Mul, weights, z)) <= 7.123456789012])
    assert gas.estimate(wide).registers["constraint0"] < 42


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
def test_variables_between_bounds_are_eliminated_as_highs_solves_them(seed):
    rng, maximize = np.random.default_rng(seed), bool(seed % 2)
    extra = [(seed % 3 == 0, 0, np.inf), (0, -np.inf, 9)][: 1 + seed // 12]
    kinds = [(1, 0, 1)] * 5 + extra
    costs = [*rng.integers(-3, 4, 5), *[-1.5 if maximize else 2] * len(extra)]
    rows = [
        ([*rng.integers(-2, 8, 5), *-np.eye(len(extra))[j % len(extra)]], "<=", rng.integers(-4, 2))
        for j in range(4)
    ]
    rows.append(([1] * 5 + [0] * len(extra), ">=", 2))
    program = program_of(costs, rows, kinds, maximize)
    result, expected = gas.solve(program, seed=seed), highs(costs, rows, kinds, maximize)
    assert result.value == pytest.approx(expected)
    if expected is not None:
        point = list(result.assignment.values())
        assert len(result.bits) == 5
        assert program.is_feasible(point)
        assert program.objective.evaluate(point) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(16))
def test_integers_that_only_the_objective_bounds_agree_with_highs(seed):
    rng = np.random.default_rng(seed)
    costs, kinds = rng.integers(1, 9, 3), [(1, 0, np.inf)] * 3
    rows = [(rng.integers(1, 5, 3), ">=", 11), (rng.integers(-4, 5, 3), ("==", ">=")[seed % 2], 3)]
    result = gas.exhaustive(program_of(costs, rows, kinds))
    assert result.value == pytest.approx(highs(costs, rows, kinds))


def test_a_convex_objective_bounds_free_integers_and_an_unbounded_one_is_refused():
    program = program_of([0, 0], [([1, 1], ">=", 12)], [(1, -np.inf, np.inf)] * 2)
    program.minimize(constant=13, linear=[-6, 4], quadratic=np.eye(2))  # (a − 3)² + (b + 2)²
    assert gas.solve(program, seed=0).value == 5**2 + 6**2
    for kind, cause in ((1, "needs an upper bound"), (0, "may be unbounded")):
        with pytest.raises(gas.InputError, match=cause):
            gas.Problem(program_of([-1, 1], [([1, -1], ">=", 1)], [(kind, 0, np.inf), (1, 0, 1)]))


@pytest.mark.parametrize("seed", range(12))
def test_the_worst_of_several_polynomials_is_solved_and_its_circuit_agrees(seed):
    rng, maximize = np.random.default_rng(seed), bool(seed % 2)
    draw = rng.normal if seed % 3 == 0 else lambda: int(rng.integers(-2, 3))
    tables = [random_terms(rng, 4, 2, 4, draw) for _ in range(2)]
    worst = gas.WorstOf(gas.Polynomial(table, size=4) for table in tables)
    problem = gas.Problem(worst, maximize=maximize)
    values = [
        (min if maximize else max)(total(table, bits) for table in tables)
        for bits in itertools.product((0, 1), repeat=4)
    ]
    best = (max if maximize else min)(values)
    assert gas.solve(problem, seed=0).value == pytest.approx(float(best))
    options = {"value_qubits": 5} if seed % 3 == 0 else {}
    assert_agrees(problem, float(np.median(values)), 2, **options)


def test_sympys_max_is_a_worst_of_objective_only_in_the_right_sense():
    n = gas.integer("n", 0, 9)
    objective = 2 * sympy.Max(n, 7 - n) + Fraction(1, 2) * n
    assert gas.solve(objective, seed=0).value == 9.5
    assert gas.solve(gas.Problem(sympy.Min(n, 7 - n), maximize=True), seed=0).value == 3
    with pytest.raises(gas.InputError, match="only the worst"):
        gas.Problem(objective, maximize=True)


@pytest.mark.parametrize(
    ("row", "tolerance", "value"),
    [
        (([0, 0, 314159.265358, 271828.182845], "==", 585987.448205), 1e-9, 2),
        (([0, 0, 0.3141, 0.2718], "==", 0.586), 1e-3, 2),
        (([1.414e-10, 1.73e-10, 0, 0], ">=", 1e-7), 1e-9, 579),
    ],
)
def test_rough_rows_beside_unbounded_integers_are_not_taken_for_infeasible(row, tolerance, value):
    kinds = [(1, 0, np.inf)] * 2 + [(1, 0, 1)] * 2
    program = program_of([1, 1, 0, 0], [row, ([2, 3, -1, 0], ">=", 4)], kinds)
    assert gas.exhaustive(gas.Problem(program, feasibility_tolerance=tolerance)).value == value
