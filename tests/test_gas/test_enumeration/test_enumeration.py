"""The compiled passes against plain evaluation."""

import itertools

import numpy as np
import pytest
import sympy
from brute_force import Instance, key_of, random_instance, random_terms, tie_free, total
from commands import python
from encoded import encoding_of
from shared_data import ROOT

import gas
from gas._enumeration import passes, tabulation
from gas._enumeration.rows import INFEASIBLE, rows_of


def all_costs(problem):
    """Return the encoding, its enumerator, and the kernels' costs, checked against NumPy's."""
    encoding = encoding_of(problem, full_precision=True)
    rows, ranking = rows_of(encoding), tabulation.ranking_of(encoding.space)
    enumerator = passes.enumerator_for(rows, ranking)
    found = passes.run_pass(enumerator, cutoff=INFEASIBLE)
    costs = np.full(problem.candidates, INFEASIBLE)
    costs[found.kept_ranks] = found.kept_costs
    if tabulation.is_small(rows, ranking):
        np.testing.assert_array_equal(tabulation.all_costs(rows, ranking), costs)
    return encoding, enumerator, costs


@pytest.mark.parametrize("seed", range(72))
def test_exhaustive_search_is_brute_force(seed):
    instance = random_instance(seed, size=1 + seed % 9, constraints=seed % 3 if seed % 9 else 0)
    result, best = gas.exhaustive(instance.problem()), instance.optimum()
    assert result.value == best
    assert result.status == ("infeasible" if best is None else "converged")
    ties = [b for b in instance.space() if instance.feasible(b) and instance.value(b) == best]
    assert result.optima == len(ties)


@pytest.mark.parametrize("seed", range(36))
def test_passes_over_several_tiles_equal_direct_evaluation(seed):
    instance = random_instance(seed, size=18, constraints=seed % 2)
    rng = np.random.default_rng(seed)
    instance.terms |= random_terms(rng, 18, 1 + seed % 6, 40, lambda: int(rng.integers(-99, 99)))
    problem = instance.problem()
    encoding, enumerator, costs = all_costs(problem)
    ranks = rng.integers(problem.candidates, size=40)
    np.testing.assert_array_equal(enumerator.costs_at(ranks), costs[ranks])
    for rank in ranks.tolist():
        bits = enumerator.bits(rank)
        feasible = instance.feasible(bits.tolist())
        assert costs[rank] == (encoding.cost(bits) if feasible else INFEASIBLE)
        if feasible and instance.kind != "worst":
            value = encoding.cost.offset + encoding.cost.step * int(costs[rank])
            assert encoding.sign * value == instance.value(bits.tolist())


def test_every_subset_is_visited_once():
    x = gas.binaries("x", 9)
    problem = gas.Problem(tie_free(9), constraints=[sympy.Eq(sum(x[1:7]), 3)])
    strings = itertools.product((0, 1), repeat=9)
    assert sorted(all_costs(problem)[2]) == sorted(key_of(b) for b in strings if sum(b[1:7]) == 3)


@pytest.mark.parametrize("kind", ["sum", "worst"])
@pytest.mark.parametrize("weight", [2, 3, 6, 13, 14])
def test_subsets_with_a_term_for_every_pair_are_evaluated_right(kind, weight):
    rng = np.random.default_rng(weight)
    keys = [*itertools.combinations(range(14), 2), (3,), (13,)]
    instance = Instance(14, {key: int(rng.integers(1, 999)) for key in keys}, kind, weight=weight)
    encoding, enumerator, costs = all_costs(instance.problem())
    ranks = np.arange(len(costs))
    assert costs.tolist() == [encoding.cost(enumerator.bits(rank)) for rank in ranks]
    np.testing.assert_array_equal(enumerator.costs_at(ranks), costs)


def test_threads_and_chunks_change_nothing(monkeypatch):
    """The size limits are lowered, so that a small space takes the kernels and many chunks."""
    problem = gas.Problem(gas.Polynomial(random_instance(1, size=19).terms, size=19))
    monkeypatch.setattr(tabulation, "MAX_UNCOMPILED_WORK", 0)
    in_one_chunk = gas.exhaustive(problem)
    _, _, costs = all_costs(problem)
    monkeypatch.setattr(passes, "_CHUNK", 1 << 16)
    monkeypatch.setenv("OMP_NUM_THREADS", "3")
    assert gas.exhaustive(problem) == in_one_chunk
    np.testing.assert_array_equal(all_costs(problem)[2], costs)


@pytest.mark.parametrize("comparison", ["<=", "==", "<"])
def test_constraints_wider_than_64_bits_are_decided_exactly(comparison):
    row = {(0,): 10**40, (1,): -(10**40), (2,): 1, (3,): 3, (4,): -(10**22), (5,): 10**22 + 1}
    instance = Instance(6, tie_free(6).terms, maximize=True, constraints=((row, comparison, 4),))
    costs = all_costs(instance.problem(space="all"))[2]
    for bits in instance.space():
        assert (costs[key_of(bits)] < INFEASIBLE) == instance.feasible(bits)


@pytest.mark.parametrize("encoding", ["one-hot", "binary"])
@pytest.mark.parametrize("degree", [2, 3])
def test_permutations_beside_other_blocks_are_evaluated_right(encoding, degree):
    rng, x = np.random.default_rng(degree), gas.binaries("x", 6)
    order = gas.Permutation("p", 7, encoding=encoding)
    terms = random_terms(rng, 55, degree, 150, lambda: int(rng.integers(-99, 99)))
    rows = [sympy.Eq(x[0] + x[1] + x[2], 1), x[3] + 2 * x[4] <= 2, order[0, 0] + x[5] <= 1]
    table = gas.WorstOf([gas.Polynomial(terms), gas.Polynomial({(): -50, (50,): 7, (3, 9): 30})])
    problem = gas.Problem(table, variables=[order, *x], constraints=rows, space="feasible")
    coding, enumerator, costs = all_costs(problem)
    ranks = rng.integers(problem.candidates, size=150)
    np.testing.assert_array_equal(enumerator.costs_at(ranks), costs[ranks])
    for rank in ranks.tolist():
        found = problem.assignment(enumerator.bits(rank))
        held = np.eye(7, dtype=int)[list(order.value(found))].ravel().tolist()
        bits = held + [found[symbol.name] for symbol in x]
        value = max(total(part.terms, bits) for part in table.polynomials)
        cost = (value - coding.cost.offset) / coding.cost.step
        assert costs[rank] == (cost if bits[0] + bits[54] <= 1 else INFEASIBLE)


def test_a_small_problem_needs_no_compiler(tmp_path):
    code = (
        "import gas, sys; p = gas.Permutation('p', 5); x = gas.binaries('x', 14);"
        "gas.solve(p[0, 1] - p[2, 3]); gas.exhaustive(sum(x)); gas.solve(gas.read(sys.argv[1]));"
        "print('numba' in sys.modules)"
    )
    outcome = python("-c", code, ROOT / "examples" / "cubic.txt", cwd=tmp_path)
    assert outcome.out == "False\n", outcome.err
