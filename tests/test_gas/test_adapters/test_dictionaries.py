"""Dictionaries of terms, those of qubovert, PyQUBO and dimod against their own values."""

import itertools
from collections import ChainMap, Counter, OrderedDict, UserDict, defaultdict
from types import MappingProxyType

import dimod
import dimod.testing
import numpy as np
import pytest
import qubovert
import scipy.sparse

import gas

TERMS = {(0, 1): 1, (1, 2): 1.5, (0, 2): 1, (0,): 2, (2,): -1, (): 0.5}
BIT_MODELS = [qubovert.QUBO, qubovert.PUBO, qubovert.PCBO]
BIT_MATRICES = [qubovert.utils.QUBOMatrix, qubovert.utils.PUBOMatrix]
SPIN_MODELS = [qubovert.QUSO, qubovert.PUSO, qubovert.PCSO]
SPIN_MATRICES = [qubovert.utils.QUSOMatrix, qubovert.utils.PUSOMatrix]
STRINGS = list(itertools.product((0, 1), repeat=3))


def values_of(objective):
    problem = gas.Problem(objective)
    return [problem.evaluate(bits) for bits in STRINGS]


def spins(bits):
    return [1 - 2 * bit for bit in bits]


@pytest.mark.parametrize("kind", BIT_MODELS + BIT_MATRICES)
def test_quboverts_boolean_models_are_read_as_bits(kind):
    model = kind(TERMS)
    expected = [model.value(bits) for bits in STRINGS]
    assert values_of(model) == expected
    assert values_of(gas.Polynomial(model)) == expected


def test_the_callers_word_that_terms_are_spins_outranks_their_class():
    expected = [qubovert.utils.puso_value(spins(bits), TERMS) for bits in STRINGS]
    assert values_of(gas.Polynomial(qubovert.utils.QUBOMatrix(TERMS), spin=True)) == expected


@pytest.mark.parametrize("kind", SPIN_MODELS + SPIN_MATRICES)
def test_quboverts_spin_models_are_read_as_spins_wherever_terms_are_taken(kind):
    model = kind(TERMS)
    expected = [model.value(spins(bits)) for bits in STRINGS]
    assert values_of(model) == expected
    for spin in (False, True):
        assert values_of(gas.Polynomial(model, spin=spin)) == expected
        squares = gas.SumOfSquares([model], plus=model, spin=spin)
        assert values_of(squares) == [value**2 + value for value in expected]
    with pytest.raises(gas.InputError, match="holds products of spins"):
        gas.Bottleneck(model)


def test_a_spin_expression_is_solved_in_spins_by_its_own_labels():
    p, q, r = (qubovert.spin_var(name) for name in "pqr")
    model = p * q + q * r + p * r + 2 * p
    result = gas.solve(model, seed=1)
    assert result.value == model.value(result.solution) == -3


@pytest.mark.parametrize("kind", BIT_MODELS + SPIN_MODELS)
@pytest.mark.parametrize("labels", [(-1, 10**9), ("a*b", (1, 2)), (1, "1")])
def test_any_label_that_qubovert_takes_keys_the_solution(kind, labels):
    first, second = labels
    model = kind({(first,): -2, (second,): 1, (first, second): 0.5})
    assert gas.exhaustive(model).solution == model.solve_bruteforce()


@pytest.mark.parametrize("variable", [qubovert.boolean_var, qubovert.spin_var])
@pytest.mark.parametrize("comparison", ["eq", "ne", "lt", "le", "gt", "ge"])
def test_quboverts_constraints_hold_by_their_penalties(variable, comparison):
    a, b, c = (variable(name) for name in "abc")
    model = a * b - 2 * a - 3 * b + c
    getattr(model, f"add_constraint_{comparison}_zero")(a + b - c - 1, lam=16)
    result = gas.exhaustive(model)
    assert model.is_solution_valid(result.solution)
    assert result.value == model.value(result.solution) == model.value(model.solve_bruteforce())


@pytest.mark.parametrize(
    ("labels", "names"), [("cab", ("a", "b", "c")), ((0, 1, 3), ("x0", "x1", "x2", "x3"))]
)
@pytest.mark.parametrize("penalty", [0, 0.125, 8])
def test_a_constrained_model_keeps_the_layout_of_its_penalised_terms(labels, names, penalty):
    first, second, third = labels
    model = qubovert.PCBO({(first,): -1, (second,): -2, (third,): -1})
    model.add_constraint_eq_zero({(first,): 1, (second,): 1, (): -1}, lam=penalty)
    problem = gas.Problem(model)
    assert problem.variables == names
    assert problem.candidates == 2 ** len(names)
    assert problem.fingerprint == gas.Problem(dict(model)).fingerprint


def test_a_problem_of_quboverts_is_told_to_give_its_qubo():
    problem = qubovert.problems.NumberPartitioning([1, 2, 3])
    with pytest.raises(gas.InputError, match=r"problem.to_qubo\(\)"):
        gas.Problem(problem)
    assert gas.exhaustive(problem.to_qubo()).value == 0


class Couplings(dict):
    pass


class WrappedCouplings(UserDict):
    pass


@pytest.mark.parametrize("kind", [Couplings, WrappedCouplings, qubovert.utils.DictArithmetic])
@pytest.mark.parametrize(
    "taker", [gas.Problem, gas.Polynomial, gas.Bottleneck, lambda terms: gas.SumOfSquares([terms])]
)
def test_a_dictionary_of_unknown_meaning_is_refused(kind, taker):
    with pytest.raises(gas.InputError, match=rf"a {kind.__name__} is .* pass dict\(terms\)"):
        taker(kind(TERMS))


def test_the_caller_may_say_that_an_unknown_dictionary_holds_spins():
    expected = [qubovert.utils.puso_value(spins(bits), TERMS) for bits in STRINGS]
    assert values_of(gas.Polynomial(Couplings(TERMS), spin=True)) == expected


@pytest.mark.parametrize(
    "container",
    [OrderedDict, Counter, ChainMap, UserDict, MappingProxyType, lambda t: defaultdict(int, t)],
)
def test_the_standard_librarys_dictionaries_are_plain_terms(container):
    expected = [qubovert.utils.pubo_value(bits, TERMS) for bits in STRINGS]
    assert values_of(container(TERMS)) == expected
    assert values_of(gas.Polynomial(container(TERMS))) == expected


def test_a_sparse_matrix_of_keys_is_a_term_table():
    matrix = np.array([[1, -2, 0], [0, 3, 4], [0, 0, -5]])
    expected = [bits @ matrix @ bits for bits in STRINGS]
    assert values_of(gas.Polynomial(scipy.sparse.dok_array(matrix))) == expected


@pytest.mark.parametrize("vartype", ["BINARY", "SPIN"])
def test_dimods_mappings_keep_their_vartype(vartype):
    couplings = {(0, 1): 1, (1, 2): -2}
    bqm = dimod.BinaryQuadraticModel({}, couplings, 0, vartype)
    samples = [spins(bits) if vartype == "SPIN" else bits for bits in STRINGS]
    expected = bqm.energies((samples, range(3))).tolist()
    assert values_of(bqm.quadratic) == expected
    assert values_of(gas.Polynomial(dimod.BinaryPolynomial(couplings, vartype))) == expected


def test_a_view_of_a_quadratic_model_is_read_by_its_variables_kinds():
    a, b = dimod.Binaries("ab")
    model = a - 3 * a * b + dimod.Integer("n", upper_bound=3)
    assert gas.exhaustive(model.quadratic).solution == {"a": 1, "b": 1}
    with pytest.raises(gas.InputError, match="whose meaning is not known"):
        gas.Problem(model.linear)


def test_a_tuple_among_linear_biases_is_one_label():
    bqm = dimod.BinaryQuadraticModel({(0, 1): 1, (1, 2): -1}, {}, 0, "BINARY")
    assert gas.exhaustive(bqm.linear).solution == {(0, 1): 0, (1, 2): 1}


def test_a_label_may_name_the_product_that_its_bit_stands_for():
    penalty = {("u", "v"): 5, ("u", "u * v"): -10, ("v", "u * v"): -10, ("u * v", "u * v"): 15}
    qubo = {("u", "u"): -1, ("v", "v"): -1.5, ("w", "w"): -2, ("u * v", "w"): 4, **penalty}
    result = gas.solve(qubo, seed=1)
    assert (result.value, result.solution) == (-3.5, {"u": 0, "v": 1, "w": 1, "u * v": 0})


@pytest.mark.parametrize("terms", [{"a * b": 1}, {("a*b",): 1}, {("a * b", "c"): 1, "a": 1}])
def test_a_typed_product_is_not_taken_for_a_name(terms):
    with pytest.raises(gas.InputError, match="a product's key is a tuple"):
        gas.Problem(terms)


def test_what_pyqubo_compiles_has_the_optimum_of_its_expression():
    pyqubo = pytest.importorskip("pyqubo")
    a, b, c, d, e = pyqubo.Array.create("x", 5, "BINARY")
    expression = -3 * a * b * c * d * e + 2 * a * b * c + a - e + 7
    model = expression.compile(strength=10)
    qubo, offset = model.to_qubo()
    result = gas.exhaustive(qubo)
    assert any("*" in label for label in result.solution)
    # The last bit alone gives 6, and so do all five.
    assert result.value + offset == gas.exhaustive(model.to_bqm()).value == 6
    with pytest.raises(gas.InputError, match=r"compile\(\).to_bqm\(\)"):
        gas.Problem(expression)


def test_named_terms_give_a_solution_by_those_names():
    terms = {(): 1, "a": 2, ("a", "b", "a"): -4, frozenset({"b", ("c", 1)}): -0.5, (("c", 1),): 1}
    result = gas.exhaustive(terms)
    assert (result.value, result.solution) == (-1, {"a": 1, "b": 1, ("c", 1): 0})


def test_symbols_in_a_dictionary_keep_their_domains():
    (s, t) = gas.spins("s", 2)
    n = gas.integer("n", 0, 3)
    assert gas.exhaustive({(s, t): 1, (n, n): -1, (s, s): 5}).value == -5
