"""A Problem from a file or from another library can be sent to another process."""

import pickle

import dimod
import numpy as np
import pytest
import qubovert
from qiskit.quantum_info import SparsePauliOp
from qiskit_addon_opt_mapper import OptimizationProblem
from qiskit_optimization import QuadraticProgram
from samples import PROBLEMS

import gas


def constrained_model():
    a = dimod.Binary(("a", 1))
    n = dimod.Integer("n", upper_bound=5)
    slack = dimod.Real("slack")
    model = dimod.ConstrainedQuadraticModel()
    model.set_objective(-n - 2 * a)
    model.add_constraint(n + 3 * a + slack == 6.5)
    model.add_constraint(n <= 2, weight=0.5)
    model.add_discrete("xyz")
    return model


def discrete_model():
    model = dimod.DiscreteQuadraticModel()
    model.add_variable(3, "door")
    model.add_variable(2, 7)
    model.set_quadratic("door", 7, {(2, 1): -1})
    return model


def program(kind):
    model = kind()
    model.binary_var("b")
    model.integer_var(-1, 3, "n")
    model.maximize(linear={"n": 1}, quadratic={("b", "n"): 0.5})
    model.linear_constraint({"b": 1, "n": 1}, "<=", 3)
    return model


def symbol_terms():
    s, t = gas.spins("s", 2)
    n = gas.integer("n", 0, 3)
    return {(s, t): 1, (n, n): -1}


SOURCES = {
    "binary quadratic": lambda: dimod.BQM({1: 1, "1": -1}, {(1, "1"): 2}, 0.5, "SPIN"),
    "polynomial": lambda: dimod.BinaryPolynomial({"abc": -2, "a": 1}, "BINARY"),
    "quadratic": lambda: dimod.Spin("s") - dimod.Integer("n", upper_bound=5),
    "constrained": constrained_model,
    "discrete": discrete_model,
    "view": lambda: dimod.BQM({(0, 1): 1, (1, 2): -1}, {}, 0, "BINARY").linear,
    "quadratic program": lambda: program(QuadraticProgram),
    "optimization problem": lambda: program(OptimizationProblem),
    "operator": lambda: SparsePauliOp(["ZZI", "IZZ", "IIZ"], [1, -0.5, 2]),
    "indexed terms": lambda: {(0, 2): -1, (1,): 0.5},
    "labelled terms": lambda: {"a": 1, ("a", ("b", 0)): -3},
    "symbol terms": symbol_terms,
    "qubovert": lambda: qubovert.QUSO({("p", "q"): 1, ("p",): 2}),
    "matrix": lambda: np.array([[1, -3], [0, 1]]),
    "nested lists": lambda: [[1, -3], [0, 1]],
}


def check_copy_solves_alike(problem):
    expected = gas.solve(problem, seed=1)  # This fills the problem's cache.
    copy = pickle.loads(pickle.dumps(problem))
    result = gas.solve(copy, seed=1)
    assert copy.fingerprint == problem.fingerprint
    assert result.value == expected.value
    assert result.trace == expected.trace
    assert list(result.solution.items()) == list(expected.solution.items())


@pytest.mark.parametrize("name", SOURCES)
def test_an_adapted_problem_solves_and_decodes_the_same_after_pickling(name):
    check_copy_solves_alike(gas.Problem(SOURCES[name]()))


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_files_problem_solves_and_decodes_the_same_after_pickling(write, name):
    text, _ = PROBLEMS[name]
    check_copy_solves_alike(gas.read(write(name, text)))
