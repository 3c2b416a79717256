"""Listing by the general solvers: against brute force, and when they cannot finish."""

import itertools
import pickle
import re
import subprocess
import sys

import psutil
import pytest
from encoded import encoding_of
from listing_cases import (
    dense_spin_glass,
    ising_chain,
    planted_cut,
    register_solvers,
    scripted_solver,
)
from small_problems import brute_force, random_penalty_problem, random_problem

import gas
from gas._cache import Cache
from gas._enumeration.rows import INFEASIBLE
from gas._listing import solver_lister
from gas._listing.shortlist import ListingRequest
from gas._listing.solvers.portfolio import Portfolio, installed_portfolio

# Lists every case once with each solver first. It runs apart, since CP-SAT cannot share a process
# with HiGHS, which other tests load. A process for each subproblem would take too long, so the
# portfolio calls the solvers directly. The sizes are lowered, so that small lists are truncated.
EACH_SOLVER = """
import importlib, pickle, sys
from gas._cache import Cache
from gas._listing import solver_lister
from gas._listing.shortlist import ListingRequest
from gas._listing.solvers.portfolio import Portfolio, installed_portfolio
from gas._listing.solvers.race import Received

class InThisProcess(Portfolio):
    def race(self, subproblem, memory_limit):
        for solver in self.solvers:
            if solver.accepts(subproblem):
                _, module, mode = solver.arguments
                updates = []
                finished = importlib.import_module(module).solve(mode, subproblem, updates.append)
                for message in [*updates, finished]:
                    yield Received(solver, message)
        raise RuntimeError("no answer was accepted")

    def with_slow_listers_last(self):
        return self

    def after_win(self, winner, seconds, demote_losers):
        return self

solver_lister.MAX_FULL_LIST = 12
solver_lister.LIST_LENGTH = 5
solver_lister.ENOUGH_TIES = 9
cases = pickle.load(sys.stdin.buffer)
solvers = installed_portfolio().solvers
lists_by_solver = []
for first in solvers:
    portfolio = InThisProcess((first, *solvers[1:]))
    lists = []
    for encoding, level in cases:
        request = ListingRequest(level, seconds=600, memory=1 << 30)
        lists.append(solver_lister.list_by_solvers(encoding, request, Cache(), portfolio))
    lists_by_solver.append(lists)
pickle.dump(lists_by_solver, sys.stdout.buffer)
"""


def lists_by_each_solver(cases):
    command = [sys.executable, "-c", EACH_SOLVER]
    done = subprocess.run(command, input=pickle.dumps(cases), capture_output=True)
    assert not done.returncode, done.stderr.decode()
    return pickle.loads(done.stdout)


def cost_by_candidate(shortlist):
    """Return what a list stands for, with every value of its idle bits."""
    found = {}
    for row, cost in zip(shortlist.rows.copy(), shortlist.costs, strict=True):
        for values in itertools.product((0, 1), repeat=len(shortlist.idle)):
            row[list(shortlist.idle)] = values
            found[tuple(row)] = cost
    return found


@pytest.mark.parametrize(("make", "stride"), [(random_problem, 1), (random_penalty_problem, 3)])
@pytest.mark.parametrize("seeds", [range(12), pytest.param(range(12, 120), marks=pytest.mark.slow)])
def test_every_solver_gives_the_same_list_and_it_equals_brute_force(make, stride, seeds):
    cases = []
    truths = []
    for seed in seeds[::stride]:
        encoding = encoding_of(make(seed), full_precision=True)
        truth = brute_force(encoding)
        level = INFEASIBLE
        if truth and seed % 5 > 2:  # Two in five ask only for the best third.
            level = sorted(truth.values())[len(truth) // 3]
        cases.append((encoding, level))
        truths.append(truth)

    outlines = set()
    for lists in lists_by_each_solver(cases):
        truncated = []
        for shortlist, truth, (_, level) in zip(lists, truths, cases, strict=True):
            expected = {bits: cost for bits, cost in truth.items() if cost < shortlist.level}
            assert cost_by_candidate(shortlist) == expected
            assert shortlist.level <= level
            if shortlist.level < level:
                assert len(shortlist.rows)
                truncated.append((shortlist.level, len(shortlist.ties)))
        outlines.add(tuple(truncated))
    assert len(outlines) == 1


def contradiction(size):
    x = gas.binaries("x", size)
    rows = [x[0] + x[1] >= 1, x[0] * x[2] + x[1] * x[2] <= 0, x[2] + x[0] * x[1] * x[2] >= 1]
    return gas.Problem(sum(x), constraints=rows, space="all")


def test_an_infeasible_model_is_searched_in_full_and_called_infeasible():
    result = gas.solve(contradiction(50), seed=1)
    assert result.status == "infeasible"
    assert (result.listing.listed, result.listing.threshold) == (0, None)
    assert result.queries > 2**25


def test_a_spent_budget_says_how_far_the_solver_got_and_leaves_no_process():
    before = psutil.Process().children()
    with pytest.raises(
        gas.ListingUnfinished, match=r"within 0.3 s the solver had .*gas estimate"
    ) as caught:
        gas.solve(dense_spin_glass(), seed=1, time_limit=0.3)
    assert caught.value.advice.startswith("raise time_limit")
    assert caught.value.result.status == "interrupted"
    assert caught.value.result.value is not None
    assert psutil.Process().children() == before


def test_ctrl_c_stops_the_solver():
    before = psutil.Process().children()

    def interrupt(stage, done, total):
        assert len(psutil.Process().children()) > len(before)
        raise KeyboardInterrupt

    with pytest.raises(gas.SearchInterrupted):
        gas.solve(dense_spin_glass(), seed=1, progress=interrupt)
    assert psutil.Process().children() == before


def test_a_spent_memory_limit_is_named():
    """No process fits in 1 MiB."""
    encoding = encoding_of(ising_chain(40)[0], full_precision=True)
    request = ListingRequest(INFEASIBLE, seconds=60, memory=1 << 20, has_fallback=True)
    portfolio = Portfolio((scripted_solver("silent", "time.sleep(600)"),))
    with pytest.raises(gas.ListingUnfinished, match="within 1 MiB the solver had") as caught:
        solver_lister.list_by_solvers(encoding, request, Cache(), portfolio)
    assert caught.value.advice.startswith("raise memory_limit")


def test_solvers_that_give_out_after_the_optima_leave_a_shorter_list_that_is_complete(monkeypatch):
    def is_about_the_optimum(subproblem):
        return subproblem.seeks_optimum or len(subproblem.known) <= 1

    first = installed_portfolio().solvers[0]
    register_solvers(monkeypatch, [first._replace(accepts=is_about_the_optimum)])
    problem, optimum = ising_chain(40)
    result = gas.solve(problem, seed=1)
    assert result.value == pytest.approx(optimum)
    assert result.listing.listed == 1
    assert "cut the list short" in result.notes[0]


def test_a_solver_that_crashes_is_a_failure_and_not_a_limit(monkeypatch):
    register_solvers(monkeypatch, [scripted_solver("broken", "raise ValueError('out of order')")])
    with pytest.raises(gas.BackendError, match=r"broken: .*out of order"):
        gas.solve(dense_spin_glass(), seed=1)


def test_the_best_candidate_without_a_proof_is_the_local_searchs():
    cut, optimum = planted_cut()
    with pytest.raises(
        gas.ListingUnfinished, match=f"reached {optimum}, without a proof"
    ) as caught:
        gas.solve(gas.Problem(cut, maximize=True), seed=1, time_limit=0.5)
    assert caught.value.result.value == optimum


def test_with_no_solver_the_error_holds_a_good_candidate_and_says_what_to_install(monkeypatch):
    register_solvers(monkeypatch, [])
    cut, optimum = planted_cut()
    with pytest.raises(gas.ListingUnfinished, match="pip install ortools") as caught:
        gas.solve(gas.Problem(cut, maximize=True), seed=1, time_limit=0.5)
    assert caught.value.result.value == optimum


def test_with_no_solver_a_candidate_that_pays_no_penalty_is_still_proven(monkeypatch):
    register_solvers(monkeypatch, [])
    half = gas.SumOfSquares([{(i,): i + 1 for i in range(50)} | {(): -100}])
    result = gas.solve(half, seed=1)
    assert (result.status, result.value) == ("converged", 0)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_bound_in_an_error_allows_for_rounding(monkeypatch, sign):
    register_solvers(monkeypatch, [])
    terms = {(i,): -0.49 for i in range(20)} | {(20,): -1, (21,): -1, (20, 21): 1}
    objective = gas.Polynomial({bits: sign * c for bits, c in terms.items()})
    problem = gas.Problem(objective, maximize=sign < 0)
    with pytest.raises(gas.ListingUnfinished) as caught:
        gas.solve(problem, backend="listing", precision=1, time_limit=0.1, seed=1)
    bound = float(re.findall(r"nothing beats (.*?)\)", str(caught.value))[0])
    assert sign * bound <= -0.49 * 20 - 1


def test_a_list_of_near_misses_does_not_show_that_nothing_beats_the_threshold(monkeypatch):
    """Rounded to integers, the only hit costs 1, and eight misses cost 0.

    The sizes are lowered, so that the list ends among the misses.
    """
    monkeypatch.setattr(solver_lister, "MAX_FULL_LIST", 2)
    monkeypatch.setattr(solver_lister, "LIST_LENGTH", 1)
    terms = {(0,): 0.6, (0, 1): -0.49, (0, 2): -0.49, (0, 3): -0.49, (4,): 0.51}
    terms |= {(5 + i,): 100 for i in range(20)}  # So that the hit is not drawn by chance.
    problem = gas.Problem(gas.Polynomial(terms))
    assert problem.evaluate([1, 1, 1, 1] + [0] * 21) < -0.5
    with pytest.raises(gas.LimitError, match="close to the threshold"):
        gas.solve(problem, backend="listing", precision=1, threshold=-0.5, seed=1)
