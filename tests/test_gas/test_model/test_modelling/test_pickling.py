"""Variables, objectives and their Problems keep their meaning when they are pickled."""

import itertools
import os
import pickle
import subprocess
import sys
from fractions import Fraction

import pytest
import sympy

import gas

ENCODINGS = ("one-hot", "binary")

# Hashes differ in this process, and none of the symbols has been made there.
IN_A_FRESH_PROCESS = """
import pickle, runpy, sys
meaning = runpy.run_path(sys.argv[1])["meaning"]
cases = pickle.load(sys.stdin.buffer)
pickle.dump({name: meaning(*case) for name, case in cases.items()}, sys.stdout.buffer)
"""


def models():
    """Return the arguments of a small Problem for each kind of variable and objective."""
    n = gas.integer("n", -2, 3)
    s = gas.spins("s", 3)
    x = gas.binaries("x", 3)
    tables = [{(0,): 3, (1, 2): Fraction(1, 3)}, {(): 2, (0,): -1.5, (2,): 1}]
    found = {
        "integer": {"objective": (n - 1) ** 2 + x[0], "constraints": [sympy.Ne(n, 1)]},
        "spins": {"objective": s[0] * s[1] - 2 * s[1]},  # The unused s2 comes with its family.
        "SumOfSquares": {"objective": gas.SumOfSquares(tables, weights=[2, 3], spin=True)},
        "WorstOf": {"objective": gas.WorstOf(map(gas.Polynomial, tables)), "maximize": True},
        "Bottleneck": {"objective": gas.Bottleneck(tables[0]), "constraints": [sum(x) >= 2]},
    }
    for encoding in ENCODINGS:
        paint = gas.Categorical("paint", ["red", "green", "blue"], encoding=encoding)
        order = gas.Permutation("order", "abc", encoding=encoding)
        found[f"{encoding} Categorical"] = {
            "objective": 2 * paint["red"] - paint["blue"],
            "variables": [paint],
        }
        found[f"{encoding} Permutation"] = {
            "objective": order[2, "b"] - order[0, "c"] * order[1, "a"],
            "variables": [order],
        }
    return found


def behaviour(problem):
    """Return what a Problem says of every bit string, and the result of a seeded search."""
    strings = [
        (problem.is_feasible(bits), problem.evaluate(bits), problem.assignment(bits))
        for bits in itertools.product((0, 1), repeat=problem.size)
    ]
    result = gas.solve(problem, seed=1)
    return repr(problem), problem.fingerprint, strings, result.bits, result.value


def meaning(arguments, unused, used):
    return [behaviour(problem) for problem in (gas.Problem(**arguments), unused, used)]


@pytest.fixture(scope="module")
def cases():
    """Each model's arguments, a Problem as it is made, and one whose caches have been filled."""
    found = {}
    for name, arguments in models().items():
        used = gas.Problem(**arguments)
        behaviour(used)
        found[name] = (arguments, gas.Problem(**arguments), used)
    return found


def expected_meaning(name):
    return [behaviour(gas.Problem(**models()[name]))] * 3


def copied(item):
    return pickle.loads(pickle.dumps(item))


@pytest.mark.parametrize("name", models())
def test_a_model_and_its_problem_survive_pickling(cases, name):
    assert meaning(*copied(cases[name])) == expected_meaning(name)


def test_they_survive_in_a_fresh_process(cases):
    done = subprocess.run(
        [sys.executable, "-c", IN_A_FRESH_PROCESS, __file__],
        input=pickle.dumps(cases),
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONHASHSEED": "random"},
        check=True,
    )
    assert pickle.loads(done.stdout) == {name: expected_meaning(name) for name in cases}


def test_a_pickled_symbol_is_the_same_variable_and_no_other():
    n = gas.integer("n", 0, 3)
    spin = gas.spins("s", 2)[0]
    assert copied(n) - n == 0
    assert copied(spin) - spin == 0
    assert copied(n) != gas.integer("n", 0, 4)
    assert copied(spin) != gas.binaries("s", 2)[0]


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_pickled_choice_keeps_its_labels_and_mixes_with_the_original(encoding):
    paint = gas.Categorical("paint", ["red", "green", "blue"], encoding=encoding)
    order = gas.Permutation("order", "abc", encoding=encoding)
    objective = -copied(paint)["blue"] + paint["red"] - copied(order)[0, "c"] * order[1, "a"]
    assignment = gas.exhaustive(objective).assignment
    assert copied(paint).value(assignment) == "blue"
    assert copied(order).value(assignment) == ("c", "a", "b")


def test_a_pickled_sum_of_squares_keeps_its_squares():
    table = {(0,): 1, (1,): 1, (): -1}
    [(weight, squared)] = copied(gas.SumOfSquares([table], weights=[3])).squares
    assert (weight, squared.terms) == (3, table)
