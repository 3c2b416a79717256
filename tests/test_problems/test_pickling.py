"""Every built-in Problem can be sent to another process, and is freed as soon as it is dropped."""

import gc
import pickle
import weakref
from importlib.metadata import distribution

import numpy as np
import pytest

import gas
import gas.plugins
from gas._api.problem import binary_model_of

ENTRY_POINTS = distribution("gas-toolkit").entry_points.select(group="gas.problems")
REGISTERS = ["one-hot", "binary"]
FORMULATIONS = ["bottleneck", "ranks", "penalty"]

# Small instances, one for each way in which a plugin makes its decoder, lister or classical method.
VARIANTS = {
    "clique": [{"size": 6}, {"size": 6, "weighted": True}],
    "codebook": [
        *({"subcarriers": 3, "formulation": name} for name in FORMULATIONS),
        *({"subcarriers": 3, "formulation": "permutations", "registers": r} for r in REGISTERS),
        {"subcarriers": 3, "codewords": 3, "formulation": "permutations"},
        {"subcarriers": 3, "codewords": 3},
        {"subcarriers": 3, "codewords": 6},
        {"subcarriers": 3, "metric": "channel"},
        {"subcarriers": 4, "pool": 6},
    ],
    "colouring": [
        {"size": 5, "colours": colours, "registers": registers}
        for colours in (None, 2)
        for registers in REGISTERS
    ],
    "detection": [{"size": 4}],
    "dispersion": [
        *({"size": 6, "formulation": name} for name in FORMULATIONS),
        {"size": 6, "objective": "max-sum"},
    ],
    "independent-set": [{"size": 6}],
    "knapsack": [{"size": 3, "copies": 2, "registers": registers} for registers in REGISTERS],
    "labs": [{"size": 6}],
    "maxcut": [{"size": 6}],
    "mimo": [{"size": 2}],
    "qap": [{"size": 4, "registers": registers} for registers in REGISTERS],
    "tsp": [
        *({"size": 5, "registers": registers} for registers in REGISTERS),
        {"distances": [[0, 1, np.inf], [2, 0, 3], [4, 5, 0]], "closed": False},
    ],
}
CASES = [
    pytest.param(entry.name, arguments, id=f"{entry.name}-{index}")
    for entry in ENTRY_POINTS
    for index, arguments in enumerate(VARIANTS[entry.name])
]


def answers(problem):
    """Return what a search, the decoder, the lister and the classical method make of a problem."""
    result = gas.solve(problem, seed=1)
    found = [problem.fingerprint, result.value, result.queries, result.bits, result.solution]
    model = binary_model_of(problem)
    if model.lister is not None:
        found.append(tuple(model.lister(None, 5, 60.0)))
    if model.classical is not None:
        found.append(tuple(model.classical(60.0)))
    return found


@pytest.mark.parametrize(("plugin", "arguments"), CASES)
def test_a_problem_survives_pickling_and_is_in_no_reference_cycle(plugin, arguments):
    problem = gas.plugins.build(plugin, **arguments)
    before_solving = pickle.dumps(problem)
    expected = answers(problem)
    after_solving = pickle.dumps(problem)
    for pickled in (before_solving, after_solving):
        np.testing.assert_equal(answers(pickle.loads(pickled)), expected)

    reference = weakref.ref(problem)
    gc.disable()
    try:
        del problem
        assert reference() is None
    finally:
        gc.enable()
