"""Tours."""

import itertools
import math

import numpy as np
import pytest
from shared_data import SHARED, cases

import gas
import gas.plugins
from problems.tsp import tsp

REGISTERS = ["one-hot", "binary"]


def length(distances, tour, closed=True):
    cities = [*tour, tour[0]] if closed else tour
    return sum(distances[a, b] for a, b in itertools.pairwise(cities))


def lengths(distances, first=0, closed=True):
    others = set(range(len(distances))) - {first}
    return sorted(length(distances, [first, *p], closed) for p in itertools.permutations(others))


@pytest.mark.parametrize("registers", REGISTERS)
@pytest.mark.parametrize("closed", [True, False])
@pytest.mark.parametrize("size", range(2, 7))
def test_asymmetric_tours_from_any_city_are_brute_force(size, closed, registers):
    distances = np.random.default_rng(size).integers(-5, 40, (size, size))
    first = size // 2
    result = gas.solve(tsp(distances, first=first, closed=closed, registers=registers), seed=0)
    assert result.solution[0] == first and sorted(result.solution) == list(range(size))
    assert result.value == length(distances, result.solution, closed)
    assert result.value == lengths(distances, first, closed)[0]
    assert result.candidates == math.factorial(size - 1)


@pytest.mark.parametrize("registers", REGISTERS)
@pytest.mark.parametrize("seed", range(8))
def test_missing_roads_are_never_taken(seed, registers):
    rng = np.random.default_rng(seed)
    distances = np.where(rng.random((5, 5)) < 0.4, np.inf, rng.random((5, 5)))
    result = gas.solve(tsp(distances, registers=registers), seed=0)
    best = lengths(distances)[0]
    assert result.value == (None if best == np.inf else pytest.approx(best))


@pytest.mark.parametrize("registers", REGISTERS)
@pytest.mark.parametrize("size", [2, 3, 6, 9])
def test_listing_finds_what_enumeration_does(size, registers):
    rng = np.random.default_rng(size)
    distances = np.where(rng.random((size, size)) < 0.15, np.inf, rng.random((size, size)))
    problem = tsp(distances, first=1, registers=registers)
    assert gas.solve(problem, backend="listing", seed=0).value == gas.exhaustive(problem).value


def test_twenty_cities_on_a_circle_are_toured_round_it():
    angles = np.random.default_rng(0).random(20) * 2 * np.pi
    distances = abs(np.subtract.outer(np.exp(1j * angles), np.exp(1j * angles)))
    result = gas.solve(tsp(distances), seed=0)
    assert result.value == pytest.approx(length(distances, angles.argsort()))
    assert result.candidates == math.factorial(19)


def test_too_many_cities_to_list_are_refused():
    with pytest.raises(gas.LimitError, match="gas estimate"):
        gas.solve(tsp(size=25), seed=0)


@pytest.mark.parametrize("case", [c for c in cases("large/manifest.json") if "run tsp" in str(c)])
def test_published_optima_are_reached(case):
    assert gas.solve(tsp(file=SHARED / "large" / case["file"]), seed=0).value == case["value"]


def test_a_files_cities_keep_their_numbers(tmp_path):
    path = tmp_path / "ring.atsp"
    path.write_text(
        "TYPE: ATSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
        "EDGE_WEIGHT_SECTION\n9999 7 1\n2 9999 7\n7 3 9999\nEOF\n"
    )
    result = gas.solve(tsp(file=path, first=3), seed=0)
    assert (result.value, result.solution) == (6, [3, 2, 1])


@pytest.mark.parametrize("registers", REGISTERS)
def test_four_cities_are_toured_on_aer(registers):
    distances = np.array([[0, 3, 1, 2], [2, 0, 3, 1], [3, 1, 0, 2], [1, 2, 3, 0]])
    result = gas.solve(tsp(distances, registers=registers), backend="aer", seed=0)
    assert (result.value, result.solution) == (lengths(distances)[0], [0, 2, 1, 3])
    assert result.queries > 0


@pytest.mark.parametrize("registers", REGISTERS)
@pytest.mark.parametrize("directed", [True, False])
def test_the_plugin_conforms(directed, registers):
    gas.plugins.check("tsp", size=6, directed=directed, registers=registers)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"size": 1}, "at least 2"),
        ({"size": 4, "first": 4}, "from 0 to 3"),
        ({"distances": np.ones((3, 3)), "directed": True}, "random cities"),
        ({"distances": np.ones((2, 3))}, "square"),
        ({"distances": np.full((3, 3), -np.inf)}, "finite"),
        ({"size": 1000}, "beyond the limit"),
    ],
)
def test_bad_input_is_told_its_cause(arguments, cause):
    with pytest.raises(gas.InputError, match=cause):
        tsp(**arguments)
