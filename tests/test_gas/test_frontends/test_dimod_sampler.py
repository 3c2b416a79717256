"""The dimod sampler."""

import unittest

import dimod
import dimod.testing
import numpy as np
import pytest

import gas
from gas.dimod import GASSampler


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
    a = dimod.Binary("a")
    worst = dimod.Real("worst")
    cqm = dimod.ConstrainedQuadraticModel()
    cqm.set_objective(worst)
    cqm.add_constraint(worst - 2.5 * a >= 0)
    cqm.add_constraint(worst + 3 * a >= 3)
    best = GASSampler().sample_cqm(cqm, seed=0, time_limit=None).first
    assert (best.sample, best.energy, best.is_feasible) == ({"a": 1, "worst": 2.5}, 2.5, True)
