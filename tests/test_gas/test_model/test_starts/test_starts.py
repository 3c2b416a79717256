"""Starts: what they absorb, their states, and the exact backend with them."""

import itertools
import math

import numpy as np
import pytest
import sympy
from brute_force import expression, key_of, random_terms
from distributions import assert_agrees
from encoded import encoding_of
from qiskit import QuantumCircuit
from qiskit_aer import AerSimulator
from qiskit_optimization.applications import Tsp
from scipy import stats

import gas
from gas._circuits.gates import append_gates
from gas._circuits.start.state import scratch_needed, superposition
from gas._model.starts.blocks import diagram


def start_state(problem):
    space = encoding_of(problem).space
    scratch = range(space.size, space.size + scratch_needed(space))
    circuit = append_gates(superposition(space, scratch), QuantumCircuit(scratch.stop))
    circuit.save_statevector()
    return np.asarray(AerSimulator().run(circuit).result().get_statevector())


def assert_uniform_on_the_feasible_assignments(problem, count):
    state = start_state(problem)
    keys = np.flatnonzero(abs(state) > 1e-9)
    assert len(keys) == count == problem.candidates
    assert keys.max() < 2**problem.size  # The scratch is back at zero.
    np.testing.assert_allclose(state[keys] / state[keys[0]], 1, atol=1e-9)
    strings = [key >> np.arange(problem.size) & 1 for key in keys]
    assert all(map(problem.is_feasible, strings))
    assert len({tuple(problem.assignment(bits).values()) for bits in strings}) == count


def counting_model(seed):
    """Integers under one or two linear rows, and how many points meet them."""
    rng = np.random.default_rng(seed)
    ranges = [range(low, low + rng.choice([2, 2, 3, 5])) for low in rng.integers(-1, 2, 4).tolist()]
    symbols = [gas.integer(f"v{i}", r[0], r[-1]) for i, r in enumerate(ranges)]
    points = np.array(list(itertools.product(*ranges)))
    witness = points[rng.integers(len(points))]
    is_two_sided = seed % 4 >= 2
    rows = []
    for _ in range(1 + seed % 2):
        weights = rng.choice([-3, -1, 1, 1, 2, 4], 4)
        high = int(weights @ witness)
        row = sum(map(sympy.Mul, weights.tolist(), symbols))
        rows.append(row <= high)
        points = points[points @ weights <= high]
        if is_two_sided:
            rows.append(row >= high - 3)
            points = points[points @ weights >= high - 3]
    objective = expression(random_terms(rng, 4, 1, 3, lambda: int(rng.choice([-1, 1]))), symbols)
    problem = gas.Problem(objective, constraints=rows, variables=symbols, space="feasible")
    return problem, len(points)


@pytest.mark.parametrize("seed", range(24))
def test_a_counting_diagram_is_uniform_on_its_set_and_equals_the_exact_backend(seed):
    problem, count = counting_model(seed)
    assert_uniform_on_the_feasible_assignments(problem, count)
    assert gas.exhaustive(problem).value == gas.exhaustive(problem, space="all").value
    if gas.circuit(problem, rotations=0).num_qubits <= 15:
        assert_agrees(problem, gas.exhaustive(problem).value + 1.5, 2)


@pytest.mark.parametrize(
    ("size", "encoding"),
    [*((n, "one-hot") for n in range(1, 5)), *((n, "binary") for n in range(2, 6))],
)
def test_a_permutation_start_is_uniform_on_the_permutations(size, encoding):
    order = gas.Permutation("p", size, encoding=encoding)
    problem = gas.Problem(order[0, 0] - 2 * order[-1, 0] * order[0, size - 1])
    assert problem.size == size * (size if encoding == "one-hot" else (size - 1).bit_length())
    assert_uniform_on_the_feasible_assignments(problem, math.factorial(size))
    if problem.size < 12:
        assert_agrees(problem, 0, 2)


@pytest.mark.parametrize("encoding", ["one-hot", "binary"])
@pytest.mark.parametrize("space", ["feasible", "all"])
def test_choices_give_the_brute_force_optimum_in_every_form(encoding, space):
    rng = np.random.default_rng(0)
    order = gas.Permutation("p", "abc", encoding=encoding)
    paint = gas.Categorical("c", range(10, 15), encoding=encoding)
    terms = random_terms(rng, 14, 3, 40, lambda: int(rng.integers(-9, 9)))
    symbols, row = [*order, *paint], order[1, "b"] + paint[12] >= 1
    points = [
        dict.fromkeys(symbols, 0) | {order[i, v]: 1 for i, v in enumerate(p)} | {paint[c]: 1}
        for p, c in itertools.product(itertools.permutations("abc"), range(10, 15))
    ]
    formula = expression(terms, symbols)
    best = min(formula.xreplace(point) for point in points if row.xreplace(point))
    for objective, variables in ((formula, None), (gas.Polynomial(terms), [order, paint])):
        problem = gas.Problem(objective, constraints=[row], variables=variables, space=space)
        result = gas.solve(problem, seed=0)
        assert result.value == best
        assert sorted(order.value(result.assignment)) == list("abc")
        assert order.value(result.assignment)[1] == "b" or paint.value(result.assignment) == 12
        assert gas.solve(problem, start=result.assignment, max_queries=0).bits == result.bits


def test_everyday_models_search_only_what_is_feasible():
    x, held = gas.binaries("x", 50), [gas.integer(f"h{i}", 0, 5) for i in range(14)]
    some = sum((i % 7 - 9) * v for i, v in enumerate(x))
    one = gas.Problem(-x[34], constraints=[sum(x[:35]) <= 1, sympy.Eq(sum(x[35:]), 0)])
    four = gas.Problem(some, constraints=[sum(x) <= 4])
    five = gas.Problem(sum(h * h for h in held), constraints=[sympy.Eq(sum(held), 5)])
    assert one.candidates == 1 + 35
    assert four.candidates == sum(math.comb(50, ones) for ones in range(5))
    assert five.candidates == math.comb(5 + 13, 13)  # Five stars and thirteen bars.
    # The optima: x34 alone, four of the terms of -9, and five holdings of 1.
    assert [gas.solve(p, seed=0).value for p in (one, four, five)] == [-1, -36, 5]
    assert "absorbs 1 constraint: a counting diagram on 50 bits" in str(four)


def test_qiskits_tours_are_recognised_as_permutations():
    tsp = Tsp.create_random_instance(6, seed=1)
    problem = gas.Problem(tsp.to_quadratic_program())
    assert "absorbs 12 constraints: a one-hot permutation of 6" in str(problem)
    tours = itertools.permutations(range(6))
    length = min(sum(tsp.graph[t[i - 1]][t[i]]["weight"] for i in range(6)) for t in tours)
    assert (problem.candidates, gas.solve(problem, seed=0).value) == (720, length)
    program = tsp.to_quadratic_program()
    program.linear_constraint({0: 1}, "==", 1)
    assert gas.solve(program.substitute_variables({"x_0_0": 1}), seed=0).candidates <= 720


def test_a_permutation_is_found_in_any_order_of_bits_and_with_columns_of_at_most_one():
    x = np.random.default_rng(0).permutation(np.array(gas.binaries("x", 16))).reshape(4, 4)
    rows = [sympy.Eq(sum(row), 1) for row in x] + [sum(column) <= 1 for column in x.T]
    assert_uniform_on_the_feasible_assignments(gas.Problem(x[0, 0], constraints=rows), 24)


def test_the_default_takes_a_start_only_where_it_is_predicted_to_pay():
    x = gas.binaries("x", 16)
    weights = np.random.default_rng(0).integers(20, 99, 16).tolist()
    load = sum(map(sympy.Mul, weights, x))

    def cost(rows, space):
        found = gas.estimate(gas.Problem(-load, constraints=rows), space=space)
        return found.total_cx + 6 * found.total_toffoli

    for rows in ([load <= sum(weights) // 2], [sum(x) <= 2]):
        assert cost(rows, None) == min(cost(rows, "all"), cost(rows, "feasible"))
        assert cost(rows, "all") != cost(rows, "feasible")


def test_contradictions_are_infeasible_at_any_size():
    x = gas.binaries("x", 80)
    for rows in ([sum(x) <= 3, sum(x) >= 5], [sum(x) <= 2, sum(x[:9]) >= 4], [sum(x) >= 81]):
        assert gas.solve(gas.Problem(sum(x), constraints=rows), seed=0).status == "infeasible"


def test_a_diagram_past_its_limit_leaves_the_row_to_the_oracle(monkeypatch):
    monkeypatch.setattr(diagram, "MAX_WORK", 20)  # Lowered, so that a small row is past it.
    x = gas.binaries("x", 12)
    problem = gas.Problem(-sum(x), constraints=[sum(x) <= 3], space="feasible")
    assert (problem.candidates, gas.solve(problem, seed=0).value) == (2**12, -3)


def test_a_first_candidate_may_be_infeasible_or_a_second_encoding():
    n, m = gas.integer("n", 0, 4), gas.integer("m", 0, 4)
    problem = gas.Problem(-n - 2 * m, constraints=[n + m <= 3], space="feasible")
    for bits in itertools.product((0, 1), repeat=6):
        feasible = sum(problem.assignment(bits).values()) <= 3
        first = gas.solve(problem, start=bits, max_queries=0).value
        assert (problem.is_feasible(bits), first is not None) == (feasible, feasible)


def test_random_first_candidates_are_uniform_on_the_space():
    problem, count = counting_model(4)
    space, rng = encoding_of(problem).space, np.random.default_rng(0)
    seen = np.unique([key_of(space.sample(rng)) for _ in range(30 * count)], return_counts=True)[1]
    assert len(seen) == count
    assert stats.chisquare(seen).pvalue > 1e-4


def test_heavy_rows_do_not_crowd_out_a_light_one(monkeypatch):
    monkeypatch.setattr(diagram, "MAX_TOTAL_WORK", 2000)  # Lowered, so that one row uses it up.
    x, weights = gas.binaries("x", 30), np.random.default_rng(0).integers(999, size=(3, 30))
    rows = [sum(map(sympy.Mul, row, x)) <= 7000 for row in weights.tolist()]
    problem = gas.Problem(-sum(x), constraints=[*rows, sum(x[1:]) <= 1])
    assert problem.candidates <= 2 * (1 + 29)  # x0 is free, and at most one other bit is set.


def test_a_lone_candidate_is_found_from_a_first_one_outside_the_space():
    x = gas.binaries("x", 3)
    problem = gas.Problem(x[0] + x[1], constraints=[sympy.Eq(sum(x), 3)])
    assert gas.solve(problem, start=[0, 0, 0]).value == 2


def test_a_choice_that_the_model_never_uses_says_so():
    assert gas.Categorical("c", ["only"]).value({}) == "only"
    with pytest.raises(gas.InputError, match="listed in the Problem's variables"):
        gas.Permutation("p", 2).value({})
