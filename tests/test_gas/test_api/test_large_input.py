"""Input that is far too large is refused at once, and the advice in a refusal works."""

import itertools
import math
import re

import numpy as np
import pytest
import sympy
from encoded import encoding_of

import gas
from gas._circuits import textbook
from gas._circuits.counts import counts_of
from gas._circuits.grover import Compiler
from gas._circuits.start.state import scratch_needed, start_gates, superposition
from gas._circuits.workload import can_be_estimated
from gas._encoding.form import Form
from gas._model.modelling.choice_encoding import Choice
from gas._model.starts.blocks.group import Group
from gas._model.starts.blocks.permutation import Permutation
from gas._model.starts.space import Space
from gas._search.banded import BandedMatrix
from gas._search.prediction import predict

QUICK = {"schedule": "durr-hoyer"}
BIT = {(0,): 1}


def fixed_weight(size, weight):
    return gas.Problem(gas.Polynomial(BIT), space=gas.FixedWeight(size, weight))


def binary_choices(count):
    choices = [gas.Categorical(f"c{i}", 4096, encoding="binary") for i in range(count)]
    return gas.Problem(sympy.Add(*(choice[0] for choice in choices)))


TOO_LARGE = {
    "long range": lambda: gas.Categorical("c", range(10**10)),
    "endless values": lambda: gas.Permutation("p", itertools.count()),
    "binary permutation": lambda: gas.Permutation("p", 300, encoding="binary"),
    "binary choices": lambda: binary_choices(31),
    "long square": lambda: gas.SumOfSquares([{(i,): 1 for i in range(5000)}]),
    "endless squares": lambda: gas.SumOfSquares(itertools.repeat({(i,): 1 for i in range(3000)})),
    "many squares": lambda: gas.SumOfSquares([BIT] * 2_000_001),
    "integer": lambda: gas.integer("n", 0, 1 << 300_000),
    "start": lambda: gas.estimate(fixed_weight(4000, 2000)),
}


@pytest.mark.parametrize("name", TOO_LARGE)
def test_what_is_far_too_large_is_refused(name):
    with pytest.raises(gas.LimitError, match="limit"):
        TOO_LARGE[name]()


@pytest.mark.slow
def test_ten_of_the_largest_binary_choices_make_a_problem():
    assert binary_choices(10).size == 10 * 12


def test_a_binary_permutation_may_fill_registers_of_eight_bits():
    assert "256 values" in repr(gas.Permutation("p", 256, encoding="binary"))


def test_endless_weights_and_biases_are_refused():
    with pytest.raises(gas.InputError, match="weights"):
        gas.SumOfSquares([BIT], weights=itertools.repeat(1))
    with pytest.raises(gas.InputError, match="probabilities"):
        gas.solve(gas.Polynomial(BIT), bias=itertools.repeat(0.5))


@pytest.mark.parametrize("spin", [False, True])
@pytest.mark.parametrize("count", [40, 300])
def test_a_square_of_merging_terms_has_the_square_of_their_value(count, spin):
    rng = np.random.default_rng(count)
    monomials = [m for k in range(10) for m in itertools.combinations(range(0, 18, 2), k)]
    table = {monomials[i]: int(rng.integers(1, 9)) for i in rng.permutation(512)[:count]}
    square = gas.Problem(gas.SumOfSquares([table], weights=[3], size=17, spin=spin))
    for bits in rng.integers(2, size=(20, 17)).tolist():
        values = [1 - 2 * bit if spin else bit for bit in bits]
        inner = sum(c * math.prod(values[i] for i in m) for m, c in table.items())
        assert square.evaluate(bits) == 3 * inner**2


@pytest.mark.parametrize("values", [1, 5, 16, 21])
def test_the_terms_of_binary_indicators_are_known_in_advance(values):
    choice = Choice("c", values, permutation=False, binary=True)
    assert choice.image_terms == sum(len(choice.image(value, 0)) for value in range(values))


@pytest.mark.parametrize(
    "block",
    [
        Group(tuple(range(60)), 1),
        Group(tuple(range(60)), 45),
        Permutation.in_binary(40, 0),
        Permutation(tuple(tuple(range(i, i + 40)) for i in range(0, 1600, 40))),
    ],
    ids=str,
)
def test_the_gates_of_a_start_are_known_in_advance(block):
    space = Space(len(block.members), (block,))
    built = superposition(space, range(space.size, space.size + scratch_needed(space)))
    assert start_gates(space) == pytest.approx(len(built), rel=0.06)


@pytest.mark.slow
def test_a_start_of_seventeen_million_gates_is_built():
    rows = tuple(tuple(range(first, first + 260)) for first in range(0, 260**2, 260))
    assert len(superposition(Space(260**2, (Permutation(rows),)), [])) > 17_000_000


@pytest.mark.parametrize("construction", ["auto", "arithmetic"])
def test_stages_are_counted_as_the_joined_list_is(construction):
    objective = gas.Polynomial({(0, 1, 2): 3, (1, 4): -5, (3,): 1})
    problem = gas.Problem(objective, space=gas.FixedWeight(5, 2))
    parts = Compiler(encoding_of(problem, construction=construction)).parts(0)
    assert parts.rotation_counts() == counts_of(parts.grover_operator())
    assert parts.preparation_counts() == counts_of(parts.preparation())


def test_the_textbook_price_is_known_in_advance():
    form = Form({(0,): 4, (1,): 3, (0, 2): -6})
    assert textbook.least_price(form, 5) == textbook.phases(form, range(3, 8), 8).gates.price()


def test_a_banded_product_is_the_plain_one():
    rng = np.random.default_rng(0)
    offsets = np.arange(1000) / 20 - np.arange(50)[:, None]
    matrix, weights = np.clip(offsets / 3, 0, 0.5), rng.dirichlet(np.ones(1000))
    assert BandedMatrix(matrix).times(weights) == pytest.approx(matrix @ weights, rel=1e-12)


@pytest.mark.slow
def test_stopping_past_the_largest_space_costs_the_same_with_many_optima():
    one, many = (predict(2**1100, 1e-3, gas.schedules.default, k, False) for k in (1, 16))
    for found in (one, many):
        assert (found.queries - found.queries_to_optimum) / 2**550 == pytest.approx(3.1, rel=0.05)
    assert one.queries_to_optimum / many.queries_to_optimum == pytest.approx(4, rel=0.05)


@pytest.mark.slow
def test_a_shipping_model_too_large_to_search_is_estimated():
    sent = [[gas.integer(f"t{i}_{j}", 0, 50_000) for j in range(9)] for i in range(8)]
    supplies = [sum(row) <= 57_000 for row in sent]
    demands = [sum(column) >= 35_000 for column in zip(*sent, strict=True)]
    cost = sum((i * j % 37 + 1) * t for i, row in enumerate(sent) for j, t in enumerate(row))
    problem = gas.Problem(cost, constraints=supplies + demands, space="all")
    with pytest.raises(gas.LimitError, match="gas estimate"):
        gas.solve(problem)
    assert can_be_estimated(encoding_of(problem, full_precision=True))
    assert 4.5 < gas.estimate(problem).queries / 2 ** (problem.size / 2) < 5


@pytest.mark.slow
def test_no_estimate_is_advised_where_it_is_refused():
    pairs = itertools.combinations(range(750), 2)
    dense = gas.Problem(gas.Polynomial({(i, j): 2**40 + i + j for i, j in pairs}))
    for problem in (fixed_weight(4000, 2000), dense):
        assert not can_be_estimated(encoding_of(problem, full_precision=True))
        with pytest.raises(gas.LimitError, match="gates"):
            gas.estimate(problem)


@pytest.mark.parametrize("seed", range(6))
def test_the_advised_gap_is_accepted(seed):
    scales = np.random.default_rng(seed).random(12) * 10.0 ** np.arange(-6, 6)
    objective = gas.Polynomial({(i,): c for i, c in enumerate(scales)})
    with pytest.raises(gas.LimitError, match="try") as refusal:
        gas.estimate(objective, gap=1e-40)
    gap = float(str(refusal.value).split()[-1])
    assert gas.estimate(objective, gap=gap, **QUICK).rounding_gap <= gap


def test_the_advised_rotations_are_the_most_that_fit(monkeypatch):
    monkeypatch.setattr("gas._api.circuit.MAX_BUILT_GATES", 1000)
    with pytest.raises(gas.LimitError) as refusal:
        gas.circuit(gas.Polynomial(BIT), rotations=10**9)
    most = int(re.search(r"fit are (\d+)", str(refusal.value))[1])
    assert len(gas.circuit(gas.Polynomial(BIT), rotations=most)) <= 1000
    with pytest.raises(gas.LimitError):
        gas.circuit(gas.Polynomial(BIT), rotations=most + 1)


def test_rounding_is_not_advised_for_a_bottleneck():
    objective = gas.Bottleneck(dict.fromkeys(itertools.combinations(range(4), 2), 1))
    with pytest.raises(gas.LimitError, match=r"raise it or leave it out$"):
        gas.solve(objective, value_qubits=1)


@pytest.mark.parametrize(
    ("tolerance", "advice"), [(1e-6, "lower precision"), (1e-40, "raise the tolerance")]
)
def test_advice_on_rounding_names_what_helps(tolerance, advice):
    objective = gas.Polynomial({(0,): math.pi * 1e-9, (1,): -math.e, (2,): math.sqrt(2)})
    with pytest.raises(gas.LimitError, match=advice):
        gas.solve(gas.Problem(objective, tolerance=tolerance), precision=0.1)
