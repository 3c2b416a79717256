"""Sympy expressions, their variables and their constraints."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
import sympy
from brute_force import COMPARISONS, expression, total

import gas

x = gas.binaries("x", 6)


@pytest.mark.parametrize("seed", range(10))
def test_expansion_agrees_with_substitution(seed):
    rng = np.random.default_rng(seed)
    symbols = [*x[:2], *gas.spins("s", 2), gas.integer("n", -2, 3)]

    def linear():
        return sum(int(rng.integers(-3, 4)) * s for s in symbols) + sympy.Rational(1, 3)

    formula = linear() ** 3 * linear() - 0.25 * linear() ** 2
    problem = gas.Problem(formula)
    for _ in range(10):
        bits = rng.integers(2, size=problem.size)
        assert problem.evaluate(bits) == pytest.approx(
            float(formula.subs(problem.assignment(bits)))
        )


@pytest.mark.parametrize("seed", range(60))
def test_integer_models_match_enumeration_over_their_ranges(seed):
    rng = np.random.default_rng(seed)
    lows = rng.integers(-4, 3, 4).tolist()
    ranges = [range(low, low + int(rng.integers(1, 7))) for low in lows]
    symbols = [gas.integer(f"v{i}", r[0], r[-1]) for i, r in enumerate(ranges)]

    def table(degree):
        keys = (tuple(rng.integers(4, size=rng.integers(1, degree + 1)).tolist()) for _ in range(4))
        return {key: int(rng.choice([-2, -1, 1, 1, 3])) / 2 for key in keys}

    objective = table(3)
    # Each row's bound is its value at this point, so that most models are feasible.
    witness = [int(rng.choice(r)) for r in ranges]
    rows = [(table(2), op) for op in rng.choice(["==", "==", "<=", ">=", "<", "!="], 2)]
    rows = [(row, op, float(total(row, witness))) for row, op in rows]
    constraints = [COMPARISONS[op][0](expression(row, symbols), bound) for row, op, bound in rows]
    problem = gas.Problem(
        expression(objective, symbols), constraints=constraints, variables=symbols
    )
    feasible = {
        point: total(objective, point)
        for point in itertools.product(*ranges)
        if all(COMPARISONS[op][1](total(row, point), bound) for row, op, bound in rows)
    }
    result = gas.exhaustive(problem)
    assert result.value == min(feasible.values(), default=None)
    assert result.value is None or feasible[tuple(result.assignment.values())] == result.value


@pytest.mark.parametrize(("low", "high"), [(0, 0), (0, 1), (10, 13), (-3, 2), (5, 13)])
def test_an_integers_bits_reach_its_range_and_nothing_else(low, high):
    problem = gas.Problem(gas.integer("n", low, high))
    strings = itertools.product((0, 1), repeat=problem.size)
    assert {problem.assignment(bits)["n"] for bits in strings} == set(range(low, high + 1))
    for value in range(low, high + 1):
        assert gas.solve(problem, start={"n": value}, max_queries=0).value == value


def test_a_lone_cardinality_constraint_becomes_the_dicke_start():
    problem = gas.Problem(x[0], constraints=[sympy.Eq(2 * sum(x), 4)])
    assert problem.candidates == math.comb(6, 2)
    assert [register.name for register in gas.circuit(problem).qregs] == ["key", "value"]


def test_clauses_share_one_counter_and_other_constraints_do_not():
    clauses = [x[i] + x[i + 1] <= 1 for i in range(5)] + [sum(x[:5]) >= 1]
    knapsack = sum((i + 2) * x[i] for i in range(6)) <= 11
    problem = gas.Problem(-sum(x), constraints=[*clauses, knapsack], space="all")
    registers = gas.estimate(problem).registers
    assert [name for name in registers if name != "work"] == [
        "key",
        "value",
        "clauses",
        "constraint0",
    ]


def test_variables_keep_natural_order_and_their_own_domains():
    a10, a2 = sympy.symbols("a10 a2")
    assert gas.Problem(a10 + a2).variables == ("a2", "a10")
    assert gas.Problem(a10 + a2, variables=["a10"]).variables == ("a10", "a2")
    assert (
        gas.exhaustive(gas.Problem(a2 - gas.integer("n", 0, 5), variables=["n", "a2"])).value == -5
    )
    assert [gas.exhaustive(-gas.integer("n", 0, top)).value for top in (3, 9)] == [-3, -9]
    assert gas.solve(sum(gas.spins("s", 2)), seed=0).assignment == {"s0": -1, "s1": -1}


def test_sympys_max_is_a_worst_of_objective_only_in_the_right_sense():
    n = gas.integer("n", 0, 9)
    objective = 2 * sympy.Max(n, 7 - n) + Fraction(1, 2) * n
    assert gas.solve(objective, seed=0).value == 9.5  # At n = 3.
    assert gas.solve(gas.Problem(sympy.Min(n, 7 - n), maximize=True), seed=0).value == 3
    with pytest.raises(gas.InputError, match="only the worst"):
        gas.Problem(objective, maximize=True)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: gas.Polynomial({(0,): math.nan}), "must be finite"),
        (lambda: gas.Bottleneck({(0,): math.inf}), "must be finite"),
        (lambda: gas.Polynomial({(0,): 1j}), "real number"),
        (lambda: gas.Polynomial({(-1,): 1}), "at least 0"),
        (lambda: gas.Polynomial({0: 1}), "tuple"),
        (lambda: gas.Polynomial({(10**9,): 1}), "limit"),
        (lambda: gas.Problem(math.inf * x[0]), "finite"),
        (lambda: gas.Problem(math.nan * x[0]), "finite"),
        (lambda: gas.Problem(sympy.I * x[0]), "real"),
        (lambda: gas.Problem(sympy.sin(x[0])), "not a polynomial"),
        (lambda: gas.Problem(1 / x[0]), "not a polynomial"),
        (lambda: gas.Problem(2 ** x[0]), "not a polynomial"),
        (lambda: gas.Problem(x[0] ** 0.5), "not a polynomial"),
        (lambda: gas.Problem(sum(x) ** 1000), "limit of 64"),
        (lambda: gas.Problem("x0 + x1"), "gas.read"),
        (lambda: gas.Problem(x[0], constraints=[x[0] == 1]), "sympy.Eq"),
        (lambda: gas.Problem(x[0], constraints=[x[0]]), "comparison"),
        (lambda: gas.Problem(x[0] + gas.integer("x0", 0, 5)), "different domains"),
        (lambda: gas.Problem(x[0], space=gas.FixedWeight(4, 2)), "has 4 bits"),
        (
            lambda: gas.Problem(gas.Polynomial({(0,): 1}), constraints=[sympy.Symbol("y") <= 0]),
            "variables=",
        ),
        (
            lambda: gas.Problem(gas.binaries("y", 11)[10] - gas.binaries("y1", 1)[0]),
            "two different",
        ),
        (lambda: gas.Problem(sympy.Dummy("a")), "Dummy"),
        (lambda: gas.solve(gas.Problem(0, space=gas.FixedWeight(5000, 4999))), "left out"),
        (lambda: gas.FixedWeight(3, 4), "cannot choose"),
        (lambda: gas.integer("n", 3, 2), "at least 3"),
    ],
)
def test_bad_models_name_their_cause(build, cause):
    with pytest.raises(gas.InputError, match=cause):
        build()
