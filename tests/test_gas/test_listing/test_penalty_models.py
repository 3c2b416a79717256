"""Constraints written as squared penalties, whether stated or expanded."""

import itertools
from collections import Counter, defaultdict

import numpy as np
import pytest
from encoded import encoding_of
from listing_cases import allow_no_time_for_lists
from small_problems import random_penalty_problem

import gas
from gas._listing.penalties.lifting import lifted, penalties_of
from gas._listing.penalties.square_search import find_squares
from gas._listing.solvers.program import ONE, Term, lower_bound
from gas._listing.solvers.translation import program_of


@pytest.fixture
def optimum_alone(monkeypatch):
    allow_no_time_for_lists(monkeypatch)


def as_qubo(squares):
    return gas.Polynomial(dict(squares.terms), size=squares.size)


def count_is(bits, count):
    return {(bit,): 1 for bit in bits} | {(): -count}


def with_penalties(problem):
    encoding = encoding_of(problem, full_precision=True)
    program, used = program_of(encoding)
    return program, penalties_of(encoding, program.objectives[0], used)


def value_of(table, rows):
    total = np.zeros(len(rows), object)
    for (bits, parity), coefficient in table.items():
        columns = rows[:, list(bits)]
        is_active = columns.sum(axis=1) % 2 if parity else columns.all(axis=1)
        total += is_active.astype(object) * coefficient
    return total


@pytest.mark.parametrize("seed", range(40))
def test_lifting_keeps_the_cost_of_every_candidate(seed):
    program, penalties = with_penalties(random_penalty_problem(seed))
    restated = lifted(program, penalties)
    rows = np.zeros((2**program.size, restated.size), int)
    rows[:, : program.size] = list(itertools.product((0, 1), repeat=program.size))
    for penalty, definition in zip(penalties, restated.zero, strict=True):
        # Write each deviation in binary, into the new bits of its own sign.
        deviations = value_of(penalty.deviation, rows).astype(int)
        for term, coefficient in definition.items():
            if term != ONE and term.variables[0] >= program.size:
                is_its_side = np.sign(deviations) * coefficient < 0
                has_this_digit = (abs(deviations) & abs(coefficient)) > 0
                rows[:, term.variables[0]] = is_its_side & has_this_digit
        assert not value_of(definition, rows).any()
    assert not any(rows[:, list(bits)].all(axis=1).any() for bits in restated.forbidden)
    assert (value_of(restated.objectives[0], rows) == value_of(program.objectives[0], rows)).all()


def test_the_sum_inside_an_expanded_square_is_recovered():
    weights = {0: 3, 1: -5, 2: 8, 3: 13, 4: 21}
    objective = {
        Term((i, j)): 14 * weights[i] * weights[j] for i, j in itertools.combinations(weights, 2)
    }
    ((coefficients, weight),) = find_squares(objective)
    assert weight == 14
    assert coefficients in (weights, {bit: -c for bit, c in weights.items()})


def test_a_model_without_penalties_is_left_as_it_is():
    rng = np.random.default_rng(0)
    terms = {pair: int(rng.integers(-99, 99)) for pair in itertools.combinations(range(30), 2)}
    assert with_penalties(gas.Polynomial(terms))[1] == []


def test_typed_squares_that_overlap_are_bounded_by_zero(tmp_path):
    path = tmp_path / "squares.txt"
    path.write_text("minimize 3*(2a + 3b + 5c + 7d - 8)^2 + (9a - b + 4c + 6d - 3)^2 / 2 + 11")
    program, penalties = with_penalties(gas.read(path))
    encoding = encoding_of(gas.read(path), full_precision=True)
    assert encoding.threshold(lower_bound(lifted(program, penalties).objectives[0])) == 11


def test_a_number_partition_in_spins_is_proven(optimum_alone, tmp_path):
    numbers = np.random.default_rng(0).integers(1, 90, 38)
    path = tmp_path / "split.txt"
    total = " + ".join(f"{number} s{i}" for i, number in enumerate(numbers))
    path.write_text(f"minimize ({total})^2\nspin {', '.join(f's{i}' for i in range(38))}")
    result = gas.solve(gas.read(path), seed=1)
    assert (result.status, result.value) == ("converged", numbers.sum() % 2)


@pytest.mark.slow
def test_an_expanded_subset_sum_with_large_numbers_is_proven(optimum_alone):
    numbers = np.random.default_rng(0).integers(1, 10**5, 38).tolist()
    terms = {(i,): number for i, number in enumerate(numbers)} | {(): -sum(numbers[::2])}
    result = gas.solve(as_qubo(gas.SumOfSquares([terms])), seed=1)
    assert (result.status, result.value, result.rounding_gap) == ("converged", 0, 0)


def test_an_expanded_sudoku_is_solved(optimum_alone):
    clues = "53..7....6..195....98....6.8...6...34..8.3..17...2...6.6....28....419..5....8..79"
    bit = np.arange(729).reshape(9, 9, 9)
    boxes = bit.reshape(3, 3, 3, 3, 9).transpose(0, 2, 4, 1, 3)
    units = [bit, bit.transpose(0, 2, 1), bit.transpose(1, 2, 0), boxes]
    squared = [count_is(bits, 1) for unit in units for bits in unit.reshape(81, 9).tolist()]
    squared += [count_is([9 * i + int(d) - 1], 1) for i, d in enumerate(clues) if d != "."]
    result = gas.solve(as_qubo(gas.SumOfSquares(squared)), seed=1)
    digits = np.reshape(result.bits, (81, 9)).argmax(axis=1) + 1
    assert (result.status, result.value) == ("converged", 0)
    assert digits[:9].tolist() == [5, 3, 4, 6, 7, 8, 9, 1, 2]


@pytest.mark.slow
def test_a_multiplier_of_gate_penalties_factors_551():
    """Bits 0 to 9 are two factors. AND gates multiply their digits, and adders sum the columns."""
    fresh = itertools.count(10)
    columns = defaultdict(list)
    gates = Counter()
    adders = []
    for i, j in itertools.product(range(5), range(5, 10)):
        both = next(fresh)
        gates.update({(i, j): 1, (i, both): -2, (j, both): -2, (both,): 3})
        columns[i + j - 5].append(both)
    for place in range(11):
        while len(columns[place]) > 1:
            digit = next(fresh)
            carry = next(fresh)
            adders.append(count_is(columns[place][:3], 0) | {(digit,): -1, (carry,): -2})
            columns[place] = [*columns[place][3:], digit]
            columns[place + 1].append(carry)
        adders += [count_is([digit], 551 >> place & 1) for digit in columns[place]]
    result = gas.solve(as_qubo(gas.SumOfSquares(adders, plus=dict(gates))), seed=1)
    factors = np.reshape(result.bits[:10], (2, 5)) @ 2 ** np.arange(5)
    assert (result.status, result.value, sorted(factors)) == ("converged", 0, [19, 29])


@pytest.mark.slow
def test_a_bisection_by_penalty_is_proven(optimum_alone):
    """A ladder of 20 rungs, closed to a ring, is halved by cutting both rails twice."""
    edges = [(i, i + 20) for i in range(20)]
    edges += [(rail + i, rail + (i + 1) % 20) for rail in (0, 20) for i in range(20)]
    squared = [{(i,): 1, (j,): -1} for i, j in edges] + [count_is(range(40), 20)]
    result = gas.solve(as_qubo(gas.SumOfSquares(squared, weights=[1] * 60 + [20])), seed=1)
    assert (result.status, result.value) == ("converged", 4)
