"""Codebooks whose codewords are permutation registers, and the proven best pairs."""

import itertools
import math

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import afdm
import gas
import gas.plugins
from problems.codebook import codebook, design

REGISTERS = ["one-hot", "binary"]
METRICS = ["symbol", "frobenius"]
# The queries to the stop over √S, for large S, as docs/paper.md states it.
QUERIES_PER_ROOT = 4.6


def in_registers(*sizes, **options):
    return codebook(*sizes, formulation="permutations", **options)


def farthest_pair(size, metric, modulation):
    """Work from the definitions: the chirp, and every two points of the constellation."""
    chirp = np.exp(2j * np.pi * afdm.DEFAULT_C2 * np.arange(size) ** 2)
    points = afdm.constellation(modulation) if metric == "symbol" else [1]
    sent = np.outer(chirp, points)
    gaps = (abs(sent[:, None, :, None] - sent[None, :, None, :]) ** 2).min(axis=(2, 3))
    return math.sqrt(gaps[linear_sum_assignment(gaps, maximize=True)].sum())


@pytest.mark.parametrize("registers", REGISTERS)
@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize(("size", "count"), [(2, 2), (3, 3), (3, 5), (4, 3), (4, 4)])
def test_registers_find_the_best_of_all_subsets(size, count, metric, registers):
    rows = np.array(list(itertools.permutations(range(size))))
    table = np.array([afdm.distance(row, rows, metric) for row in rows]).tolist()
    subsets = itertools.combinations(range(len(rows)), count)
    best = max(min(table[i][j] for i, j in itertools.combinations(s, 2)) for s in subsets)
    result = gas.solve(in_registers(size, count, metric=metric, registers=registers), seed=0)
    assert result.value == pytest.approx(best**2)
    assert result.solution.min_distance == pytest.approx(best)
    assert (len(result.solution), result.solution.quality) == (count, "optimal")
    assert result.candidates == math.factorial(size) ** (count - 1)


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.slow
def test_eight_subcarriers_give_one_distance_by_both_formulations(metric):
    by_subsets = gas.solve(codebook(8, 2, metric=metric), seed=0)
    assert len(by_subsets.bits) == math.factorial(8) - 1
    for registers, qubits in zip(REGISTERS, [8 * 8, 8 * 3], strict=True):
        result = gas.solve(in_registers(8, 2, metric=metric, registers=registers), seed=0)
        assert len(result.bits) == qubits
        assert result.solution.min_distance == pytest.approx(by_subsets.value)


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize(("size", "modulation"), [(5, "qpsk"), (9, "16qam"), (100, "bpsk")])
@pytest.mark.parametrize("method", ["gas", "clique"])
def test_a_designed_pair_is_the_optimum_at_any_size(size, modulation, metric, method):
    book = design(size, 2, metric=metric, modulation=modulation, method=method)
    assert book.min_distance == pytest.approx(farthest_pair(size, metric, modulation))
    assert book.quality == "optimal"


@pytest.mark.parametrize("registers", REGISTERS)
def test_the_search_reaches_the_best_pair_of_twenty_subcarriers(registers):
    result = gas.solve(in_registers(20, 2, registers=registers), seed=0)
    assert result.solution.min_distance == pytest.approx(farthest_pair(20, "symbol", "qpsk"))


@pytest.mark.slow
@pytest.mark.parametrize("count", [2, 4])
@pytest.mark.parametrize("size", [4, 8, 16, 32])
def test_the_formulations_have_the_sizes_and_queries_of_the_papers_page(size, count):
    """With ``-s`` this prints the page's row."""

    def predicted(candidates):
        if candidates > 2**24:
            return QUERIES_PER_ROOT * math.sqrt(candidates)
        return gas.estimate(built[candidates]).queries

    total = math.factorial(size)
    free = count - 1
    one_hot, binary = (in_registers(size, count, registers=name) for name in REGISTERS)
    assert (one_hot.size, binary.size) == (free * size**2, free * size * math.log2(size))
    assert one_hot.candidates == binary.candidates == total**free
    subsets = math.comb(total - 1, free)
    built = {total**free: one_hot}
    if subsets < 2**24:
        built[subsets] = codebook(size, count)
        assert (built[subsets].size, built[subsets].candidates) == (total - 1, subsets)
    if size == 4:
        paper = codebook(size, count, formulation="penalty")
        assert paper.size == total
        assert gas.estimate(paper).queries == pytest.approx(
            QUERIES_PER_ROOT * 2 ** (total / 2), rel=0.02
        )
    simulated = math.nan
    if size == 4 or count == 2:
        simulated = np.mean([gas.solve(one_hot, seed=seed).queries for seed in range(10)])
        assert simulated == pytest.approx(predicted(total**free), rel=0.35)
    paper_cells = f"{total:.5g} | 2^{total / 2 + math.log2(QUERIES_PER_ROOT):.5g}"
    subset_cells = f"{total - 1:.5g} | {predicted(subsets):.2g}"
    own_cells = f"{one_hot.size} | {binary.size} | {predicted(total**free):.2g} | {simulated:.2g}"
    print(f"| {size} | {count} | {paper_cells} | {subset_cells} | {own_cells} |")


def test_a_search_cut_short_still_gives_distinct_codewords():
    book = gas.solve(in_registers(3, 6), max_queries=0, seed=0).solution
    assert (len(set(book)), book.quality) == (6, "heuristic")


@pytest.mark.parametrize("registers", REGISTERS)
def test_the_plugin_conforms(registers):
    gas.plugins.check("codebook", codewords=3, formulation="permutations", registers=registers)


@pytest.mark.parametrize(
    ("sizes", "options", "cause"),
    [
        ((4, 2), {"metric": "angular"}, "sums over the subcarriers"),
        ((4, 2), {"pool": 10}, "takes no pool"),
        ((4, 1), {}, "from 2 codewords"),
        ((64, 8), {}, "beyond the limit"),
    ],
)
def test_what_registers_cannot_do_is_refused(sizes, options, cause):
    with pytest.raises(gas.InputError, match=cause):
        in_registers(*sizes, **options)
