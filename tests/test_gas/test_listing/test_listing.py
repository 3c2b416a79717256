"""The listing backend, against brute force and against enumeration."""

import itertools
import math
import pickle
import subprocess
import sys
from collections import Counter

import numpy as np
import psutil
import pytest
from scipy import optimize, stats
from small_problems import brute_force, random_penalty_problem, random_problem, table

import gas
from gas._api.encoding import encoding_of
from gas._backends.interface import Task
from gas._backends.simulated.listing import open_listing
from gas._enumeration.rows import INFEASIBLE
from gas._listing import solver_lister as general
from gas._listing.solvers import race


def listed(shortlist):
    found = {}
    for row, cost in zip(shortlist.rows.copy(), shortlist.costs, strict=True):
        for values in itertools.product((0, 1), repeat=len(shortlist.idle)):
            row[list(shortlist.idle)] = values
            found[tuple(row)] = cost
    return found


# CP-SAT cannot share a process with HiGHS, which other tests load.
EACH_SOLVER = """
import importlib, pickle, sys
from gas._cache import Cache
from gas._listing import solver_lister as general
from gas._listing import prover as inquiry
from gas._listing.solvers import race
from gas._listing.shortlist import Request

def in_this_process(solvers, question, *budgets):
    for solver in [favourite, *race.SOLVERS[1:]]:
        if solver.suits(question):
            module = importlib.import_module(solver.command[0].removesuffix("_process"))
            reports = []
            complete, _ = module.answer(*solver.command[1:], question, reports.append)
            yield from ((solver, r) for r in [*reports, race.Report(complete=complete)])
    raise RuntimeError("no answer was accepted")

inquiry.race = in_this_process
general.MAX_COMPLETE_LIST, general.LIST_LENGTH, general.ENOUGH_TIES = 12, 5, 9
cases, lists = pickle.load(sys.stdin.buffer), []
for favourite in race.installed():
    requests = [(encoding, Request(limit, 600, 1 << 30)) for encoding, limit in cases]
    lists.append([general.list_by_solvers(*request, Cache()) for request in requests])
pickle.dump(lists, sys.stdout.buffer)
"""


@pytest.mark.parametrize("make", [random_problem, random_penalty_problem])
@pytest.mark.parametrize("seeds", [range(12), pytest.param(range(12, 300), marks=pytest.mark.slow)])
def test_every_solver_gives_the_same_list_and_it_equals_brute_force(make, seeds):
    if make is random_penalty_problem:
        seeds = seeds[::3]
    cases, truths = [], []
    for seed in seeds:
        encoding = encoding_of(make(seed), wide=True)
        truths.append(truth := brute_force(encoding))
        costs = sorted(truth.values())
        limit = costs[len(costs) // 3] if costs and seed % 5 > 2 else INFEASIBLE
        cases.append((encoding, limit))
    done = subprocess.run(
        [sys.executable, "-c", EACH_SOLVER], input=pickle.dumps(cases), capture_output=True
    )
    assert not done.returncode, done.stderr.decode()
    outlines = set()
    for lists in pickle.loads(done.stdout):
        for shortlist, truth, (_, limit) in zip(lists, truths, cases, strict=True):
            assert listed(shortlist) == {b: c for b, c in truth.items() if c < shortlist.limit}
            assert shortlist.limit <= limit
            assert len(shortlist.rows) or shortlist.limit == limit
        short = (s for s, (_, limit) in zip(lists, cases, strict=True) if s.limit < limit)
        outlines.add(tuple((shortlist.limit, len(shortlist.ties)) for shortlist in short))
    assert len(outlines) == 1


def chain(size, idle=0):
    """Return an Ising chain with fields and real couplings, and its optimum by recursion."""
    rng = np.random.default_rng(size)
    fields, couplings = rng.normal(size=size), rng.normal(size=size - 1)
    spins = np.array([1, -1])
    least = fields[0] * spins
    for field, coupling in zip(fields[1:], couplings, strict=True):
        least = (least[:, None] + coupling * np.outer(spins, spins)).min(axis=0) + field * spins
    terms = {(i,): f for i, f in enumerate(fields)} | {
        (i, i + 1): c for i, c in enumerate(couplings)
    }
    return gas.Problem(gas.Polynomial(terms, size=size + idle, spin=True)), least.min()


def test_the_default_backend_lists_past_2_to_the_256_and_says_so():
    problem, optimum = chain(60, idle=240)
    stages = set()
    result = gas.solve(problem, seed=1, progress=lambda stage, done, total: stages.add(stage))
    assert result.value == pytest.approx(optimum)
    assert result.candidates == 2**300
    assert result.listing.listed == general.LIST_LENGTH << 240
    assert result.listing.threshold > optimum
    assert 2**28 < result.listing.predicted_queries * 6 < 2**32
    assert type(result.queries) is int
    assert result.queries > 2**150
    assert 60 < sum(result.bits[60:]) < 180
    assert "classical solver" in result.notes[0]
    assert {"listing", "searching"} <= stages
    gas.solve(problem, seed=2)
    assert gas.solve(problem, seed=1).trace == result.trace


@pytest.mark.parametrize("bias", [None, (0.2, 0.7, 0.5, 0.4, 0.9, 0.3)])
def test_measurements_follow_the_closed_form(bias):
    x = gas.binaries("x", 6)
    objective = x[0] * x[1] - 2 * x[2] + x[3] - x[0] * x[2] * x[4]
    problem = gas.Problem(objective, constraints=[x[0] + x[1] + x[2] <= 2], variables=x)
    encoding = encoding_of(problem, bias=bias, wide=True, space=None if bias else "feasible")
    level = encoding.level(-1.5)
    backend = open_listing(Task(encoding, np.random.default_rng(0)))
    strings = [b for b in itertools.product((0, 1), repeat=6) if bias or problem.is_feasible(b)]
    weights = encoding.space.weights(np.array(strings))
    marked = np.array([problem.is_feasible(b) and problem.evaluate(b) < -1.5 for b in strings])
    share = weights[marked].sum()
    chance = math.sin(5 * math.asin(math.sqrt(share))) ** 2
    expected = 20_000 * weights * np.where(marked, chance / share, (1 - chance) / (1 - share))
    seen = Counter(tuple(backend.measure(level, 2)) for _ in range(20_000))
    assert stats.chisquare([seen[b] for b in strings], expected).pvalue > 1e-4


@pytest.mark.slow
def test_from_one_threshold_listing_and_enumeration_spend_the_same_queries():
    problem, optimum = chain(9)
    listing, enumeration = (
        [
            gas.solve(problem, backend=backend, threshold=optimum + 4, seed=seed).queries
            for seed in range(first, first + 250)
        ]
        for backend, first in (("listing", 0), ("enumeration", 1000))
    )
    assert stats.ks_2samp(listing, enumeration, method="asymp").pvalue > 1e-3


NEEDLE_IN_A_PLATEAU = {tuple(range(15)): -2, (0, 1): -1}


@pytest.mark.parametrize(
    "terms",
    [
        NEEDLE_IN_A_PLATEAU,
        pytest.param({(i,): 1 for i in range(15)}, marks=pytest.mark.slow),
        pytest.param(
            {tuple(range(10)): -2, (0, 1): -1, (10, 14, 15): 1, (11, 12, 13): 1},
            marks=pytest.mark.slow,
        ),
        pytest.param({(i,): 1.5**i for i in range(15)}, marks=pytest.mark.slow),
    ],
)
def test_counted_and_predicted_queries_add_up_to_those_of_enumeration(terms):
    problem = gas.Problem(gas.Polynomial(terms))
    enumerated = [gas.solve(problem, backend="enumeration", seed=s).queries for s in range(150)]
    runs = [gas.solve(problem, backend="listing", seed=seed) for seed in range(150)]
    skipped = [run for run in runs if run.listing.threshold is not None]
    total = np.mean([run.queries + run.listing.predicted_queries for run in skipped])
    assert total == pytest.approx(np.mean(enumerated), rel=0.05)


def test_a_plateau_that_an_own_lister_leaves_out_is_not_charged_for():
    def the_needle(threshold, count, seconds):
        return [[1] * 15], -1

    problem = gas.Problem(gas.Polynomial(NEEDLE_IN_A_PLATEAU), lister=the_needle)
    result = gas.solve(problem, backend="listing", start=[0] * 15, seed=1)
    assert result.value == -3
    assert result.listing.predicted_queries < 0.05 * result.queries


def test_the_default_backend_lists_a_constrained_model_that_a_pass_is_slow_on():
    rng = np.random.default_rng(0)
    x, prices = gas.binaries("x", 32), rng.integers(40, 500, 32)
    covers = [rng.choice(32, 6, replace=False) for _ in range(9)]
    rows = [sum(x[i] for i in cover) >= 2 for cover in covers]
    result = gas.solve(gas.Problem(np.dot(prices, x), constraints=rows, space="all"), seed=1)
    matrix = [np.isin(np.arange(32), cover) for cover in covers]
    optimum = optimize.milp(prices, integrality=1, bounds=(0, 1), constraints=(matrix, 2, np.inf))
    assert result.value == round(optimum.fun)
    assert result.listing is not None


def contradiction(size):
    x = gas.binaries("x", size)
    rows = [x[0] + x[1] >= 1, x[0] * x[2] + x[1] * x[2] <= 0, x[2] + x[0] * x[1] * x[2] >= 1]
    return gas.Problem(sum(x), constraints=rows, space="all")


def test_an_infeasible_model_is_searched_in_full_and_called_infeasible():
    result = gas.solve(contradiction(50), seed=1)
    assert result.status == "infeasible"
    assert (result.listing.listed, result.listing.threshold) == (0, None)
    assert result.queries > 2**25


def test_the_default_backend_lists_a_few_feasible_points_sooner_than_it_makes_a_long_pass():
    x = gas.binaries("x", 35)
    rows = [x[i] * x[i + 1] >= x[i] for i in range(34)]
    result = gas.solve(
        gas.Problem(sum(x[:20]) - sum(x[20:]), constraints=rows, space="all"), seed=1
    )
    assert result.value == -15
    assert (result.listing.listed, result.listing.threshold) == (36, None)


def hard():
    rng = np.random.default_rng(0)
    pairs = itertools.combinations(range(90), 2)
    return gas.Polynomial({pair: int(rng.choice([-1, 1])) for pair in pairs}, spin=True)


def test_a_spent_budget_says_how_far_the_solver_got_and_leaves_no_process():
    before = psutil.Process().children()
    with pytest.raises(
        gas.LimitError, match=r"within 0.3 s the solver had .*gas estimate"
    ) as caught:
        gas.solve(hard(), seed=1, time_limit=0.3)
    assert caught.value.result.status == "interrupted"
    assert caught.value.result.value is not None
    assert psutil.Process().children() == before


def test_ctrl_c_stops_the_solver():
    before = psutil.Process().children()

    def interrupt(stage, done, total):
        assert len(psutil.Process().children()) > len(before)
        raise KeyboardInterrupt

    with pytest.raises(gas.SearchInterrupted):
        gas.solve(hard(), seed=1, progress=interrupt)
    assert psutil.Process().children() == before


def test_a_budget_spent_after_the_optima_leaves_a_shorter_list_that_is_whole(monkeypatch):
    def run_out(inquiry, until):
        raise race.NoAnswer("time")

    monkeypatch.setattr(general, "_lengthen", run_out)
    problem, optimum = chain(40)
    result = gas.solve(problem, seed=1)
    assert result.value == pytest.approx(optimum)
    assert result.listing.listed == 1
    assert "cut the list short" in result.notes[0]


def test_a_solver_that_crashes_is_named(monkeypatch):
    monkeypatch.setattr(race, "SOLVERS", [race.Solver("broken", "gas", ("gas.no_such_solver",))])
    with pytest.raises(gas.BackendError, match=r"broken: .*No module named"):
        gas.solve(hard(), seed=1)


def with_lister(terms, maximize=False, change=lambda answer: answer):
    plain = gas.Problem(terms, maximize=maximize)
    rows = np.array(list(itertools.product((0, 1), repeat=plain.size)))
    values = np.array([plain.evaluate(row) for row in rows])
    order = np.argsort(-values if maximize else values)

    def by_sorting(threshold, count, seconds):
        return change(
            (rows[order[:count]], values[order[count - 1]] if count < len(rows) else None)
        )

    return gas.Problem(terms, maximize=maximize, lister=by_sorting), values[order]


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("kind", [gas.Polynomial, gas.Bottleneck])
def test_an_own_list_ends_at_a_whole_level_of_ties(kind, maximize):
    terms = table(np.random.default_rng(3), "real", 11, 9) | {(): -9.5 * (-1) ** maximize}
    problem, values = with_lister(kind(terms, size=11), maximize)
    result = gas.solve(problem, backend="listing", seed=1, threshold=values[-1])
    assert result.value == values[0]
    assert result.listing.solver == "by sorting"
    count = result.listing.listed
    assert values[count - 1] != values[count]


def test_an_own_lister_is_asked_again_until_the_optima_are_whole():
    problem, _ = with_lister(gas.Polynomial({(0,): 1, (1,): 2}, size=12))
    result = gas.solve(problem, backend="listing", seed=1, start=[1] * 12)
    assert (result.value, result.listing.listed, result.listing.threshold) == (0, 2048, 2)


def test_an_own_lister_that_gives_up_hands_over_its_best():
    problem, values = with_lister(chain(9)[0].objective, change=lambda a: (a[0][:3], -math.inf))
    with pytest.raises(gas.LimitError, match="listing is unfinished") as caught:
        gas.solve(problem, backend="listing", seed=1)
    assert caught.value.result.value == values[0]


@pytest.mark.parametrize(
    "answer", [None, ([[0, 1, 1]], 1.0), ([[0, 2]], 1.0), ([[0, 1]], math.nan), ([[0], [0, 1]], 1)]
)
def test_a_malformed_answer_from_a_lister_is_refused(answer):
    problem = gas.Problem(gas.Polynomial({(0, 1): 1}), lister=lambda *_: answer)
    with pytest.raises(gas.InputError, match="must return"):
        gas.solve(problem, backend="listing")


def test_the_fejer_encoding_cannot_be_listed():
    with pytest.raises(gas.InputError, match="fejer"):
        gas.solve({(0,): 0.3}, backend="listing", encoding="fejer")


def test_a_biased_search_that_never_reaches_the_list_promises_nothing():
    ones = gas.Polynomial({(i,): 1 + i / 100 for i in range(60)})
    result = gas.solve(ones, bias=[0.45] * 60, seed=1)
    assert result.value > result.listing.threshold
    assert "nothing is promised" in result.notes[-1]
    assert not any("with probability" in note for note in result.notes)


def test_an_own_listers_optimum_is_not_taken_with_a_gap_past_the_tolerance():
    """A bound is trusted only to 1e-11 of the coefficients' sum, which here is 590."""

    def all_clear(threshold, count, seconds):
        return [[0] * 60], 0

    objective = gas.Polynomial({(0,): 1} | {(i,): 10**12 for i in range(1, 60)})
    result = gas.solve(gas.Problem(objective, lister=all_clear, tolerance=1000), seed=1)
    assert result.value == 0 and result.rounding_gap <= 1000
    with pytest.raises(gas.LimitError, match="none proven best") as raised:
        gas.solve(gas.Problem(objective, lister=all_clear, tolerance=1), seed=1)
    assert raised.value.result.value == 0
