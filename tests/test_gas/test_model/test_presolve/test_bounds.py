"""Bounds for unbounded integers, with large numbers and in large models."""

import random
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import linprog

import gas
from gas._formats.solver_models.expansion_size import Extremum, surely_too_large
from gas._model.modelling.model import Model, Relation, Variable
from gas._model.presolve.pipeline import presolve


def test_integers_reach_as_far_as_a_point_that_is_no_worse_than_the_incumbent(read):
    # The feasible point of least sum is unique: x = 0, y = 3. It costs 12.
    problem = read("3 x + 4 y", ["2 x + 3 y >= 9"], "Generals\n x y")
    assert problem.assignment([1] * problem.size) == {"x": 12 // 3, "y": 12 // 4}


def test_a_penalty_whose_terms_cancel_keeps_its_optimum(read):
    objective = "0.01 m - 4000000000 n + 4000000000000 + [ 2000000 n^2 ]/2"
    problem = read(objective, ["m + n >= 2001"], "Bounds\n n >= 2000\nGenerals\n n m")
    assert gas.solve(problem, seed=0).value == 0.01


def test_a_lower_bound_past_the_precision_of_a_float_keeps_its_optimum(read):
    problem = read("x + y", ["y - x >= 3"], "Bounds\n x >= 100000000000000001\nGenerals\n x y")
    assert gas.solve(problem, seed=0).value == 200000000000000005


@pytest.mark.parametrize(
    "rows",
    [
        ["x - y >= 1", "y - z >= 1", "z - x >= 1"],
        ["2 x - 2 y + 4 z = 1"],
        ["3 x - 3 y >= 1", "3 x - 3 y <= 2", "z - x >= 0"],
        ["x - 1e6 y >= 1", "1e-6 y - 1e-12 x >= 1e-6", "z - x >= 0"],
    ],
)
def test_unbounded_integers_are_proven_infeasible(read, rows):
    assert gas.solve(read("x + y + z", rows, "Generals\n x y z"), seed=0).status == "infeasible"


def test_a_strip_between_rows_that_are_not_parallel_is_proven_infeasible(read):
    # The rows add up to b <= 0, and then ask for an odd sum of even numbers.
    rows = ["4 x - 10 y + 3 b <= 39", "4 x - 10 y + b >= 39"]
    problem = read("x + y + z", rows, "Bounds\n x free\nBinaries\n b\nGenerals\n x y z")
    assert gas.solve(problem, seed=0).status == "infeasible"


def test_integers_that_the_objective_bounds_keep_the_layout_of_version_0_2(read):
    rows = ["2 x + 3 y + z >= 11", "x - y + z >= 2"]
    problem = read("3 x + 5 y + 2 z", rows, "Generals\n x y z")
    assert problem.size == 9
    assert problem.assignment([1] * 9) == {"x": 5, "y": 3, "z": 8}


def test_a_large_model_is_bounded_by_the_point_of_least_sum_as_in_version_0_2(read):
    # A graph with two sides has an integer optimum, so HiGHS needs no branching and little time.
    rng = np.random.default_rng(0)
    edges = np.column_stack([rng.integers(0, 50, 600), rng.integers(50, 100, 600)])
    needs = rng.integers(1, 60, 600)
    incidence = np.eye(100)[edges].sum(axis=1)
    least_sum = round(linprog(np.ones(100), A_ub=-incidence, b_ub=-needs).fun)
    rows = [f"x{i} + x{j} >= {need}" for (i, j), need in zip(edges, needs, strict=True)]
    names = [f"x{i}" for i in range(100)]
    problem = read(" + ".join(names), rows, "Generals\n " + " ".join(names))
    assert max(problem.assignment([1] * problem.size).values()) == least_sum


def free_integers_in_a_polytope(count):
    rng = random.Random(1)
    objective = {(i,): rng.randint(1, 9) for i in range(count)}
    rows = []
    for _ in range(5 * count):
        chosen = rng.sample(range(count), 5)
        terms = {(i,): rng.choice([-1, 1]) * rng.randint(1, 9) for i in chosen}
        rows.append(Relation(terms | {(): -rng.randint(2, 40)}, "<="))
    return Model([Variable(f"x{i}", None, None) for i in range(count)], objective, rows)


def use_duals_from_highs(monkeypatch):
    """Lower the budget to nothing, so that a small model takes the path of a large one."""
    monkeypatch.setattr("gas._model.presolve.budget._MAX_WORK", 0)


def test_weights_from_highs_give_the_bounds_of_the_exact_linear_programs(monkeypatch):
    model = free_integers_in_a_polytope(8)
    exact = presolve(model).variables
    use_duals_from_highs(monkeypatch)
    assert presolve(model).variables == exact


def test_wrong_weights_from_highs_give_no_bound_that_is_too_tight(monkeypatch):
    def roughly(*arguments, **options):
        found = linprog(*arguments, **options)
        found.ineqlin.marginals *= rng.uniform(0.97, 1.0, len(found.ineqlin.marginals))
        return found

    rng = np.random.default_rng(0)
    model = free_integers_in_a_polytope(8)
    exact = presolve(model).variables
    use_duals_from_highs(monkeypatch)
    monkeypatch.setattr("scipy.optimize.linprog", roughly)
    for rough, tight in zip(presolve(model).variables, exact, strict=True):
        assert rough.lower <= tight.lower <= tight.upper <= rough.upper


@pytest.mark.slow
def test_free_integers_in_too_many_rows_for_the_exact_programs_keep_the_bits_of_version_0_2():
    assert gas.Problem(free_integers_in_a_polytope(20)).size == 63


def test_bounds_that_grow_past_a_float_are_refused_by_name_and_the_advice_works(read):
    rows = ["- x + [ y ^ 2 ] <= -1", "- y + [ x ^ 2 ] <= -1"]
    with pytest.raises(gas.InputError, match="x needs an upper bound"):
        read("x + y", rows, "Generals\n x y")
    bounded = read("x + y", rows, "Bounds\n x <= 7\n y <= 7\nGenerals\n x y")
    assert gas.exhaustive(bounded).status == "infeasible"


def test_bounds_that_grow_along_a_chain_are_refused_by_name(read):
    rows = [f"x{i} - 1e60 x{i + 1} >= 1" for i in range(4)]
    with pytest.raises(gas.LimitError, match=r"bounds that follow for x0, .* give both bounds"):
        read("x0", rows, "Generals\n x0 x1 x2 x3 x4")


@pytest.mark.parametrize("rest", ["Binaries\n x y", "Generals\n x y", "Binaries\n y"])
def test_a_row_that_spans_400_orders_is_refused_by_its_terms(read, rest):
    with pytest.raises(gas.LimitError, match=r"coefficient of y is more .* the coefficient of x"):
        read("x + y", ["1e-300 x - 1e100 y >= 1"], rest)


def test_200_integers_without_upper_bounds_keep_their_optimum(read):
    names = [f"x{i}" for i in range(200)]
    rows = [f"x{i} + x{i + 1} >= 3" for i in range(0, 200, 2)]
    objective = " + ".join(f"{1 + i % 2} {name}" for i, name in enumerate(names))
    problem = read(objective, rows, "Generals\n " + " ".join(names))
    optimum = {name: 0 if i % 2 else 3 for i, name in enumerate(names)}
    assert problem.is_feasible(optimum)


@pytest.mark.parametrize("operator", ["<=", "=", ">="])
def test_a_huge_limit_beside_a_huge_coefficient_is_not_taken_for_infinity(tmp_path, operator):
    path = tmp_path / "huge.lp"
    row = f"1e-300 x + 1e100 y {operator} 1e100"
    path.write_text(f"Maximize\n x + y\nSubject To\n c: {row}\nBinary\n x y\nEnd\n")
    with pytest.raises(gas.InputError, match="scale that row down"):
        gas.read(path)


def test_counting_the_terms_of_a_maximum_seeks_no_feasible_point(monkeypatch):
    def propose_nothing(*arguments, **options):
        calls.append(arguments)
        return SimpleNamespace(x=None)

    calls = []
    monkeypatch.delattr("os.fork", raising=False)  # So that HiGHS is called in this process.
    monkeypatch.setattr("scipy.optimize.milp", propose_nothing)
    variables = [Variable(name, 0, None) for name in "wxyz"]
    rows = [Relation({(0,): 2, (i,): -3}, "<=") for i in (1, 2, 3)]
    largest = Extremum(0, True, [{(i,): 1} for i in (1, 2, 3)])
    model = Model(variables, {(0,): 1}, rows)
    assert not surely_too_large(model, [], [largest])
    assert not calls
    presolve(model)
    assert calls
