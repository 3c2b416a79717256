"""Other libraries' models and solver interfaces."""

import itertools
import unittest

import dimod
import dimod.testing
import numpy as np
import pytest
from qiskit.primitives import StatevectorSampler
from qiskit.transpiler import generate_preset_pass_manager
from qiskit_addon_opt_mapper import OptimizationProblem
from qiskit_aer import AerSimulator
from qiskit_aer.primitives import SamplerV2
from qiskit_optimization import QiskitOptimizationError, QuadraticProgram
from qiskit_optimization.algorithms import GroverOptimizationResult, OptimizationAlgorithm
from qiskit_optimization.converters import QuadraticProgramToQubo
from qiskit_optimization.utils import algorithm_globals

import gas
from gas.dimod import GASSampler
from gas.qiskit import GroverOptimizer


@dimod.testing.load_sampler_bqm_tests(GASSampler)
class TestDimodConformance(unittest.TestCase):
    def test_the_sampler_has_dimods_interface(self):
        dimod.testing.assert_sampler_api(GASSampler())


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_dimod_models_match_dimods_exact_solvers(vartype):
    bqm = dimod.generators.gnp_random_bqm(7, 0.6, vartype, random_state=1)
    bqm.relabel_variables({0: ("a", 1), 1: "2"})
    best = dimod.ExactSolver().sample(bqm).first.energy
    assert bqm.energy(gas.solve(bqm, seed=0).solution) == pytest.approx(best)
    samples = GASSampler().sample(bqm, num_reads=3, seed=0)
    assert samples.record.energy == pytest.approx([best] * 3)
    polynomial = dimod.BinaryPolynomial(
        {"abc": -2.5, "a": 1, "cd": 0.75, "abde": 1, (): 3}, vartype
    )
    best = dimod.ExactPolySolver().sample_poly(polynomial).first.energy
    assert gas.solve(polynomial, seed=0).value == best
    assert polynomial.energy(GASSampler().sample_poly(polynomial, seed=0).first.sample) == best


def test_a_matrix_means_b_q_b():
    matrix = np.random.default_rng(0).normal(size=(6, 6))
    best = min(np.array(b) @ matrix @ b for b in itertools.product((0, 1), repeat=6))
    assert gas.solve(matrix, seed=0).value == pytest.approx(best)
    with pytest.raises(gas.InputError, match="square"):
        gas.solve(matrix[:2])
    with pytest.raises(gas.InputError, match="finite"):
        gas.solve(matrix * np.nan)


def test_higher_order_terms_of_the_opt_mapper_are_kept():
    model = OptimizationProblem()
    model.binary_var("b"), model.spin_var("s"), model.integer_var(-1, 2, "n")
    cubic = {("b", "s", "n"): -3, ("n", "n", "n"): 1}
    model.maximize(1, {"b": 1}, {("s", "n"): 0.5}, {3: cubic})
    model.higher_order_constraint(higher_order={3: {("b", "n", "n"): 1}}, sense="<=", rhs=1)
    points = itertools.product((0, 1), (-1, 1), range(-1, 3))
    best = max(model.objective.evaluate(list(p)) for p in points if p[0] * p[2] ** 2 <= 1)
    assert gas.solve(model, seed=0).value == best == 10


def program():
    model = QuadraticProgram()
    model.binary_var("a"), model.binary_var("b"), model.integer_var(2, 4, "n")
    model.maximize(5, {"a": 3, "b": 2, "n": -1}, {("a", "b"): 1})
    model.linear_constraint({"a": 1, "b": 1}, "<=", 1)
    return model


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"num_iterations": 1, "penalty": 0.1},
        {"converters": QuadraticProgramToQubo()},
        {"num_value_qubits": 5, "sampler": StatevectorSampler(seed=1)},
        {
            "sampler": SamplerV2(seed=1),
            "pass_manager": generate_preset_pass_manager(1, AerSimulator()),
        },
    ],
)
def test_grover_optimizer_is_a_drop_in(options):
    algorithm_globals.random_seed = 1
    optimizer = GroverOptimizer(**options)
    result = optimizer.solve(program())
    assert isinstance(optimizer, OptimizationAlgorithm)
    assert isinstance(result, GroverOptimizationResult)
    assert (result.fval, result.status.name) == (6, "SUCCESS")
    assert result.variables_dict == {"a": 1, "b": 0, "n": 2}
    assert (result.n_input_qubits, result.intermediate_fval, result.threshold) == (4, -6, -6)
    assert result.samples[0].fval == 6
    assert len(result.operation_counts) == result.raw_results.measurements - 1


def test_a_narrow_register_is_widened_with_a_warning():
    with pytest.warns(UserWarning, match="too narrow"):
        result = GroverOptimizer(2, sampler=StatevectorSampler(), seed=0).solve(program())
    assert (result.fval, result.n_output_qubits) == (6, 5)


def test_feasibility_is_not_judged_again_in_floats_and_rounding_is_not_silent():
    model = QuadraticProgram()
    model.binary_var_list(2)
    model.minimize(linear=[-1, -(2**0.5)])
    model.linear_constraint([0.1, 0.2], "<=", 0.3)
    result = GroverOptimizer(seed=1).solve(model)
    assert (result.x.tolist(), result.status.name) == ([1, 1], "SUCCESS")
    with pytest.warns(UserWarning, match="optimum may be better by"):
        GroverOptimizer(sampler=SamplerV2(), seed=1).solve(model)


def test_infeasible_and_continuous_programs_are_reported():
    model = program()
    model.linear_constraint({"a": 1, "n": 1}, ">=", 6)
    assert GroverOptimizer(seed=0).solve(model).status.name == "INFEASIBLE"
    model.continuous_var(0, 1, "c")
    model.minimize(linear={"c": 1})
    with pytest.raises(QiskitOptimizationError, match="c is continuous"):
        GroverOptimizer().solve(model)
