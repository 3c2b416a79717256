"""Other libraries' models and solver interfaces."""

import itertools
import pickle
import unittest

import dimod
import dimod.testing
import numpy as np
import pytest
from qiskit.primitives import StatevectorSampler
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import generate_preset_pass_manager
from qiskit_addon_opt_mapper import OptimizationProblem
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
    matrix, linear = rng.integers(-5, 6, (5, 5)), rng.normal(size=5)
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
    model.binary_var_list(3), model.continuous_var(0, 10, "u")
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


def unbounded():
    model = QuadraticProgram()
    model.integer_var(0, name="n"), model.maximize(linear=[1])
    return model


def sum_of(size):
    model = QuadraticProgram()
    model.binary_var_list(size), model.minimize(linear=[(-1) ** i * (i + 1) for i in range(size)])
    return model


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


@pytest.mark.parametrize(
    ("budget", "field", "used"), [("max_queries", "queries", 3), ("max_jobs", "measurements", 4)]
)
def test_both_frontends_take_budgets_and_say_when_one_ran_out(budget, field, used):
    with pytest.warns(UserWarning, match="budget ended"):
        result = GroverOptimizer(seed=0, **{budget: 3}).solve(sum_of(10))
    assert getattr(result.raw_results, field) == used
    samples = GASSampler().sample(dimod.generators.ran_r(1, 10, seed=0), seed=0, **{budget: 3})
    assert (samples.record[field].tolist(), samples.info["status"]) == ([used], ["budget"])


@pytest.mark.parametrize("seed", range(12))
def test_sample_cqm_matches_dimods_exact_solver(seed):
    rng = np.random.default_rng(seed)
    variables = [dimod.Binary("b"), dimod.Spin(("s", 1)), dimod.Binary(0)]
    variables.append(dimod.Integer("n", lower_bound=298, upper_bound=303))

    def form():
        return sum(int(rng.integers(-4, 5)) * v for v in variables[:3]) + (variables[3] - 300)

    cqm = dimod.ConstrainedQuadraticModel()
    cqm.set_objective(form() * form() + 0.5 * form())
    cqm.add_constraint(form() <= -3, label="hard")
    cqm.add_constraint(form() == 0, label="soft", weight=1.5, penalty="linear")
    everything = dimod.ExactCQMSolver().sample_cqm(cqm)
    feasible = everything.filter(lambda row: row.is_feasible)
    samples = GASSampler().sample_cqm(cqm, num_reads=2, seed=seed)
    assert samples.record.is_feasible.tolist() == [bool(len(feasible))] * 2
    assert samples.info["constraint_labels"] == ["hard", "soft"]
    twin = everything.filter(lambda row: row.sample == samples.first.sample).first
    assert samples.first.is_satisfied.tolist() == twin.is_satisfied.tolist()
    assert samples.first.energy == (feasible.first if len(feasible) else twin).energy


@pytest.mark.parametrize("bound", [7, 3])
def test_an_infeasible_cqm_gives_rows_that_say_so(bound):
    a, b, c = dimod.Binaries("abc")
    cqm = dimod.ConstrainedQuadraticModel()
    cqm.set_objective(a - b)
    cqm.add_constraint(2 * a + 2 * b + 2 * c == bound)
    samples = GASSampler().sample_cqm(cqm, num_reads=2, seed=0)
    assert samples.record.is_feasible.tolist() == [False, False]
    assert (set(samples.variables), samples.info["status"]) == (set("abc"), ["infeasible"] * 2)


def test_quadratic_models_keep_large_and_real_values():
    n = dimod.Integer("n", lower_bound=10**10, upper_bound=10**10 + 300)
    samples = GASSampler().sample(dimod.Spin("s") - n, seed=0)
    assert samples.first.sample == {"s": -1, "n": 10**10 + 300}
    assert (samples.first.energy, samples.vartype) == (-(10**10) - 301, dimod.INTEGER)
    a, worst = dimod.Binary("a"), dimod.Real("worst")
    cqm = dimod.ConstrainedQuadraticModel()
    cqm.set_objective(worst)
    cqm.add_constraint(worst - 2.5 * a >= 0), cqm.add_constraint(worst + 3 * a >= 3)
    best = GASSampler().sample_cqm(cqm, seed=0, time_limit=None).first
    assert (best.sample, best.energy, best.is_feasible) == ({"a": 1, "worst": 2.5}, 2.5, True)


def test_empty_models_have_their_constant():
    assert GASSampler().sample_cqm(dimod.ConstrainedQuadraticModel()).first.is_feasible
    model = QuadraticProgram()
    model.minimize(3)
    assert GroverOptimizer().solve(model).fval == 3


@pytest.mark.slow
def test_both_frontends_go_past_enumeration_and_past_int64():
    size = 140
    least = -sum(range(2, size + 1, 2))
    result = GroverOptimizer(seed=0).solve(sum_of(size))
    assert (result.fval, result.status.name) == (least, "SUCCESS")
    assert result.raw_results.queries > 2**63
    assert sum(counts["cx"] for counts in result.operation_counts.values()) > 2**63
    linear = {i: (-1) ** i * (i + 1) for i in range(size)}
    samples = GASSampler().sample(dimod.BQM(linear, {}, 0, "BINARY"), num_reads=2, seed=0)
    assert samples.record.energy.tolist() == [least] * 2
    assert all(type(count) is int and count > 2**63 for count in samples.record.queries)
    assert "classical solver" in samples.info["notes"][0]
