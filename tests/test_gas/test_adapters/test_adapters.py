"""Other libraries' objects as problems."""

import itertools

import dimod
import networkx
import numpy as np
import pytest
from qiskit.circuit import Parameter
from qiskit.quantum_info import SparsePauliOp
from qiskit_optimization import QuadraticProgram

import gas


def random_expression(rng, variables, products):
    pairs = (rng.choice(len(variables), 2, replace=False) for _ in range(products))
    terms = [*variables, *(variables[i] * variables[j] for i, j in pairs)]
    return dimod.quicksum(int(rng.integers(-6, 7)) / 2 * term for term in terms) + 1


@pytest.mark.parametrize("seed", range(24))
def test_constrained_models_give_the_least_energy_that_dimod_finds(seed):
    rng = np.random.default_rng(seed)
    two_valued = [dimod.Binary(1), dimod.Binary("1"), dimod.Spin("s"), dimod.Binary(("x", 0))]
    variables = [*two_valued, dimod.Integer("n", lower_bound=-2, upper_bound=2)]
    model = dimod.ConstrainedQuadraticModel()
    model.add_discrete("abc")
    model.set_objective(random_expression(rng, [*variables, *dimod.Binaries("abc")], 4))
    hard = [random_expression(rng, variables, seed % 2) <= 1]
    model.add_constraint(hard[0], "hard")
    for penalty, used in (("linear", variables), ("linear", two_valued), ("quadratic", two_valued)):
        row, sense = random_expression(rng, used, seed % 2), str(rng.choice(["<=", ">=", "=="]))
        model.add_constraint_from_model(row, sense, 0.5, weight=1.5, penalty=penalty)
    samples = dimod.ExactCQMSolver().sample_cqm(model).filter(lambda row: row.is_feasible)
    result = gas.exhaustive(model)
    assert result.value == pytest.approx(samples.first.energy)
    assert list(result.solution) == list(model.variables)
    again = dimod.SampleSet.from_samples_cqm(result.solution, model).first
    assert again.is_feasible and again.energy == pytest.approx(result.value)


def test_a_quadratic_model_mixes_kinds_and_keeps_an_integer_square():
    n = dimod.Integer("n", lower_bound=-3, upper_bound=4)
    result = gas.exhaustive(n * n - 4 * n + dimod.Spin("s") * dimod.Binary("b"))
    assert (result.value, result.solution) == (-5, {"n": 2, "s": -1, "b": 1})


def test_bounds_that_dimod_filled_in_are_inferred_instead():
    model = dimod.ConstrainedQuadraticModel()
    n, slack = dimod.Integer("n"), dimod.Real("slack")
    model.set_objective(-n)
    model.add_constraint(2 * n + slack == 7)
    result = gas.exhaustive(model)
    assert (result.solution, result.candidates) == ({"n": 3, "slack": 1}, 4)


@pytest.mark.parametrize("seed", range(5))
def test_a_diagonal_operator_gives_its_least_eigenvalue_and_that_basis_state(seed):
    rng = np.random.default_rng(seed)
    labels = ["".join(rng.choice(["I", "Z"], 5)) for _ in range(12)]
    operator = SparsePauliOp([*labels, "XIIYI", "-XIIYI"], [*rng.normal(size=12), 1, 1])
    diagonal = operator.to_matrix().diagonal().real
    result = gas.exhaustive(operator)
    state = sum(int(bit) << qubit for qubit, bit in enumerate(result.bits))
    assert result.value == pytest.approx(diagonal.min()) == diagonal[state]


def test_named_terms_give_a_solution_by_those_names():
    terms = {(): 1, "a": 2, ("a", "b", "a"): -4, frozenset({"b", ("c", 1)}): -0.5, (("c", 1),): 1}
    result = gas.exhaustive(terms)
    assert (result.value, result.solution) == (-1, {"a": 1, "b": 1, ("c", 1): 0})


def test_symbols_in_a_dictionary_keep_their_domains():
    (s, t), n = gas.spins("s", 2), gas.integer("n", 0, 3)
    assert gas.exhaustive({(s, t): 1, (n, n): -1, (s, s): 5}).value == -5


def test_a_qiskit_binary_is_free_whatever_its_bounds_and_an_integer_is_not():
    program = QuadraticProgram()
    program.binary_var("b").upperbound = 0
    program.integer_var(0, 0, "n")
    program.maximize(linear=[1, 1])
    assert gas.exhaustive(program).assignment == {"b": 1, "n": 0}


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
