"""The sphere decoder against brute force, on matrices of every shape and rank."""

import itertools
import math

import numpy as np
import pytest

import afdm
from _gas_base.sphere import improvement, search
from _gas_base.sphere.improvement import improve_on
from _gas_base.sphere.search import list_closest
from _gas_base.sphere.system import LinearSystem, SignalSet
from _gas_base.sphere.trees import build_trees

KINDS = ["square", "tall", "overloaded", "rank one", "dead stream", "ties", "zero", "near-far"]
# Modulation, streams and codewords.
SHAPES = [("bpsk", 7, 4), ("qpsk", 4, 2), ("16qam", 2, 2), ("64qam", 2, 1)]


def instance(kind, modulation, streams, codewords, seed):
    """Return a system, and every frame's metric by its bits, worked out in complex numbers."""
    rng = np.random.default_rng(seed)
    rows = {"tall": streams + 3, "overloaded": streams // 2}.get(kind, streams)
    matrix = rng.normal(size=(rows, streams, 2)) @ [1, 1j]
    received = rng.normal(size=(rows, 2)) @ [1, 1j]
    turns = np.exp(2j * np.pi * rng.random((codewords, streams)))
    if kind == "rank one":
        matrix = np.outer(matrix[:, 0], matrix[0])
    elif kind == "ties":
        matrix = matrix.round()
        received[:] = 0
        turns[:] = 1
    elif kind == "dead stream":
        matrix[:, 0] = 0
    elif kind == "near-far":
        matrix[:, 0] *= 1e3
    elif kind == "zero":
        matrix[:] = 0

    link = afdm.Link(streams, modulation)
    symbols = np.array(list(itertools.product(afdm.constellation(modulation), repeat=streams)))
    sent = (symbols[:, None] * turns).reshape(-1, streams)
    values = np.linalg.norm(received - sent @ matrix.T, axis=1) ** 2
    all_bits = itertools.product((0, 1), repeat=link.bits_per_frame + int(math.log2(codewords)))
    metrics = dict(zip(all_bits, values, strict=True))
    return LinearSystem(matrix, received, SignalSet(link.axes, turns)), metrics


def bits_of(system, labels, codewords):
    return [tuple(row) for row in system.signals.bits(labels, codewords).tolist()]


def listed_bits(system, closest):
    return bits_of(system, closest.frames.labels, closest.frames.codewords)


def assert_complete(system, closest, metrics):
    listed = listed_bits(system, closest)
    assert len(set(listed)) == len(listed)
    assert {bits for bits, value in metrics.items() if value < closest.bound} <= set(listed)


@pytest.mark.parametrize("shape", SHAPES, ids=str)
@pytest.mark.parametrize("kind", KINDS)
def test_the_list_holds_every_frame_below_its_bound(kind, shape):
    system, metrics = instance(kind, *shape, seed=KINDS.index(kind))
    ranked = sorted(metrics.values())
    tolerance = 1e-8 * ranked[-1]
    for count in (1, 5, 60):
        closest = list_closest(system, count)
        assert_complete(system, closest, metrics)
        values = [metrics[bits] for bits in listed_bits(system, closest)]
        assert values == pytest.approx(ranked[:count], abs=tolerance)
        assert closest.bound == pytest.approx(ranked[count - 1], abs=tolerance)
        assert closest.nodes >= len(system.signals.axes)
        assert not closest.exhausted
    for threshold in (ranked[0] - 1, ranked[0], ranked[20]):
        closest = list_closest(system, len(ranked) + 1, threshold=threshold)
        assert closest.bound == threshold or kind == "zero"
        assert_complete(system, closest, metrics)
    everything = list_closest(system, len(ranked) + 1)
    assert sorted(listed_bits(system, everything)) == sorted(metrics)
    assert not everything.exhausted


@pytest.mark.parametrize("shape", SHAPES, ids=str)
@pytest.mark.parametrize("kind", KINDS)
def test_a_tree_gives_true_metrics_and_a_floor_below_them(kind, shape):
    system, metrics = instance(kind, *shape, seed=KINDS.index(kind))
    tolerance = 1e-8 * max(metrics.values())
    trees = build_trees(system)
    values, labels = trees.decision_feedback()
    expected = [metrics[bits] for bits in bits_of(system, labels, trees.codewords)]
    assert values == pytest.approx(expected, abs=tolerance)
    by_codeword = np.reshape(list(metrics.values()), (-1, len(trees.codewords)))
    assert (trees.floors <= by_codeword.min(axis=0) + tolerance).all()


@pytest.mark.parametrize("small_limits", [False, True])
@pytest.mark.parametrize("shape", SHAPES, ids=str)
@pytest.mark.parametrize("kind", KINDS)
def test_a_known_frame_is_improved_to_the_best_or_else_kept(kind, shape, small_limits, monkeypatch):
    if small_limits:  # So that these small frames need grown spheres, and codewords in batches.
        monkeypatch.setattr(improvement, "_SHORT_WALK", 0)
        monkeypatch.setattr(improvement, "_MAX_TREE_ENTRIES", 1)
    system, metrics = instance(kind, *shape, seed=KINDS.index(kind))
    ranked = sorted(metrics.values())
    tolerance = 1e-8 * ranked[-1]
    codewords = np.arange(system.signals.codeword_count)[::-1].copy()
    for known in (ranked[0], ranked[3], ranked[-1]):
        frame, _, exhausted = improve_on(system, known, codewords, max_nodes=10**6)
        assert not exhausted
        if known == ranked[0]:
            assert frame is None
        found = known
        if frame is not None:
            (bits,) = bits_of(system, frame.labels[None], np.array([frame.codeword]))
            found = metrics[bits]
        assert found == pytest.approx(ranked[0], abs=tolerance)


def test_a_walk_that_pauses_at_every_few_nodes_lists_the_same(monkeypatch):
    system, _ = instance("overloaded", "qpsk", 4, 2, seed=1)
    at_once = list_closest(system, 40)
    monkeypatch.setattr(search, "_NODES_PER_CALL", 3)  # Only a long search pauses otherwise.
    paused = list_closest(system, 40)
    assert listed_bits(system, paused) == listed_bits(system, at_once)
    assert paused.bound == pytest.approx(at_once.bound)


def test_any_budget_gives_a_shorter_complete_list_or_is_reported():
    system, metrics = instance("square", "qpsk", 5, 2, seed=2)
    outcomes = set()
    for budget in (1, 10, 30, 100, 300, 1000, 10**6):
        closest = list_closest(system, 200, max_nodes=budget)
        assert closest.nodes <= budget
        assert len(closest.frames.metrics) > 0
        if closest.exhausted:
            assert closest.bound == -math.inf
            outcomes.add("exhausted")
        else:
            assert_complete(system, closest, metrics)
            assert closest.bound > min(metrics.values())
            outcomes.add("full" if len(closest.frames.metrics) == 200 else "short")
    assert outcomes == {"exhausted", "short", "full"}


def test_rounding_does_not_change_the_nodes_of_a_system_whose_pivots_tie():
    circulant = np.fft.ifft(np.fft.fft(np.eye(16)) * np.fft.fft([1, 0.6j, 0.3], 16))
    received = circulant @ np.full(16, 0.3 + 0.3j)
    signals = SignalSet(afdm.Link(16, "qpsk").axes, np.ones((1, 16)))
    counts = set()
    for seed in range(5):
        blurred = circulant * (1 + 1e-15 * np.random.default_rng(seed).normal(size=(16, 16)))
        counts.add(list_closest(LinearSystem(blurred, received, signals), 100).nodes)
    assert len(counts) == 1
