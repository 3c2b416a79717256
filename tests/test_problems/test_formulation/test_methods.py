"""The classical methods that problems bring with them."""

import pytest

import gas
import gas.plugins
from gas._api.problem import binary_model_of


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("plugin", "arguments", "name"),
    [
        ("tsp", {"size": 7, "directed": True}, "held karp"),
        ("tsp", {"size": 6, "registers": "binary", "first": 3, "closed": False}, "held karp"),
        ("qap", {"size": 6}, "branch and bound"),
        ("qap", {"size": 5, "registers": "binary"}, "branch and bound"),
        ("knapsack", {"size": 6, "copies": 5}, "dynamic programme"),
        ("clique", {"size": 12}, "clique search"),
        ("independent-set", {"size": 12}, "clique search"),
        ("dispersion", {"size": 14, "choose": 5}, "clique search"),
        ("codebook", {"subcarriers": 5, "codewords": 2}, "linear assignment"),
        ("codebook", {"subcarriers": 5, "codewords": 2, "metric": "angular"}, "clique search"),
        ("codebook", {"subcarriers": 4, "codewords": 5}, "clique search"),
        ("codebook", {"subcarriers": 4, "codewords": 3, "metric": "channel"}, "clique search"),
        (
            "codebook",
            {"subcarriers": 6, "formulation": "permutations", "registers": "binary"},
            "linear assignment",
        ),
    ],
)
def test_a_problems_classical_method_proves_its_optimum(plugin, arguments, name, seed):
    problem = gas.plugins.build(plugin, seed=seed, **arguments)
    method = binary_model_of(problem).classical
    found = method(60.0)
    assert method.name == name
    assert found.proven
    assert problem.is_feasible(found.bits)
    assert problem.evaluate(found.bits) == pytest.approx(gas.exhaustive(problem).value)
