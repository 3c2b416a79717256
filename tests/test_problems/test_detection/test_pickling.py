"""Detection problems are plain values: they can go to another process, and are freed at once."""

import gc
import pickle
import weakref

import numpy as np
import pytest

import afdm
import gas
from problems import detection, permutation_detection
from problems.mimo import mimo

CHANNEL = afdm.Channel([0.8, 0.5j], [0, 1], [0, 0])


def frame_of(link):
    rng = np.random.default_rng(0)
    signal = link.modulate(rng.integers(2, size=link.bits_per_frame))
    return link, link.propagate(signal, CHANNEL, 0.1, seed=rng), CHANNEL


def by_permutations(groups, encoding):
    frame = frame_of(afdm.Link(groups.size, "bpsk", groups))
    return permutation_detection.formulate(*frame, encoding=encoding)


PROBLEMS = {
    "random frame": lambda: detection.random_frame(4),
    "listed frame": lambda: detection.random_frame(32),
    "one codeword": lambda: detection.formulate(*detection.draw_frame(3, "16qam")[:3], codeword=1),
    "loaded": lambda: detection.formulate(*frame_of(afdm.Link(3, bits_per_frame=7))),
    "groups": lambda: detection.formulate(*frame_of(afdm.Link(4, "bpsk", afdm.Groups(2)))),
    "matrix": lambda: mimo([[1, 0.5j]], [0.4 + 1.1j], modulation="16qam"),
    "listed matrix": lambda: mimo(size=20, receivers=18),
    "gray": lambda: by_permutations(afdm.Groups(3), "one-hot"),
    "lexicographic": lambda: by_permutations(afdm.Groups(3, mapping="lexicographic"), "binary"),
    "two phases": lambda: by_permutations(afdm.Groups(4, distinct=2), "one-hot"),
    "table": lambda: by_permutations(afdm.Groups(3, mapping=[[1, 2, 0], [0, 2, 1]]), "binary"),
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_problem_solves_the_same_after_pickling(name):
    problem = PROBLEMS[name]()
    result = gas.solve(problem, seed=0)
    copy = pickle.loads(pickle.dumps(problem))
    again = gas.solve(copy, seed=0)
    assert copy.fingerprint == problem.fingerprint
    assert (again.solution, again.trace) == (result.solution, result.trace)


@pytest.mark.parametrize("name", ["listed frame", "matrix", "gray"])
def test_a_problem_is_freed_without_the_cycle_collector(name):
    gc.disable()
    try:
        reference = weakref.ref(PROBLEMS[name]())
        assert reference() is None
    finally:
        gc.enable()
