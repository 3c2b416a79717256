"""Presolve on large numbers, inexact bounds, unbounded integers and excluded starts."""

import itertools
import os
import random
import signal
import threading
import warnings
from fractions import Fraction

import numpy as np
import psutil
import pytest
from qiskit_optimization import QuadraticProgram
from scipy.optimize import linprog

import gas
from gas._formats.solver_models.logic_cost import Extremum, surely_too_large
from gas._model.modelling.model import Model, Relation, Variable
from gas._model.presolve.pipeline import presolve
from gas._model.presolve.programs.isolation import isolated

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="HiGHS runs in this process")


@pytest.fixture
def read(tmp_path):
    def read_lp(objective, rows, rest="", sense="Minimize", **options):
        path = tmp_path / "model.lp"
        path.write_text("\n".join([sense, objective, "Subject To", *rows, rest, "End"]))
        return gas.read(path, **options)

    return read_lp


def test_a_penalty_whose_terms_cancel_keeps_its_optimum(read):
    objective = "0.01 m - 4000000000 n + 4000000000000 + [ 2000000 n^2 ]/2"
    problem = read(objective, ["m + n >= 2001"], "Bounds\n n >= 2000\nGenerals\n n m")
    assert gas.solve(problem, seed=0).value == 0.01


def test_a_lower_bound_past_the_precision_of_a_float_keeps_its_optimum(read):
    problem = read("x + y", ["y - x >= 3"], "Bounds\n x >= 100000000000000001\nGenerals\n x y")
    assert gas.solve(problem, seed=0).value == 200000000000000005


@pytest.mark.parametrize(
    "rows",
    [
        ["x - y >= 1", "y - z >= 1", "z - x >= 1"],
        ["2 x - 2 y + 4 z = 1"],
        ["3 x - 3 y >= 1", "3 x - 3 y <= 2", "z - x >= 0"],
        ["x - 1e6 y >= 1", "1e-6 y - 1e-12 x >= 1e-6", "z - x >= 0"],
    ],
)
def test_unbounded_integers_are_proven_infeasible(read, rows):
    assert gas.solve(read("x + y + z", rows, "Generals\n x y z"), seed=0).status == "infeasible"


def test_a_strip_between_rows_that_are_not_parallel_is_proven_infeasible(read):
    # The rows add up to b <= 0, and then ask for an odd sum of even numbers.
    rows = ["4 x - 10 y + 3 b <= 39", "4 x - 10 y + b >= 39"]
    problem = read("x + y + z", rows, "Bounds\n x free\nBinaries\n b\nGenerals\n x y z")
    assert gas.solve(problem, seed=0).status == "infeasible"


@pytest.mark.parametrize("proposal", [None, [0, 0], [-5, 10**30]])
def test_a_wrong_word_from_highs_changes_no_answer(read, monkeypatch, proposal):
    answer = type("Answer", (), {"x": proposal and [float(v) for v in proposal], "status": 2})
    monkeypatch.setattr("scipy.optimize.milp", lambda *_, **__: answer)
    problem = read("3 x + 4 y", ["2 x + 3 y >= 7", "x - y >= 1"], "Generals\n x y")
    assert problem.evaluate({"x": 2, "y": 1}) == 10
    assert problem.is_feasible({"x": 2, "y": 1})


def test_integers_that_the_objective_bounds_keep_the_layout_of_version_0_2(read):
    rows = ["2 x + 3 y + z >= 11", "x - y + z >= 2"]
    problem = read("3 x + 5 y + 2 z", rows, "Generals\n x y z")
    assert problem.size == 9
    assert problem.assignment([1] * 9) == {"x": 5, "y": 3, "z": 8}


def test_a_large_model_is_bounded_by_the_point_of_least_sum_as_in_version_0_2(read):
    # A graph with two sides has a whole optimum, so HiGHS needs no branching and little time.
    rng = np.random.default_rng(0)
    edges = np.column_stack([rng.integers(0, 50, 600), rng.integers(50, 100, 600)])
    needs = rng.integers(1, 60, 600)
    incidence = np.eye(100)[edges].sum(axis=1)
    least_sum = round(linprog(np.ones(100), A_ub=-incidence, b_ub=-needs).fun)
    rows = [f"x{i} + x{j} >= {need}" for (i, j), need in zip(edges, needs, strict=True)]
    names = [f"x{i}" for i in range(100)]
    problem = read(" + ".join(names), rows, "Generals\n " + " ".join(names))
    assert max(problem.assignment([1] * problem.size).values()) == least_sum


def free_integers_in_a_polytope(count):
    rng = random.Random(1)
    objective = {(i,): rng.randint(1, 9) for i in range(count)}
    rows = []
    for _ in range(5 * count):
        chosen = rng.sample(range(count), 5)
        terms = {(i,): rng.choice([-1, 1]) * rng.randint(1, 9) for i in chosen}
        rows.append(Relation(terms | {(): -rng.randint(2, 40)}, "<="))
    return Model([Variable(f"x{i}", None, None) for i in range(count)], objective, rows)


def test_weights_from_highs_give_the_bounds_of_the_exact_linear_programs(monkeypatch):
    model = free_integers_in_a_polytope(8)
    exact = presolve(model).variables
    monkeypatch.setattr("gas._model.presolve.budget._MAX_WORK", 0)
    assert presolve(model).variables == exact


def test_wrong_weights_from_highs_give_no_bound_that_is_too_tight(monkeypatch):
    def roughly(*arguments, **options):
        found = linprog(*arguments, **options)
        found.ineqlin.marginals *= rng.uniform(0.97, 1.0, len(found.ineqlin.marginals))
        return found

    rng = np.random.default_rng(0)
    model = free_integers_in_a_polytope(8)
    exact = presolve(model).variables
    monkeypatch.setattr("gas._model.presolve.budget._MAX_WORK", 0)
    monkeypatch.setattr("scipy.optimize.linprog", roughly)
    for rough, tight in zip(presolve(model).variables, exact, strict=True):
        assert rough.lower <= tight.lower <= tight.upper <= rough.upper


@pytest.mark.slow
def test_free_integers_in_too_many_rows_for_the_exact_programs_keep_the_bits_of_version_0_2():
    assert gas.Problem(free_integers_in_a_polytope(20)).size == 63


def test_equalities_whose_terms_cancel_keep_the_layout_of_version_0_2(read):
    rows = ["c + d - e - a = 0", "a - c + d = -1", "- e + b - a + d = 0"]
    bounds = "".join(f" {name} <= 5\n" for name in "abcd")
    problem = read("a + b + d + c + e", rows, f"Bounds\n{bounds}Generals\n a b c d e")
    assert problem.assignment([1, 0, 0, 0, 0, 0]) == {"a": 0, "b": 1, "c": 1, "d": 0, "e": 1}


def test_two_whole_makespans_take_no_bits_beside_a_row_that_highs_cannot_see(read):
    rows = [
        "s - 3 a >= 0",
        "s - 2 b >= 0",
        "t - 4 a >= 0",
        "t - 5 c >= 0",
        "[ a * b + b * c ] >= 1",
    ]
    problem = read("s + t", rows, "Binaries\n a b c\nGenerals\n s t")
    assert problem.size == 3
    assert gas.exhaustive(problem).value == 7


@pytest.mark.parametrize("bound", ["0.666644445185", "0.66664444"])
@pytest.mark.parametrize("tolerance", [0, 1e-9, 1e-6])
@pytest.mark.parametrize(("operator", "sign"), [("<=", ""), (">=", "-")])
def test_an_inexact_bound_has_the_tolerance_of_the_same_row(read, bound, tolerance, operator, sign):
    defined, limit = f"{sign}30001 z - 20000 a = 0", f"z {operator} {sign}{bound}"
    options = {"sense": "Maximize", "feasibility_tolerance": tolerance}
    as_bound = read("a", [defined], f"Bounds\n z free\n {limit}\nBinaries\n a", **options)
    as_row = read("a", [defined, limit], "Bounds\n z free\nBinaries\n a", **options)
    expected = int(Fraction(20000, 30001) / Fraction(bound) - 1 <= tolerance)
    assert gas.exhaustive(as_bound).value == gas.exhaustive(as_row).value == expected


@pytest.mark.parametrize(("kind", "grid"), [("Generals\n x", None), ("", 1)])
@pytest.mark.parametrize(
    ("sense", "bounds", "value"),
    [
        ("Maximize", "1000000000000 <= x <= 1000000000003.5", 1000000000003),
        ("Minimize", "12345678901.5 <= x <= 12345678909", 12345678902),
        ("Maximize", "1234567880 <= x <= 1234567890.75", 1234567890),
        ("Minimize", "-999999999994.7 <= x <= -999999999990", -999999999994),
        ("Maximize", "999999990 <= x <= 999999999.9999", 1000000000),
    ],
)
def test_a_large_inexact_bound_is_passed_only_if_it_is_nearly_whole(
    read, kind, grid, sense, bounds, value
):
    problem = read("x", [], f"Bounds\n {bounds}\n{kind}", sense=sense, grid=grid)
    assert gas.exhaustive(problem).value == value


def test_an_inexact_bound_has_that_tolerance_in_another_librarys_model():
    program = QuadraticProgram()
    program.binary_var("a")
    program.continuous_var(0, 0.666644445185, "z")
    program.integer_var(0, 2.99999999999, "n")
    program.maximize(linear={"a": 1, "n": 1})
    program.linear_constraint({"z": 30001, "a": -20000}, "==", 0)
    assert gas.exhaustive(program).value == 4


@pytest.mark.parametrize("forks", [True, False])
def test_highs_writes_nothing_to_standard_output(read, capfd, monkeypatch, forks):
    if not forks:
        monkeypatch.delattr("os.fork", raising=False)
    objective = "- 2 n1 + [ - 0.00000002 b ^ 2 - 0.000002 b * n1 ] / 2"
    rest = "Bounds\n n0 free\n -6 <= n1 <= -3\nBinaries\n b\nGenerals\n n0 n1"
    problem = read(objective, ["n0 + 0.5 z = 2.5"], rest, sense="Maximize")
    assert gas.exhaustive(problem).value == pytest.approx(12.00000599)
    assert capfd.readouterr().out == ""


@needs_fork
def test_a_model_that_crashes_highs_is_solved(read):
    rows = ["3 y + 5 z >= 5", "2 x - 10000 y <= 11", "x + 3 y - 6 z = -15"]
    problem = read("x + y + z", rows, "Bounds\n y >= -3\n z >= 2\nGenerals\n x y z")
    assert gas.exhaustive(problem).value == 4  # At x = 0, y = 1, z = 3.


@needs_fork
def test_a_call_that_hangs_is_ended_and_leaves_no_process():
    before = psutil.Process().children()
    assert isolated(threading.Event().wait, seconds=0.05) is None
    assert psutil.Process().children() == before


@needs_fork
def test_the_warning_of_newer_pythons_about_forks_is_not_shown(monkeypatch, recwarn):
    def fork_as_in_3_12(fork=os.fork):
        message = "This process (pid=1) is multi-threaded, use of fork() may lead to deadlocks"
        warnings.warn(message, DeprecationWarning, stacklevel=2)
        return fork()

    monkeypatch.setattr("os.fork", fork_as_in_3_12)
    assert isolated(lambda: 7, seconds=30) == 7
    assert not [caught for caught in recwarn if caught.filename.endswith("isolation.py")]


@needs_fork
def test_a_call_that_hangs_is_ended_though_its_thread_blocks_alarms():
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGALRM])
    try:
        assert isolated(lambda: threading.Event().wait(30) or "too late", seconds=0.05) is None
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


@pytest.mark.parametrize(
    ("objective", "rows", "rest", "start", "value", "optimum"),
    [
        # Worse than the feasible point that bounds the integers.
        ("3 x + 4 y", ["2 x + 3 y >= 7"], "Generals\n x y", {"x": 90, "y": 7}, 298, 10),
        # A makespan with room to spare.
        ("t", ["3 a - t <= 0", "- 2 a - t <= -2"], "Binaries\n a", {"a": 1, "t": 9.5}, 9.5, 2),
        # A variable that nothing uses.
        ("a + 0 n", ["a >= 0"], "Binaries\n a\nGenerals\n n", {"a": 1, "n": 40}, 1, 0),
    ],
)
def test_a_feasible_start_that_presolve_excluded_is_accepted(
    read, objective, rows, rest, start, value, optimum
):
    result = gas.solve(read(objective, rows, rest), start=start, seed=0)
    assert result.trace[0].value <= value
    assert result.value == optimum


@pytest.mark.parametrize(
    ("start", "cause"),
    [
        ({"x": 90, "y": 0}, "break constraint 1"),
        ({"x": 90.5, "y": 90}, "x = 90.5"),
        ({"x": 90}, "no value for y"),
    ],
)
def test_an_infeasible_start_outside_the_bounds_is_refused(read, start, cause):
    problem = read("3 x + 4 y", ["2 x + 3 y >= 7", "x - y <= 5"], "Generals\n x y")
    with pytest.raises(gas.InputError, match=cause):
        gas.solve(problem, start=start)


def test_bounds_that_grow_past_a_float_are_refused_by_name_and_the_advice_works(read):
    rows = ["- x + [ y ^ 2 ] <= -1", "- y + [ x ^ 2 ] <= -1"]
    with pytest.raises(gas.InputError, match="x needs an upper bound"):
        read("x + y", rows, "Generals\n x y")
    bounded = read("x + y", rows, "Bounds\n x <= 7\n y <= 7\nGenerals\n x y")
    assert gas.exhaustive(bounded).status == "infeasible"


def test_bounds_that_grow_along_a_chain_are_refused_by_name(read):
    rows = [f"x{i} - 1e60 x{i + 1} >= 1" for i in range(4)]
    with pytest.raises(gas.LimitError, match=r"bounds that follow for x0, .* give both bounds"):
        read("x0", rows, "Generals\n x0 x1 x2 x3 x4")


@pytest.mark.parametrize("rest", ["Binaries\n x y", "Generals\n x y", "Binaries\n y"])
def test_a_row_that_spans_400_orders_is_refused_by_its_terms(read, rest):
    with pytest.raises(gas.LimitError, match=r"coefficient of y is more .* the coefficient of x"):
        read("x + y", ["1e-300 x - 1e100 y >= 1"], rest)


def test_200_integers_without_upper_bounds_keep_their_optimum(read):
    names = [f"x{i}" for i in range(200)]
    rows = [f"x{i} + x{i + 1} >= 3" for i in range(0, 200, 2)]
    objective = " + ".join(f"{1 + i % 2} {name}" for i, name in enumerate(names))
    problem = read(objective, rows, "Generals\n " + " ".join(names))
    optimum = {name: 0 if i % 2 else 3 for i, name in enumerate(names)}
    assert problem.is_feasible(optimum)


def test_1000_equalities_with_a_slack_each_become_the_inequalities():
    bits = [Variable(f"b{i}") for i in range(100)]
    slacks = [Variable(f"s{i}", 0, None, "continuous") for i in range(1000)]
    sides = [
        {((row + 7 * k) % 100,): 1 + (row * k) % 9 for k in range(10)} | {(): -9}
        for row in range(1000)
    ]
    equalities = [Relation(terms | {(100 + row,): 1}, "==") for row, terms in enumerate(sides)]
    with_slacks = gas.Problem(Model(bits + slacks, {}, equalities))
    without = gas.Problem(Model(bits, {}, [Relation(terms, "<=") for terms in sides]))
    assert with_slacks._model.fingerprint() == without._model.fingerprint()


@pytest.mark.parametrize("operator", ["<=", "=", ">="])
def test_a_huge_limit_beside_a_huge_coefficient_is_not_taken_for_infinity(tmp_path, operator):
    path = tmp_path / "huge.lp"
    row = f"1e-300 x + 1e100 y {operator} 1e100"
    path.write_text(f"Maximize\n x + y\nSubject To\n c: {row}\nBinary\n x y\nEnd\n")
    with pytest.raises(gas.InputError, match="scale that row down"):
        gas.read(path)


@pytest.mark.slow
def test_a_long_definition_in_many_rows_is_substituted_as_in_version_0_2():
    width = 1500
    variables = [Variable(f"b{i}") for i in range(width)] + [Variable("s", None, None)]
    defining = Relation({(i,): 1 for i in range(width)} | {(width,): -1}, "==")
    rows = [Relation({(width,): 1, (i,): 1, (): -5}, "<=") for i in range(1400)]
    assert presolve(Model(variables, {}, [defining, *rows])).removed == {width}


@pytest.mark.slow
def test_a_short_chain_of_long_equalities_is_removed_whole_as_in_version_0_2():
    periods, width = 30, 300
    stocks = [Variable(f"stock{t}", 0, 50) for t in range(periods)]
    bits = [Variable(f"b{i}") for i in range(periods * width)]
    rows = []
    for t in range(periods):
        made = {(periods + t * width + i,): 1 for i in range(width)}
        carried = {(t - 1,): 1} if t else {}
        rows.append(Relation(made | carried | {(t,): -1, (): -1}, "=="))
    assert presolve(Model(stocks + bits, {}, rows)).removed == set(range(periods))


@pytest.mark.slow
def test_a_makespan_over_many_long_rows_is_eliminated_as_in_version_0_2():
    jobs = 400
    variables = [Variable(f"b{i}") for i in range(jobs)] + [Variable("t", 0, None, "continuous")]
    loads = [{(i,): 1 + i * machine % 3 for i in range(jobs)} for machine in range(800)]
    rows = [Relation(load | {(jobs,): -1}, "<=") for load in loads]
    rows.append(Relation({(jobs,): 1, (0,): 5, (): -800}, "<="))
    assert presolve(Model(variables, {(jobs,): 1}, rows)).removed == {jobs}


@pytest.mark.parametrize(
    ("option", "entry"), [("variables", "y"), ("constraints", gas.binaries("x", 1)[0] <= 1)]
)
def test_an_endless_iterator_is_refused(option, entry):
    with pytest.raises(gas.LimitError, match=f"{option} yields more than the limit"):
        gas.Problem(0, **{option: itertools.repeat(entry)})


def test_variables_may_be_an_iterator_or_a_single_symbol():
    x = gas.binaries("x", 2)
    assert gas.Problem(x[0], variables=reversed(x)).variables == ("x1", "x0")
    assert gas.Problem(x[0], variables=x[1]).variables == ("x1", "x0")
    with pytest.raises(gas.InputError, match="variables must be names"):
        gas.Problem(x[0], variables=2)


def test_counting_the_terms_of_a_maximum_seeks_no_feasible_point(monkeypatch):
    monkeypatch.delattr("gas._model.presolve.pipeline.bound_from_proposal")
    variables = [Variable(name, 0, None) for name in "wxyz"]
    rows = [Relation({(0,): 2, (i,): -3}, "<=") for i in (1, 2, 3)]
    largest = Extremum(0, True, [{(i,): 1} for i in (1, 2, 3)])
    assert not surely_too_large(Model(variables, {(0,): 1}, rows), [], [largest])
