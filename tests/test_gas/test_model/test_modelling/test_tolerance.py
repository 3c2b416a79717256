"""What rows and bounds with inexact numbers mean."""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from distributions import assert_agrees
from qiskit_optimization import QuadraticProgram

import gas

x = gas.binaries("x", 3)


def test_feasibility_follows_the_decimals_as_written():
    both = [1, 1, 0]
    assert gas.Problem(x[0], constraints=[0.1 * x[0] + 0.2 * x[1] <= 0.3]).is_feasible(both)
    tight = gas.Problem(-x[0] - x[1], constraints=[0.5 * x[0] + 0.5 * x[1] <= 1 - 1e-7])
    assert not tight.is_feasible(both)
    assert gas.solve(tight, precision=1, seed=0).value == -1


@pytest.mark.parametrize("sense", ["<=", "==", ">="])
@pytest.mark.parametrize("digits", [12, 15, 17])
def test_a_row_that_is_tight_in_floats_holds(program_of, sense, digits):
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
    # The weights' 17 digits would take over 56 bits. A tolerance of 1e-9 takes 30, the sum of 30
    # terms takes 5 more, and the rest is room for the sign and the rounding.
    assert gas.estimate(wide).registers["constraint0"] < 42


@pytest.mark.parametrize("bound", ["0.666644445185", "0.66664444"])
@pytest.mark.parametrize("tolerance", [0, 1e-9, 1e-6])
@pytest.mark.parametrize(("operator", "sign"), [("<=", ""), (">=", "-")])
def test_an_inexact_bound_has_the_tolerance_of_the_same_row(read, bound, tolerance, operator, sign):
    defined, limit = f"{sign}30001 z - 20000 a = 0", f"z {operator} {sign}{bound}"
    options = {"sense": "Maximize", "feasibility_tolerance": tolerance}
    as_bound = read("a", [defined], f"Bounds\n z free\n {limit}\nBinaries\n a", **options)
    as_row = read("a", [defined, limit], "Bounds\n z free\nBinaries\n a", **options)
    expected = int(Fraction(20000, 30001) / Fraction(bound) - 1 <= tolerance)
    assert gas.exhaustive(as_bound).value == gas.exhaustive(as_row).value == expected


@pytest.mark.parametrize(("kind", "grid"), [("Generals\n x", None), ("", 1)])
@pytest.mark.parametrize(
    ("sense", "bounds", "value"),
    [
        ("Maximize", "1000000000000 <= x <= 1000000000003.5", 1000000000003),
        ("Minimize", "12345678901.5 <= x <= 12345678909", 12345678902),
        ("Maximize", "1234567880 <= x <= 1234567890.75", 1234567890),
        ("Minimize", "-999999999994.7 <= x <= -999999999990", -999999999994),
        ("Maximize", "999999990 <= x <= 999999999.9999", 1000000000),
    ],
)
def test_a_large_inexact_bound_is_passed_only_if_it_is_nearly_an_integer(
    read, kind, grid, sense, bounds, value
):
    problem = read("x", [], f"Bounds\n {bounds}\n{kind}", sense=sense, grid=grid)
    assert gas.exhaustive(problem).value == value


def test_an_inexact_bound_has_that_tolerance_in_another_librarys_model():
    program = QuadraticProgram()
    program.binary_var("a")
    program.continuous_var(0, 0.666644445185, "z")
    program.integer_var(0, 2.99999999999, "n")
    program.maximize(linear={"a": 1, "n": 1})
    program.linear_constraint({"z": 30001, "a": -20000}, "==", 0)
    assert gas.exhaustive(program).value == 4


@pytest.mark.parametrize(
    ("row", "tolerance", "value"),
    [
        (([0, 0, 314159.265358, 271828.182845], "==", 585987.448205), 1e-9, 2),
        (([0, 0, 0.3141, 0.2718], "==", 0.586), 1e-3, 2),
        (([1.414e-10, 1.73e-10, 0, 0], ">=", 1e-7), 1e-9, 579),  # ⌈1e-7 / 1.73e-10⌉
    ],
)
def test_rough_rows_beside_unbounded_integers_are_not_taken_for_infeasible(
    program_of, row, tolerance, value
):
    kinds = [(1, 0, np.inf)] * 2 + [(1, 0, 1)] * 2
    program = program_of([1, 1, 0, 0], [row, ([2, 3, -1, 0], ">=", 4)], kinds)
    assert gas.exhaustive(gas.Problem(program, feasibility_tolerance=tolerance)).value == value
