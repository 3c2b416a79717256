"""Matrices and Qiskit's objects as problems, and objects that are no problem."""

import itertools

import networkx
import numpy as np
import pytest
from qiskit.circuit import Parameter
from qiskit.quantum_info import SparsePauliOp
from qiskit_addon_opt_mapper import OptimizationProblem
from qiskit_optimization import QuadraticProgram

import gas


def test_a_matrix_means_b_q_b():
    matrix = np.random.default_rng(0).normal(size=(6, 6))
    best = min(np.array(b) @ matrix @ b for b in itertools.product((0, 1), repeat=6))
    assert gas.solve(matrix, seed=0).value == pytest.approx(best)
    with pytest.raises(gas.InputError, match="square"):
        gas.solve(matrix[:2])
    with pytest.raises(gas.InputError, match="finite"):
        gas.solve(matrix * np.nan)


@pytest.mark.parametrize("seed", range(5))
def test_a_diagonal_operator_gives_its_least_eigenvalue_and_that_basis_state(seed):
    rng = np.random.default_rng(seed)
    labels = ["".join(rng.choice(["I", "Z"], 5)) for _ in range(12)]
    operator = SparsePauliOp([*labels, "XIIYI", "-XIIYI"], [*rng.normal(size=12), 1, 1])
    diagonal = operator.to_matrix().diagonal().real
    result = gas.exhaustive(operator)
    state = sum(int(bit) << qubit for qubit, bit in enumerate(result.bits))
    assert result.value == pytest.approx(diagonal.min()) == diagonal[state]


def test_a_qiskit_binary_is_free_whatever_its_bounds_and_an_integer_is_not():
    program = QuadraticProgram()
    program.binary_var("b").upperbound = 0
    program.integer_var(0, 0, "n")
    program.maximize(linear=[1, 1])
    assert gas.exhaustive(program).assignment == {"b": 1, "n": 0}


def test_higher_order_terms_of_the_opt_mapper_are_kept():
    model = OptimizationProblem()
    model.binary_var("b")
    model.spin_var("s")
    model.integer_var(-1, 2, "n")
    cubic = {("b", "s", "n"): -3, ("n", "n", "n"): 1}
    model.maximize(1, {"b": 1}, {("s", "n"): 0.5}, {3: cubic})
    model.higher_order_constraint(higher_order={3: {("b", "n", "n"): 1}}, sense="<=", rhs=1)
    points = itertools.product((0, 1), (-1, 1), range(-1, 3))
    best = max(model.objective.evaluate(list(p)) for p in points if p[0] * p[2] ** 2 <= 1)
    assert gas.solve(model, seed=0).value == best == 10


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (object(), "type object is not a problem; give a gas.Problem.*SparsePauliOp.*dimod"),
        (None, "type NoneType is not a problem"),
        ("model.lp", "gas.read"),
        (networkx.Graph(), "problems.graphs"),
        (SparsePauliOp(["ZI", "XZ"]), "diagonal.*Z0 X1"),
        (SparsePauliOp(["ZI"], [1j]), "Z1 must be real"),
        (SparsePauliOp(["Z"], np.array([Parameter("t")])), "unbound parameters"),
        ({"a*b": 1}, "a product's key is a tuple"),
        ({"a": float("nan")}, "must be finite"),
    ],
    ids=itertools.count(),
)
def test_what_is_no_problem_gets_its_cause(source, cause):
    with pytest.raises(gas.InputError, match=cause):
        gas.exhaustive(source)
