import itertools
import math

import numpy as np
import pytest
from problems._detection.axes import axes_of
from problems._detection.sphere_enumeration import SphereEnumeration, sphere_decoder
from problems._detection.sphere_tree import tree_of

import afdm
from problems._detection import sphere_enumeration as _sphere_enumeration
from problems._detection.linear_system import LinearSystem

KINDS = ["square", "tall", "overloaded", "rank one", "dead stream", "ties", "zero", "near-far"]
SHAPES = [("bpsk", 7, 4), ("qpsk", 4, 2), ("16qam", 2, 2), ("64qam", 2, 1)]


def instance(kind, modulation, streams, codewords, seed):
    """Return a system, and every frame's metric by its bits, worked out in complex numbers."""
    rng = np.random.default_rng(seed)
    rows = {"tall": streams + 3, "overloaded": streams // 2}.get(kind, streams)
    matrix, received = (rng.normal(size=(*s, 2)) @ [1, 1j] for s in ((rows, streams), (rows,)))
    turns = np.exp(2j * np.pi * rng.random((codewords, streams)))
    if kind == "rank one":
        matrix = np.outer(matrix[:, 0], matrix[0])
    if kind == "ties":
        matrix, received, turns = matrix.round(), 0 * received, np.ones(turns.shape, complex)
    matrix[:, 0] *= {"dead stream": 0, "near-far": 1e3}.get(kind, 1)
    matrix *= kind != "zero"
    points, metrics = afdm.constellation(modulation), {}
    widths = [len(points).bit_length() - 1] * streams + [codewords.bit_length() - 1]
    for *labels, k in itertools.product(*(range(1 << width) for width in widths)):
        pairs = zip([*labels, k], widths, strict=True)
        bits = tuple(label >> i & 1 for label, width in pairs for i in reversed(range(width)))
        metrics[bits] = np.linalg.norm(received - matrix @ (turns[k] * points[labels])) ** 2
    return LinearSystem(matrix, received, turns, axes_of(afdm.Link(streams, modulation))), metrics


def assert_whole(frames, bound, metrics):
    listed = set(map(tuple, frames.tolist()))
    assert len(listed) == len(frames)
    limit = math.inf if bound is None else bound
    assert {bits for bits, value in metrics.items() if value < limit} <= listed


@pytest.mark.parametrize("shape", SHAPES, ids=str)
@pytest.mark.parametrize("kind", KINDS)
def test_the_list_holds_every_frame_below_its_bound(kind, shape):
    system, metrics = instance(kind, *shape, seed=KINDS.index(kind))
    ranked, lister = sorted(metrics.values()), SphereEnumeration(system)
    close = {"abs": 1e-8 * ranked[-1]}
    for count in (1, 5, 60):
        frames, bound = lister(None, count, 60)
        assert_whole(frames, bound, metrics)
        assert [metrics[tuple(f)] for f in frames] == pytest.approx(ranked[:count], **close)
        assert bound == pytest.approx(ranked[count - 1], **close)
    for threshold in (ranked[0] - 1, ranked[0], ranked[20]):
        frames, bound = lister(threshold, len(ranked) + 1, 60)
        assert bound == threshold or (bound is None and kind == "zero")
        assert_whole(frames, bound, metrics)
    frames, bound = lister(None, len(ranked) + 1, 60)
    assert (len(frames), bound, lister.exhausted) == (len(ranked), None, False)
    value, labels = tree_of(system, 0).descend()
    guess = system.bits(labels[None], np.zeros(1, int))[0]
    assert value == pytest.approx(metrics[tuple(guess)], **close)
    bits, nodes, proven = sphere_decoder(system, 60)
    assert metrics[tuple(bits)] == pytest.approx(ranked[0], **close)
    assert proven and nodes >= len(system.axes)


def test_a_walk_that_pauses_at_every_few_nodes_lists_the_same(monkeypatch):
    system, _ = instance("overloaded", "qpsk", 4, 2, seed=1)
    frames, bound = SphereEnumeration(system)(None, 40, 60)
    monkeypatch.setattr(_sphere_enumeration, "_SLICE", 3)
    again, same = SphereEnumeration(system)(None, 40, 60)
    assert (again.tolist(), same) == (frames.tolist(), pytest.approx(bound))


def test_any_budget_gives_a_shorter_whole_list_or_is_reported():
    system, metrics = instance("square", "qpsk", 5, 2, seed=2)
    outcomes = set()
    for budget in (1, 10, 30, 100, 300, 1000, 10**6):
        lister = SphereEnumeration(system, budget)
        frames, bound = lister(None, 200, 60)
        assert lister.nodes <= budget and len(frames)
        assert lister.exhausted == (bound == -math.inf)
        if not lister.exhausted:
            assert_whole(frames, bound, metrics)
            assert bound > min(metrics.values())
        outcomes.add("exhausted" if lister.exhausted else len(frames) == 200)
    assert outcomes == {"exhausted", False, True}


def test_rounding_does_not_change_the_nodes_of_a_system_whose_pivots_tie():
    matrix = np.fft.ifft(np.fft.fft(np.eye(16)) * np.fft.fft([1, 0.6j, 0.3], 16))
    axes, counts = axes_of(afdm.Link(16, "qpsk")), set()
    for seed in range(5):
        blurred = matrix * (1 + 1e-15 * np.random.default_rng(seed).normal(size=(16, 16)))
        received = matrix @ np.full(16, 0.3 + 0.3j)
        lister = SphereEnumeration(LinearSystem(blurred, received, np.ones((1, 16)), axes))
        lister(None, 100, 60)
        counts.add(lister.nodes)
    assert len(counts) == 1
