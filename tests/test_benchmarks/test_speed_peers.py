"""The speed benchmark times work that gives the right answers."""

import inspect
import itertools

import numpy as np
import pytest

import afdm
from benchmarks._speed import link_work, permutation_work, search_work, timing
from benchmarks._speed.rows import SPEED_ROWS
from problems.qap import qap


def test_the_max_min_peer_agrees_with_brute_force():
    distances = search_work.random_distances(0)[:11, :11]
    subsets = itertools.combinations(range(11), 5)
    best = max(min(distances[pair] for pair in itertools.combinations(s, 2)) for s in subsets)
    assert search_work.chunked_max_min(distances, choose=5, tail=3) == best


def test_the_dense_peer_has_the_error_rate_of_the_simulator():
    link = link_work.random_link(32)
    counts = afdm.simulate(link, afdm.Fading(), ebn0_db=10, frames=4000, seed=0)
    dense = link_work.dense_errors(link, 4000, seed=1) / counts.bits
    assert abs(dense - counts.ber) < 6 * counts.standard_error


def test_the_assignment_peer_and_the_timed_solve_agree_with_brute_force():
    flows, distances = permutation_work.instance(6, seed=0)
    places = itertools.permutations(range(6))
    best = min((flows * distances[np.ix_(place, place)]).sum() for place in places)
    heads = itertools.permutations(range(6), 2)
    assert permutation_work.chunked_qap(flows, distances, heads) == best
    assert search_work.enumerated(qap(flows, distances), 0).value == best


def test_the_sympy_peer_can_be_prepared():
    """It imports sympy only then. Running it would take seconds."""
    assert callable(link_work.sympy_expand())


@pytest.mark.parametrize("name", SPEED_ROWS)
def test_every_registered_job_exists_and_takes_its_arguments(name):
    for job in (SPEED_ROWS[name].ours, SPEED_ROWS[name].theirs):
        inspect.signature(job.load()).bind(*job.arguments)


@pytest.mark.slow
def test_timings_come_from_a_process_of_their_own(monkeypatch):
    monkeypatch.setattr(timing, "_SECONDS", 0)  # Only the least number of rounds, to save time.
    (measured,) = timing.measure(timing.Job("link_work", "dense_numpy"))
    assert measured.seconds > 0
    # Python with NumPy takes more than 20 MB, and a wrong unit would be off by a factor of 1,000.
    assert 20 < measured.peak_megabytes < 5000
