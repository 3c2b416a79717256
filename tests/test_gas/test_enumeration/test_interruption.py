"""Ctrl-C ends a pass in the middle of a chunk, and leaves nothing running or broken."""

import itertools
import signal
import threading

import numba
import numpy as np
import pytest

from gas._enumeration import interruption
from gas._enumeration.accumulator_kernel import KEPT
from gas._enumeration.passes import enumerator_for, run_pass
from gas._enumeration.ranking import Paths, Strings
from gas._enumeration.rows import AT_MOST_ZERO, INFEASIBLE, SUM, Row
from gas._model.starts.blocks.group import Group
from gas._model.starts.space import Space

pytestmark = pytest.mark.skipif(not hasattr(signal, "pthread_kill"), reason="it sends a signal")


def press_ctrl_c():
    signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)


@pytest.fixture(autouse=True)
def hearing_ctrl_c():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def rows_on(size, constraints):
    """A cubic objective, and constraints that always hold."""
    terms = {key: sum(key) % 7 - 3 for key in itertools.combinations(range(size), 3)}
    loose = Row(AT_MOST_ZERO, {(0, 7, size - 1): 1, (): -1})
    return [Row(SUM, terms), *[loose] * constraints]


def subsets(size, weight):
    return Paths(Space(size, (Group(tuple(range(size)), weight),)))


class Watched:
    """An enumerator that scans with a real one, and notes how far each scan gets."""

    def __init__(self, enumerator):
        self.candidates = enumerator.candidates
        self.steps_each = enumerator.steps_each
        self.accumulators = []
        self.shares_done = []
        self._enumerator = enumerator

    def scanner(self):
        return self._scan

    def _scan(self, start, stop, into):
        self.accumulators.append(into)
        self._enumerator.scanner()(start, stop, into)
        self.shares_done.append(into.state[KEPT] / (stop - start))


# Each kernel on one chunk, and on many.
@pytest.mark.parametrize(
    ("size", "weight"),
    [(22, None), (30, None), (24, 12), pytest.param(30, 15, marks=pytest.mark.slow)],
)
def test_ctrl_c_ends_a_pass_within_its_first_chunk(size, weight):
    ranking = Strings(size) if weight is None else subsets(size, weight)
    enumerator = Watched(enumerator_for(rows_on(size, 1000), ranking))

    def press_once_under_way(*_):
        if any(into.state[KEPT] for into in enumerator.accumulators):
            press_ctrl_c()

    threads = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        run_pass(enumerator, cutoff=INFEASIBLE, progress=press_once_under_way)
    assert 0 < max(enumerator.shares_done) < 1
    assert set(threading.enumerate()) <= threads


@pytest.mark.parametrize("ranking", [Strings(10), subsets(10, 4)], ids=["tiles", "walk"])
def test_scattered_candidates_cost_the_same_in_short_batches(ranking, monkeypatch):
    monkeypatch.setattr(interruption, "UNINTERRUPTED_STEPS", 1000)  # Lowered, to make many batches.
    rows, ranks = rows_on(10, 1), np.arange(0, 200, 3)
    expected = [
        sum(c for key, c in rows[0].terms.items() if ranking.bits(rank)[list(key)].all())
        for rank in ranks
    ]
    assert enumerator_for(rows, ranking).costs_at(ranks).tolist() == expected


def test_ctrl_c_ends_compiling_and_the_kernel_compiles_later():
    kernel = numba.njit(lambda x: x + 1)

    def compile_once_cancelled(cancelled):
        press_ctrl_c()
        while not cancelled[0]:
            pass
        kernel(1)

    with pytest.raises(KeyboardInterrupt):
        interruption.in_threads(compile_once_cancelled, 1)
    assert not kernel.signatures
    assert interruption.call(kernel, 1) == 2
