"""What the Qiskit and dimod interfaces must both do."""

import dimod
import dimod.testing
import pytest
from qiskit_optimization import QuadraticProgram

from gas.dimod import GASSampler
from gas.qiskit import GroverOptimizer


def sum_of(size):
    model = QuadraticProgram()
    model.binary_var_list(size)
    model.minimize(linear=[(-1) ** i * (i + 1) for i in range(size)])
    return model


@pytest.mark.parametrize(
    ("budget", "field", "used"), [("max_queries", "queries", 3), ("max_jobs", "measurements", 4)]
)
def test_both_frontends_take_budgets_and_say_when_one_ran_out(budget, field, used):
    with pytest.warns(UserWarning, match="budget ended"):
        result = GroverOptimizer(seed=0, **{budget: 3}).solve(sum_of(10))
    assert getattr(result.raw_results, field) == used
    samples = GASSampler().sample(dimod.generators.ran_r(1, 10, seed=0), seed=0, **{budget: 3})
    assert (samples.record[field].tolist(), samples.info["status"]) == ([used], ["budget"])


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
