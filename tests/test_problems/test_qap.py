"""Quadratic assignment."""

import itertools

import numpy as np
import pytest
from shared_data import SHARED, cases

import gas
import gas.plugins
from problems.qap import qap


@pytest.mark.parametrize("registers", ["one-hot", "binary"])
@pytest.mark.parametrize("size", range(1, 6))
def test_asymmetric_assignments_with_costs_are_brute_force(size, registers):
    flows, distances, costs = np.random.default_rng(size).integers(-3, 9, (3, size, size))
    distances = distances / 4 if size % 2 else distances

    def total(places):
        return (flows * distances[np.ix_(places, places)]).sum() + costs[range(size), places].sum()

    totals = [total(list(places)) for places in itertools.permutations(range(size))]
    problem = qap(flows, distances, costs=costs, registers=registers)
    assert problem.candidates == len(totals)
    for backend in ("exact", "listing"):
        result = gas.solve(problem, backend=backend, seed=0)
        assert result.value == total(result.solution) == min(totals)


def test_narrow_and_huge_integers_do_not_wrap_around():
    narrow = np.array([[0, 200], [100, 0]], np.uint8)
    assert gas.solve(qap(narrow, narrow), seed=0).value == 2 * 200 * 100
    assert gas.solve(qap([[2**40]], [[2**40 + 1]]), seed=0).value == 2**80 + 2**40


def test_a_qaplib_file_is_its_two_matrices(tmp_path):
    path = tmp_path / "three.dat"
    path.write_text("3\n\n0 1 5\n1 0 0\n5 0 0\n\n0 1 3\n1 0 2\n3 2 0\n")
    assert gas.solve(qap(file=path), seed=0).value == 2 * (5 * 1 + 1 * 2)


@pytest.mark.parametrize("registers", ["one-hot", "binary"])
def test_the_plugin_conforms(registers):
    gas.plugins.check("qap", size=5, registers=registers)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({}, "exactly one of"),
        ({"flows": [[0]]}, "together"),
        ({"flows": [[0]], "distances": np.eye(2)}, "1 rows, but distances has 2"),
        ({"flows": [[0, 1]], "distances": [[0]]}, "square"),
        ({"flows": [[0, 1], [1]], "distances": [[0]]}, "differ in length"),
        ({"flows": [["a"]], "distances": [[0]]}, "real numbers"),
        ({"flows": [[np.inf]], "distances": [[0]]}, "finite"),
        ({"flows": [[np.nan]], "distances": [[0]]}, "nan"),
        ({"size": 3, "registers": "gray"}, "one-hot, binary"),
        ({"size": 1000}, "beyond the limit"),
    ],
)
def test_bad_input_is_told_its_cause(arguments, cause):
    with pytest.raises(gas.InputError, match=cause):
        qap(**arguments)


@pytest.mark.parametrize("case", [c for c in cases("large/manifest.json") if "qap" in str(c)])
def test_published_optima_are_reached(case):
    assert gas.solve(qap(file=SHARED / "large" / case["file"]), seed=0).value == case["value"]
