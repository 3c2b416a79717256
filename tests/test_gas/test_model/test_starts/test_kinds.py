"""What every kind of block must do. A new kind joins by one line in `EXAMPLES`."""

import itertools
from functools import cached_property

import numpy as np
import pytest
from brute_force import expression, key_of, random_terms, total
from distributions import assert_agrees
from encoded import encoding_of
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector
from scipy import stats
from sympy import Eq

import gas
from gas._circuits.gates import append_gates
from gas._circuits.start.state import scratch_needed, start_gates, superposition
from gas._encoding.bounds import bounds
from gas._encoding.form import Form
from gas._enumeration.passes import enumerator_for
from gas._enumeration.rows import SUM, Row
from gas._enumeration.tabulation import all_costs, ranking_of
from gas._local_search.search import LocalSearch
from gas._model.starts.interface import Block


class Example:
    """A small problem whose start is one block of the named kind, and perhaps some free bits."""

    def __init__(self, kind, constraints=(), variables=()):
        self.kind = kind
        self.constraints = list(constraints)
        self.variables = variables

    def problem(self, more_constraints=()):
        """Minimise a random quadratic in the indicators of ``variables``, or else in ``x``."""
        symbols = [symbol for variable in self.variables for symbol in variable] or list(x)
        rng = np.random.default_rng(0)
        terms = random_terms(rng, len(symbols), 2, 9, lambda: int(rng.choice([-2, -1, 1, 2])))
        return gas.Problem(
            expression(terms, symbols),
            constraints=[*self.constraints, *more_constraints],
            variables=self.variables or x,
            space="feasible",
        )

    @cached_property
    def space(self):
        return encoding_of(self.problem()).space

    @cached_property
    def feasible(self):
        return feasible_strings(self.problem())


x = gas.binaries("x", 9)
ROWS_AND_COLUMNS = [x[0:3], x[3:6], x[6:9], x[0::3], x[1::3], x[2::3]]

EXAMPLES = {
    "few ones": Example("Group", [Eq(sum(x[1:7]), 2)]),
    "few zeros": Example("Group", [Eq(sum(x[:7]), 5)]),
    "zeros": Example("Group", [Eq(sum(x[:3]), 0), x[4] + 2 * x[6] <= 0]),
    "knapsack": Example("Diagram", [2 * x[0] + 3 * x[2] - x[3] + x[4] + 2 * x[7] <= 2]),
    "overlapping rows": Example("Diagram", [Eq(sum(x[:5]), 2), sum(x[3:8]) <= 1]),
    "one-hot": Example("Permutation", [Eq(sum(line), 1) for line in ROWS_AND_COLUMNS]),
    "binary": Example("Permutation", variables=[gas.Permutation("p", 3, encoding="binary")]),
}


@pytest.fixture(params=EXAMPLES)
def example(request):
    return EXAMPLES[request.param]


def all_strings(size):
    return np.array(list(itertools.product((0, 1), repeat=size)), np.uint8)


def feasible_strings(problem):
    """Judge each string by the constraints as stated, which owes nothing to the blocks."""
    return [bits for bits in all_strings(problem.size) if problem.is_feasible(bits)]


def optimum(problem):
    return min(map(problem.evaluate, feasible_strings(problem)), default=None)


def cubic_on(size):
    rng = np.random.default_rng(1)
    return random_terms(rng, size, 3, 25, lambda: int(rng.integers(-99, 99)))


def start_circuit(space):
    scratch = range(space.size, space.size + scratch_needed(space))
    return append_gates(superposition(space, scratch), QuantumCircuit(scratch.stop))


def test_every_kind_has_an_example():
    kinds = {kind.__name__ for kind in Block.__subclasses__() if kind.__module__.startswith("gas.")}
    assert kinds == {example.kind for example in EXAMPLES.values()}


def test_it_is_recognised_and_leaves_nothing_to_the_oracle(example):
    encoding = encoding_of(example.problem())
    (block,) = encoding.space.blocks
    assert type(block).__name__ == example.kind
    assert encoding.remaining == ()
    assert str(block) in repr(example.problem())


def test_it_holds_exactly_the_feasible_strings(example):
    space = example.space
    held = [bits for bits in all_strings(space.size) if space.contains(bits)]
    np.testing.assert_array_equal(held, example.feasible)
    assert space.candidates == len(example.feasible)
    assert space.max_weight >= max(bits.sum() for bits in example.feasible)


def test_its_rows_if_it_has_any_hold_for_exactly_its_strings(example):
    (block,) = example.space.blocks
    if block.rows is None:
        return
    for bits in all_strings(example.space.size).tolist():
        sums = [sum(w * bits[bit] for bit, w in row.weights.items()) for row in block.rows]
        meets = all(row.low <= s <= row.high for row, s in zip(block.rows, sums, strict=True))
        assert meets == block.contains(np.array(bits))


def test_its_samples_are_uniform(example):
    rng = np.random.default_rng(0)
    drawn = [key_of(example.space.sample(rng)) for _ in range(15 * len(example.feasible))]
    keys, counts = np.unique(drawn, return_counts=True)
    assert keys.tolist() == sorted(map(key_of, example.feasible))
    assert stats.chisquare(counts).pvalue > 1e-4


def test_its_gates_give_every_string_the_same_amplitude(example):
    state = Statevector(start_circuit(example.space)).data
    keys = [key_of(bits) for bits in example.feasible]
    expected = np.zeros_like(state)
    expected[keys] = state[keys[0]]
    np.testing.assert_allclose(state, expected, atol=1e-9)


def test_its_gates_leave_the_scratch_clean_whatever_the_key_holds(example):
    circuit = start_circuit(example.space)
    keys = 2**example.space.size
    state = np.zeros(2**circuit.num_qubits)
    state[:keys] = np.random.default_rng(0).normal(size=keys)
    np.testing.assert_allclose(Statevector(state).evolve(circuit).data[keys:], 0, atol=1e-9)


def test_its_gate_count_is_no_great_overestimate(example):
    """An overestimate would refuse circuits that can be built. On blocks so small it is rough."""
    assert start_gates(example.space) <= 2 * len(start_circuit(example.space))


def test_a_circuit_with_it_has_the_exact_backends_distribution(example):
    problem = example.problem()
    assert_agrees(problem, optimum(problem) + 0.5, rotations=1)


def test_enumeration_evaluates_each_of_its_strings_once(example):
    ranking = ranking_of(example.space)
    ranks = np.arange(ranking.candidates)
    strings = [ranking.bits(rank) for rank in ranks]
    assert sorted(map(key_of, strings)) == sorted(map(key_of, example.feasible))

    terms = cubic_on(example.space.size)
    expected = [total(terms, bits.tolist()) for bits in strings]
    rows = [Row(SUM, terms)]
    assert all_costs(rows, ranking).tolist() == expected
    assert enumerator_for(rows, ranking).costs_at(ranks).tolist() == expected


def test_bounds_hold_on_its_strings(example):
    terms = cubic_on(example.space.size)
    values = [total(terms, bits.tolist()) for bits in example.feasible]
    low, high = bounds(Form.of(terms), example.space)
    assert low <= min(values)
    assert high >= max(values)


def test_the_local_search_finds_the_best_of_its_strings(example):
    problem = example.problem()
    search = LocalSearch(encoding_of(problem), np.random.default_rng(0))
    for _ in range(100):  # Enough calls for the first two rounds.
        search.advance()
    assert problem.is_feasible(search.best)
    assert problem.evaluate(search.best) == optimum(problem)


@pytest.mark.parametrize("backend", ["enumeration", "listing"])
def test_a_search_finds_the_best_of_its_strings(example, backend):
    problem = example.problem()
    assert gas.solve(problem, backend=backend, seed=0).value == optimum(problem)


def test_other_constraints_on_its_bits_still_hold(example):
    symbols = list(example.variables[0]) if example.variables else x
    for other in (Eq(sum(symbols[::2]), 2), sum(symbols[1:5]) <= 1):
        problem = example.problem([other])
        encoding = encoding_of(problem)
        searched = [
            bits
            for bits in all_strings(problem.size)
            if encoding.space.contains(bits)
            and all(c.holds(set(np.flatnonzero(bits))) for c in encoding.remaining)
        ]
        np.testing.assert_array_equal(searched, feasible_strings(problem))
