"""dimod's models, against dimod's own energies."""

import itertools

import dimod
import dimod.testing
import numpy as np
import pytest

import gas
from gas.dimod import GASSampler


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
        row = random_expression(rng, used, seed % 2)
        sense = str(rng.choice(["<=", ">=", "=="]))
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
    n = dimod.Integer("n")
    slack = dimod.Real("slack")
    model.set_objective(-n)
    model.add_constraint(2 * n + slack == 7)
    result = gas.exhaustive(model)
    assert (result.solution, result.candidates) == ({"n": 3, "slack": 1}, 4)


def random_dqm(seed):
    rng = np.random.default_rng(seed)
    dqm = dimod.DiscreteQuadraticModel()
    dqm.offset = 2.5
    for label, cases in zip(["b", 1, "1", (0, 2)], rng.permutation([1, 2, 3, 4]), strict=True):
        dqm.add_variable(int(cases), label)
        dqm.set_linear(label, rng.integers(-8, 9, cases) / 4)
    for u, v in itertools.combinations(dqm.variables, 2):
        dqm.set_quadratic(u, v, rng.integers(-3, 4, (dqm.num_cases(u), dqm.num_cases(v))))
    return dqm


@pytest.mark.parametrize("seed", range(4))
def test_a_discrete_model_has_dimods_least_energy(seed):
    dqm = random_dqm(seed)
    least = dimod.ExactDQMSolver().sample_dqm(dqm).first.energy
    result = gas.solve(dqm, seed=1)
    assert result.value == dqm.energy(result.solution) == least
    samples = GASSampler().sample_dqm(dqm, num_reads=2, seed=1)
    assert samples.record.energy.tolist() == dqm.energies(samples).tolist() == [least, least]


def test_a_read_that_is_cut_short_still_holds_cases_and_their_energy():
    dqm = random_dqm(0)
    samples = GASSampler().sample_dqm(dqm, num_reads=8, seed=1, space="all", max_queries=1)
    assert samples.record.energy.tolist() == dqm.energies(samples).tolist()


def test_labelled_cases_come_back_as_the_numbers_that_dimod_maps():
    dqm = dimod.CaseLabelDQM()
    dqm.add_variable(["red", "green"], "door", shared_labels=True)
    dqm.set_linear_case("door", "green", -1)
    best = GASSampler().sample_dqm(dqm, seed=1).first
    assert dqm.map_sample(best.sample) == {"door": "green"}


def test_a_discrete_label_may_look_like_a_case_of_another():
    dqm = dimod.DiscreteQuadraticModel()
    for label, biases in (("a", [1, 0]), ("a[0]", [0, 1])):
        dqm.add_variable(2, label)
        dqm.set_linear(label, biases)
    assert gas.exhaustive(dqm).solution == {"a": 1, "a[0]": 0}


def test_a_discrete_model_without_variables_has_its_offset():
    dqm = dimod.DiscreteQuadraticModel()
    dqm.offset = 2
    assert GASSampler().sample_dqm(dqm).first.energy == 2
