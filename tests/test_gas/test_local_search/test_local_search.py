"""The local search, against plain evaluation, brute force and known optima."""

import itertools

import numba
import numpy as np
import pytest
import sympy
from encoded import encoding_of
from small_problems import SIZE, brute_force, random_problem, table

import gas
from gas._encoding.form import Form
from gas._local_search.flip_kernel import flip
from gas._local_search.landscape import constraint_row, landscape_of, objective_row, state_of
from gas._local_search.move_kernel import propose
from gas._local_search.moves import moves_of
from gas._local_search.search import LocalSearch


def searched(problem, calls):
    encoding = encoding_of(problem, full_precision=True)
    search = LocalSearch(encoding, np.random.default_rng(0))
    for _ in range(calls):
        search.advance()
    return encoding, search.best


@pytest.mark.parametrize("parity", [False, True])
def test_values_and_slopes_follow_the_flips(parity):
    rng = np.random.default_rng(1)
    tables = [{bits: c for bits, c in table(rng, "ties", terms=30).items() if bits} for _ in "ab"]
    forms = [Form(terms, 3, parity) for terms in tables]
    rows = [objective_row(form) for form in forms]
    landscape = landscape_of(SIZE, rows, 2)
    state = state_of(landscape, rows)
    starts, rows_of_slot = landscape.rows_of_bit
    for flipped in rng.integers(SIZE, size=40):
        flip(landscape, state, flipped)
        assert state.values.tolist() == [form(state.bits) for form in forms]
        for bit in range(SIZE):
            low, high = state.bits.copy(), state.bits.copy()
            low[bit], high[bit] = 0, 1
            for slot in range(starts[bit], starts[bit + 1]):
                form = forms[rows_of_slot[slot]]
                assert state.slopes[slot] == form(high) - form(low)


def test_it_finds_the_optimum_of_every_kind_of_small_problem():
    for seed in range(60):
        problem = random_problem(seed, wide=False)
        encoding, best = searched(problem, 45)
        costs = brute_force(encoding)
        if costs:
            assert costs[tuple(best)] == min(costs.values()), seed
        else:
            assert best is None


@pytest.mark.parametrize("registers", ["one-hot", "binary"])
def test_it_finds_the_best_permutation(registers):
    rng = np.random.default_rng(2)
    flows, distances = rng.integers(10, size=(2, 6, 6))
    pairs = list(itertools.permutations(range(6), 2))
    terms = {
        (6 * i + a, 6 * j + b): int(flows[i, j] * distances[a, b] + flows[j, i] * distances[b, a])
        for i, j in itertools.combinations(range(6), 2)
        for a, b in pairs
    }
    place = gas.Permutation("place", 6, encoding=registers)
    problem = gas.Problem(gas.Polynomial(terms), variables=[place])
    optimum = min(
        sum(flows[i, j] * distances[p[i], p[j]] for i, j in pairs)
        for p in itertools.permutations(range(6))
    )
    assert problem.evaluate(searched(problem, 200)[1]) == optimum


def test_it_finds_the_ground_state_of_a_dense_model_that_hides_one():
    """Each triangle is frustrated in one edge, and the hidden spins meet the other two."""
    rng = np.random.default_rng(3)
    hidden = rng.choice([-1, 1], 80)
    terms = {}
    for _ in range(400):
        edges = itertools.combinations(sorted(rng.choice(80, 3, replace=False).tolist()), 2)
        for (i, j), sign in zip(edges, rng.permutation([-1, -1, 1]), strict=True):
            terms[i, j] = terms.get((i, j), 0) + int(sign * hidden[i] * hidden[j])
    problem = gas.Problem(gas.Polynomial(terms, spin=True))
    assert problem.evaluate(searched(problem, 200)[1]) == -400  # Each triangle gives −2 + 1.


def test_a_move_of_the_only_bit_stays_inside_its_array():
    """Compiled code checks no index, so the array is followed by a guard that must not change."""
    problem = gas.Problem(gas.Polynomial({(0,): 1}), space=gas.FixedWeight(1, 1))
    encoding = encoding_of(problem, space="all")
    rows = [objective_row(encoding.cost.forms[0]), *map(constraint_row, encoding.remaining)]
    landscape = landscape_of(1, rows, 1)
    state = state_of(landscape, rows)
    moves = moves_of(encoding.space, landscape)
    guarded = np.append(moves.flips, -7)
    moves = moves._replace(flips=guarded[:-1])

    @numba.njit  # Only compiled code can call the kernel.
    def length_of_move(landscape, state, moves, rng):
        return propose(landscape, state, moves, 0, rng)

    rng = np.random.default_rng(0)
    assert {length_of_move(landscape, state, moves, rng) for _ in range(40)} == {1}
    assert guarded[-1] == -7


def test_a_candidate_that_is_feasible_only_in_floats_is_not_the_last_word():
    x = gas.binaries("x", 4)
    equality = sympy.Eq(2**90 * (x[0] - x[1]) + x[2] - x[3], 0)
    inequality = 2**90 * x[0] + x[1] + x[2] <= 2**90 + 1
    for row, objective, optimum in (
        (equality, -x[0] - 2 * x[2] + x[3], -2),
        (inequality, -3 * x[0] - x[1] - x[2], -4),
    ):
        problem = gas.Problem(objective, constraints=[row], space="all")
        assert problem.evaluate(searched(problem, 90)[1]) == optimum
