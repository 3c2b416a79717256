"""Variables that an equality defines."""

import pytest
import sympy

import gas
from gas._model.modelling.model import Model, Relation, Variable
from gas._model.presolve.pipeline import presolve

x = gas.binaries("x", 6)


def test_a_slack_is_substituted_and_still_reported():
    slack = gas.integer("slack", 0, 1000)
    problem = gas.Problem(slack, constraints=[sympy.Eq(slack + 7 * x[0] + 5 * x[1] + 4 * x[2], 10)])
    assert problem.size == len(x)
    assert gas.solve(problem, seed=0).assignment["slack"] == 1


def test_equalities_whose_terms_cancel_keep_the_layout_of_version_0_2(read):
    rows = ["c + d - e - a = 0", "a - c + d = -1", "- e + b - a + d = 0"]
    bounds = "".join(f" {name} <= 5\n" for name in "abcd")
    problem = read("a + b + d + c + e", rows, f"Bounds\n{bounds}Generals\n a b c d e")
    assert problem.assignment([1, 0, 0, 0, 0, 0]) == {"a": 0, "b": 1, "c": 1, "d": 0, "e": 1}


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
    assert with_slacks.fingerprint == without.fingerprint


@pytest.mark.slow
def test_a_long_definition_in_many_rows_is_substituted_as_in_version_0_2():
    width = 1500
    variables = [Variable(f"b{i}") for i in range(width)] + [Variable("s", None, None)]
    defining = Relation({(i,): 1 for i in range(width)} | {(width,): -1}, "==")
    rows = [Relation({(width,): 1, (i,): 1, (): -5}, "<=") for i in range(1400)]
    assert presolve(Model(variables, {}, [defining, *rows])).removed == {width}


@pytest.mark.slow
def test_a_short_chain_of_long_equalities_is_removed_entirely_as_in_version_0_2():
    periods, width = 30, 300
    stocks = [Variable(f"stock{t}", 0, 50) for t in range(periods)]
    bits = [Variable(f"b{i}") for i in range(periods * width)]
    rows = []
    for t in range(periods):
        made = {(periods + t * width + i,): 1 for i in range(width)}
        carried = {(t - 1,): 1} if t else {}
        rows.append(Relation(made | carried | {(t,): -1, (): -1}, "=="))
    assert presolve(Model(stocks + bits, {}, rows)).removed == set(range(periods))
