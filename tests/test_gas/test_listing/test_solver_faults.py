"""Solvers that go wrong, cannot finish, are missing, or lose their parent."""

import itertools
import re
import subprocess
import sys
from collections import Counter

import numpy as np
import psutil
import pytest
import sympy

import gas
from gas._listing import prover as inquiry
from gas._listing import solver_lister as general
from gas._listing.solvers import race, toulbar2
from gas._listing.solvers.program import ONE, Program, Report, Subproblem, Term

WIDE_LINEAR = [
    64879907221, 21431966312, 14103936887, 51126630612, 40496657319, 76775578611, 11182461773,
    49942089205, 16177531830, 8398589742, 52272212042, 55936235789, 41923780702, 4020074499,
]  # fmt: skip
WIDE_PAIRS = {
    (2, 6): 27405219054, (9, 12): 29868243027, (1, 12): 59383757518, (6, 8): 13722522253,
    (7, 9): 26473235735, (2, 7): 33197330819, (3, 12): 40384753769, (1, 9): 32116037302,
    (2, 12): 31163448252, (7, 10): 50661849893, (3, 5): 60571975256, (9, 10): 33070445992,
    (10, 11): 9624430531,
}  # fmt: skip
WIDE = {(i,): -c for i, c in enumerate(WIDE_LINEAR)} | {k: -c for k, c in WIDE_PAIRS.items()}
WIDE_ROWS = [
    ([0, 54, 0, 0, 0, 0, 42, 0, 41, 0, 0, 13, 0, 42], 138),
    ([-1521, -2002, -1336, -2111, -2817, -2790, -3480, -2065, -3499, -1651, -2041, -2643, -428,
      -1442], -15541),
]  # fmt: skip
WIDE_OPTIMUM = -342038639047


def test_an_optimum_at_40_bits_is_not_lost():
    x = gas.binaries("x", 14)
    rows = [sympy.Eq(np.dot(weights, x), total) for weights, total in WIDE_ROWS]
    problem = gas.Problem(gas.Polynomial(WIDE), variables=x, space="all", constraints=rows)
    assert gas.exhaustive(problem).value == WIDE_OPTIMUM
    result = gas.solve(problem, backend="listing", threshold=WIDE_OPTIMUM + 1, seed=1)
    assert result.value == WIDE_OPTIMUM


def test_toulbar2_withdraws_an_empty_answer_that_it_cannot_confirm(monkeypatch):
    pytest.importorskip("pytoulbar2")
    solve, calls = toulbar2._solve, itertools.count()

    def losing_at_first(*arguments):
        return solve(*arguments) if next(calls) else toulbar2.Solved([], None, 0)

    monkeypatch.setattr(toulbar2, "_solve", losing_at_first)
    program = Program(2, [{Term((0,)): -3, Term((0, 1)): 2, ONE: 0}], [], [], [])
    with pytest.raises(ArithmeticError, match="then found one"):
        toulbar2.answer("plain", Subproblem(program, -2, 10, 60), lambda report: None)


def test_an_answer_that_leaves_out_a_known_candidate_is_not_believed(monkeypatch):
    liar = race.Solver("liar", "gas", ())

    def with_a_liar(solvers, subproblem, *budgets):
        if subproblem.known:
            yield liar, Report(complete=True)
        yield from race.race(solvers, subproblem, *budgets)

    monkeypatch.setattr(inquiry, "race", with_a_liar)
    ring = gas.Polynomial({(i, (i + 1) % 41): 1 for i in range(41)}, spin=True)
    result = gas.solve(ring, seed=1)
    assert (result.value, result.listing.listed) == (-39, 82)


def planted_cut():
    """Triangles of which a hidden cut severs two edges each. No cut can sever three."""
    rng = np.random.default_rng(0)
    side, terms, triangles = rng.integers(2, size=60), Counter(), 0
    while triangles < 300:
        nodes = sorted(rng.choice(60, 3, replace=False).tolist())
        if len(set(side[nodes])) == 2:
            triangles += 1
            for i, j in itertools.combinations(nodes, 2):
                terms.update({(i,): 1, (j,): 1, (i, j): -2})
    return gas.Polynomial(dict(terms)), 2 * triangles


def test_the_best_candidate_without_a_proof_is_the_local_searchs():
    cut, optimum = planted_cut()
    with pytest.raises(gas.LimitError, match=f"reached {optimum}, without a proof") as caught:
        gas.solve(gas.Problem(cut, maximize=True), seed=1, time_limit=0.5)
    assert caught.value.result.value == optimum


def test_the_local_search_follows_an_own_lister_that_runs_out_of_time():
    def too_slow(threshold, count, seconds):
        raise TimeoutError

    cut, optimum = planted_cut()
    with pytest.raises(gas.LimitError, match="too slow gave up") as caught:
        gas.solve(gas.Problem(cut, maximize=True, lister=too_slow), seed=1, time_limit=0.5)
    assert caught.value.result.value == optimum


def test_with_no_solver_the_error_holds_a_good_candidate_and_says_what_to_install(monkeypatch):
    monkeypatch.setattr(race, "SOLVERS", [])
    cut, optimum = planted_cut()
    with pytest.raises(gas.LimitError, match="pip install ortools") as caught:
        gas.solve(gas.Problem(cut, maximize=True), seed=1, time_limit=0.5)
    assert caught.value.result.value == optimum


def test_with_no_solver_a_candidate_that_pays_no_penalty_is_still_proven(monkeypatch):
    monkeypatch.setattr(race, "SOLVERS", [])
    half = gas.SumOfSquares([{(i,): i + 1 for i in range(50)} | {(): -100}])
    result = gas.solve(half, seed=1)
    assert (result.status, result.value) == ("converged", 0)


PARENT = """
import itertools, random, time
import gas
from gas._listing.solvers import race

race.SOLVERS[:] = [race.SOLVERS[{number}]]
runner = race.race
def announcing(*arguments):
    for event in runner(*arguments):
        if event is not None:
            print("solving", flush=True)
            time.sleep(600)
        yield event
from gas._listing import prover as inquiry
inquiry.race = announcing
random.seed(0)
pairs = itertools.combinations(range(90), 2)
gas.solve(gas.Polynomial({{pair: random.randint(-99, 99) for pair in pairs}}), time_limit=600)
"""


@pytest.mark.parametrize("number", [0, 1])
def test_a_solver_ends_when_its_parent_is_killed(number):
    if race.SOLVERS[number] not in race.installed():
        pytest.skip("that solver is not installed")
    command = [sys.executable, "-c", PARENT.format(number=number)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as parent:
        assert parent.stdout.readline() == "solving\n"
        (solver,) = psutil.Process(parent.pid).children()
        parent.kill()
    try:
        for _ in range(100):
            if not psutil.wait_procs([solver], 0.1)[1] or solver.status() == psutil.STATUS_ZOMBIE:
                return
    except psutil.NoSuchProcess:
        return
    solver.kill()
    pytest.fail("the solver outlived its parent")


def test_a_list_of_near_misses_does_not_show_that_nothing_beats_the_threshold(monkeypatch):
    """Rounded to whole numbers, the only hit costs 1, and eight misses cost 0."""
    monkeypatch.setattr(general, "MAX_COMPLETE_LIST", 2)
    monkeypatch.setattr(general, "LIST_LENGTH", 1)
    terms = {(0,): 0.6, (0, 1): -0.49, (0, 2): -0.49, (0, 3): -0.49, (4,): 0.51}
    terms |= {(5 + i,): 100 for i in range(20)}  # So that the hit is not drawn by chance.
    problem = gas.Problem(gas.Polynomial(terms))
    assert problem.evaluate([1, 1, 1, 1] + [0] * 21) < -0.5
    with pytest.raises(gas.LimitError, match="close to the threshold"):
        gas.solve(problem, backend="listing", precision=1, threshold=-0.5, seed=1)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_bound_in_an_error_allows_for_rounding(monkeypatch, sign):
    monkeypatch.setattr(race, "SOLVERS", [])
    terms = {(i,): -0.49 for i in range(20)} | {(20,): -1, (21,): -1, (20, 21): 1}
    objective = gas.Polynomial({bits: sign * c for bits, c in terms.items()})
    problem = gas.Problem(objective, maximize=sign < 0)
    with pytest.raises(gas.LimitError) as caught:
        gas.solve(problem, backend="listing", precision=1, time_limit=0.1, seed=1)
    bound = float(re.findall(r"nothing beats (.*?)\)", str(caught.value))[0])
    assert sign * bound <= -0.49 * 20 - 1
