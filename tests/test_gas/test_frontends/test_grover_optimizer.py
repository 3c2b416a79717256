"""The replacement for Qiskit's GroverOptimizer."""

import pickle

import numpy as np
import pytest
from qiskit.primitives import StatevectorSampler
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import generate_preset_pass_manager
from qiskit_aer import AerSimulator
from qiskit_aer.primitives import SamplerV2
from qiskit_optimization import QiskitOptimizationError, QuadraticProgram
from qiskit_optimization.algorithms import (
    ADMMOptimizer,
    GroverOptimizationResult,
    MinimumEigenOptimizer,
    OptimizationAlgorithm,
    RecursiveMinimumEigenOptimizer,
)
from qiskit_optimization.converters import QuadraticProgramToQubo
from qiskit_optimization.minimum_eigensolvers import NumPyMinimumEigensolver
from qiskit_optimization.utils import algorithm_globals

import gas
from gas.qiskit import GroverOptimizer


def program():
    """The best is a = 1, b = 0 and n = 2, worth 5 + 3 − 2. It takes 4 bits, two of them for n."""
    model = QuadraticProgram()
    model.binary_var("a")
    model.binary_var("b")
    model.integer_var(2, 4, "n")
    model.maximize(5, {"a": 3, "b": 2, "n": -1}, {("a", "b"): 1})
    model.linear_constraint({"a": 1, "b": 1}, "<=", 1)
    return model


def unbounded():
    model = QuadraticProgram()
    model.integer_var(0, name="n")
    model.maximize(linear=[1])
    return model


def sum_of(size):
    model = QuadraticProgram()
    model.binary_var_list(size)
    model.minimize(linear=[(-1) ** i * (i + 1) for i in range(size)])
    return model


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"num_iterations": 1, "penalty": 0.1},
        {"converters": QuadraticProgramToQubo()},
        {"sampler": AerSimulator(), "pass_manager": generate_preset_pass_manager(0)},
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
    assert (result.samples[0].fval, result.raw_samples[0].fval) == (6, -6)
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
    model.minimize(quadratic={("c", "c"): 1}, linear={"c": -1})
    with pytest.raises(QiskitOptimizationError, match="c is continuous"):
        GroverOptimizer().solve(model)


@pytest.mark.parametrize("seed", range(20))
def test_the_recursive_optimizer_finds_the_optimum_with_ours_at_both_levels(seed):
    rng = np.random.default_rng(seed)
    matrix = rng.integers(-5, 6, (5, 5))
    linear = rng.normal(size=5)
    model = QuadraticProgram()
    model.binary_var_list(5)
    (model.maximize if seed % 2 else model.minimize)(linear=linear, quadratic=matrix)
    values = [b @ matrix @ b + linear @ b for b in np.array(list(np.ndindex((2,) * 5)))]
    ours = GroverOptimizer(seed=seed)
    last = ours if seed % 4 < 2 else None
    result = RecursiveMinimumEigenOptimizer(ours, min_num_vars_optimizer=last).solve(model)
    assert result.fval == pytest.approx(max(values) if seed % 2 else min(values))


def test_admm_takes_the_same_steps_with_ours_as_with_an_eigensolver():
    model = QuadraticProgram()
    model.binary_var_list(3)
    model.continuous_var(0, 10, "u")
    model.minimize(20, [1, 1.1, 1.2, -20], {("u", "u"): 5})
    model.linear_constraint([1, 2, 1, 1], "<=", 3)
    model.linear_constraint([1, 1, 0, 0], "==", 1)
    ours, theirs = (
        ADMMOptimizer(inner).solve(model)
        for inner in (GroverOptimizer(seed=0), MinimumEigenOptimizer(NumPyMinimumEigensolver()))
    )
    assert ours.x == pytest.approx(theirs.x)
    assert ours.fval == pytest.approx(1, abs=1e-3)


def test_a_variable_may_be_added_after_the_objective_and_rows():
    model = program()
    model.continuous_var(1, 1, "late")
    result = GroverOptimizer(seed=0).solve(model)
    assert (result.fval, result.x.tolist()) == (6, [1, 0, 2, 1])


@pytest.mark.parametrize(
    ("options", "model", "kind"),
    [
        ({}, unbounded(), gas.InputError),
        ({}, "model.lp", gas.InputError),
        ({}, sum_of(1001), gas.LimitError),
        ({"sampler": GenericBackendV2(4)}, program(), gas.LimitError),
        ({"sampler": StatevectorSampler()}, sum_of(30), gas.LimitError),
        ({"sampler": SamplerV2(), "num_value_qubits": 99}, program(), gas.LimitError),
    ],
)
def test_what_solve_refuses_is_incompatible_and_the_error_is_of_both_kinds(options, model, kind):
    optimizer = GroverOptimizer(**options)
    with pytest.raises(kind) as caught:
        optimizer.solve(model)
    assert isinstance(caught.value, QiskitOptimizationError)
    assert optimizer.get_compatibility_msg(model) == str(caught.value) == caught.value.message
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_a_converters_refusal_is_an_incompatibility():
    model = program()
    model.continuous_var(0, 1, "c")
    assert not GroverOptimizer(converters=QuadraticProgramToQubo()).is_compatible(model)


@pytest.mark.parametrize(
    "options",
    [{"sampler": "aer"}, {"failure_probability": 2}, {"max_jobs": -1}, {"pass_manager": 1}],
)
def test_a_wrong_option_is_refused_by_the_constructor(options):
    with pytest.raises(gas.InputError, match=next(iter(options))) as caught:
        GroverOptimizer(**options)
    assert isinstance(caught.value, QiskitOptimizationError)


def test_checking_runs_no_job_and_a_failed_job_is_of_both_kinds():
    class Broken(StatevectorSampler):
        jobs = 0

        def run(self, pubs, *, shots=None):
            self.jobs += 1
            raise OSError("lost")

    sampler = Broken()
    optimizer = GroverOptimizer(sampler=sampler)
    assert optimizer.is_compatible(program()) and not sampler.jobs
    with pytest.raises(QiskitOptimizationError, match="lost") as caught:
        optimizer.solve(program())
    assert isinstance(caught.value, gas.BackendError)
    assert isinstance(caught.value.__cause__, OSError)
    assert caught.value.result.measurements == 1
