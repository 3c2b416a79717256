"""Random models, as solvers and modelling libraries write them."""

import itertools
import operator

import dimod
import dimod.testing
import numpy as np
import pulp
import pyscipopt
import pytest
from docplex.mp.model import Model as Docplex
from qiskit_optimization import QuadraticProgram
from qiskit_optimization.translators import to_docplex_mp
from scipy.optimize import Bounds, LinearConstraint, milp

import gas

COMPARE = {"<=": operator.le, ">=": operator.ge, "==": operator.eq}


def optimum(path):
    return gas.exhaustive(gas.read(path)).value


def random_model(seed):
    """Return bounds, an objective, rows, and the brute-force extremes of the objective."""
    rng = np.random.default_rng(seed)
    bounds = [(0, 1)] * 3 + [
        (low, low + int(rng.integers(1, 5))) for low in rng.integers(-3, 3, 2).tolist()
    ]

    def quadratic(density):
        return np.triu(rng.integers(-8, 9, (5, 5)) * (rng.random((5, 5)) < density)) / 4

    points = np.array(list(itertools.product(*(range(low, high + 1) for low, high in bounds))))
    witness = points[rng.integers(len(points))]
    feasible = np.ones(len(points), bool)
    rows = []
    for sense, density in zip(rng.choice(["<=", ">=", "=="], 3), (0, 0, 0.3), strict=True):
        linear = rng.integers(-4, 5, 5) / 2
        matrix = quadratic(density)
        values = points @ linear + ((points @ matrix) * points).sum(axis=1)
        bound = witness @ linear + witness @ matrix @ witness
        feasible &= COMPARE[sense](values, bound)
        rows.append((linear, matrix, str(sense), bound))
    objective = rng.normal(size=5), quadratic(0.5), float(rng.integers(-5, 5))
    values = points @ objective[0] + ((points @ objective[1]) * points).sum(axis=1) + objective[2]
    return bounds, objective, rows, values[feasible].min(), values[feasible].max()


@pytest.mark.parametrize("seed", range(40))
def test_models_and_lp_files_of_qiskit_optimization_give_the_brute_force_optimum(write, seed):
    bounds, (linear, matrix, constant), rows, least, most = random_model(seed)
    program = QuadraticProgram("random")
    for low, high in bounds:
        if (low, high) == (0, 1):
            program.binary_var()
        else:
            program.integer_var(low, high)
    if seed % 2:
        program.maximize(constant, linear, matrix)
    else:
        program.minimize(constant, linear, matrix)
    for row_linear, row_matrix, sense, bound in rows:
        if row_matrix.any():
            program.quadratic_constraint(row_linear, row_matrix, sense, bound)
        else:
            program.linear_constraint(row_linear, sense, bound)
    path = write("model.lp", to_docplex_mp(program).export_as_lp_string())
    for source in (program, gas.read(path)):
        assert gas.exhaustive(source).value == pytest.approx(most if seed % 2 else least, abs=1e-9)


@pytest.mark.parametrize("seed", range(40))
def test_lp_files_of_dimod_give_the_brute_force_optimum(write, seed):
    bounds, (linear, matrix, constant), rows, least, _ = random_model(seed)
    v = [
        dimod.Binary(f"v{i}")
        if i < 3
        else dimod.Integer(f"v{i}", lower_bound=low, upper_bound=high)
        for i, (low, high) in enumerate(bounds)
    ]

    def model_of(linear, matrix):
        pairs = (matrix[i, j] * (v[i] * v[j]) for i, j in np.argwhere(matrix))
        return dimod.quicksum([*(float(c) * x for c, x in zip(linear, v, strict=True)), *pairs])

    model = dimod.ConstrainedQuadraticModel()
    model.set_objective(model_of(linear, matrix) + constant)
    for row_linear, row_matrix, sense, bound in rows:
        model.add_constraint_from_model(model_of(row_linear, row_matrix), sense, bound)
    problem = gas.read(write("model.lp", dimod.lp.dumps(model)))
    assert gas.exhaustive(problem).value == pytest.approx(least, abs=1e-9)


def inexact_model(seed):
    """Return a model whose rows are tight at a random point, and its optimum by HiGHS."""
    rng = np.random.default_rng(seed)
    lower = np.array([0] * 5 + rng.integers(-3, 2, 2).tolist())
    upper = lower + np.array([1] * 5 + rng.integers(2, 5, 2).tolist())
    if seed % 2:
        matrix = rng.integers(-6, 7, (3, 7)) / rng.choice([3, 7, 9, 11], (3, 1))
    else:
        matrix = rng.normal(size=(3, 7))
    matrix *= rng.choice([0.1, 1, 1000], (3, 1))
    limits = matrix @ rng.integers(lower, upper + 1)
    senses = rng.choice(["<=", ">=", "=="], 3, p=[0.4, 0.4, 0.2])
    costs = rng.normal(size=7)
    sides = np.where(senses == "<=", -np.inf, limits), np.where(senses == ">=", np.inf, limits)
    found = milp(
        costs,
        integrality=np.ones(7),
        bounds=Bounds(lower, upper),
        constraints=LinearConstraint(matrix, *sides),
        options={"mip_rel_gap": 0},
    )
    rows = zip(matrix.tolist(), senses, limits.tolist(), strict=True)
    return (
        list(zip(lower.tolist(), upper.tolist(), strict=True)),
        costs.tolist(),
        list(rows),
        found.fun,
    )


def dot(coefficients, variables):
    return sum(c * v for c, v in zip(coefficients, variables, strict=True))


def by_docplex(path, bounds, costs, rows):
    model = Docplex()
    x = [model.integer_var(*ends, f"x{i}") for i, ends in enumerate(bounds)]
    model.maximize(-dot(costs, x))
    model.add_constraints(COMPARE[sense](dot(row, x), limit) for row, sense, limit in rows)
    path.write_text(model.export_as_lp_string())


def by_pulp(path, bounds, costs, rows):
    model = pulp.LpProblem("model", pulp.LpMaximize)
    x = [pulp.LpVariable(f"x{i}", *ends, "Integer") for i, ends in enumerate(bounds)]
    model += -dot(costs, x)
    for row, sense, limit in rows:
        model += COMPARE[sense](dot(row, x), limit)
    if path.suffix == ".lp":
        model.writeLP(str(path))
    else:
        model.writeMPS(str(path))


def by_scip(path, bounds, costs, rows):
    model = pyscipopt.Model()
    model.hideOutput()
    x = [model.addVar(f"x{i}", "I", *ends) for i, ends in enumerate(bounds)]
    model.setObjective(-dot(costs, x), "maximize")
    for row, sense, limit in rows:
        model.addCons(COMPARE[sense](dot(row, x), limit))
    model.writeProblem(str(path), verbose=False)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("seed", range(30))
def test_written_models_with_inexact_coefficients_agree_with_highs(tmp_path, seed):
    *model, least = inexact_model(seed)
    writers = [(by_docplex, "lp"), *itertools.product((by_pulp, by_scip), ("lp", "mps"))]
    for writer, ending in writers:
        path = tmp_path / f"{writer.__name__}.{ending}"
        writer(path, *model)
        assert optimum(path) == pytest.approx(-least, abs=1e-5), path.name
