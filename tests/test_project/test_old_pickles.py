"""Results, codebooks and channels that release 0.2 pickled still load, and still work."""

import pickle

import numpy as np
import pytest
from shared_data import FIXTURES

import afdm

FADING = afdm.Fading(paths=1, max_delay=0, max_doppler=0)


def stored(name):
    """The fixture holds one pickle for each name, so that each fails alone."""
    pickles = pickle.loads((FIXTURES / "pickles-0.2.pickle").read_bytes())
    return pickle.loads(pickles[name])


def test_the_engines_results_load_and_print():
    # The optimum of LABS at size 5 is 2, among 32 sequences.
    assert stored("result").value == stored("comparison").value == 2
    assert "converged" in str(stored("result"))
    assert "The answers agree" in str(stored("comparison"))
    assert "32 evaluations" in str(stored("estimate"))
    assert stored("query_counts")[0].summary()["size"] == 4


def test_a_codebook_loads_alone_and_within_a_result(tmp_path):
    result = stored("codebook_result")
    for codebook in (stored("codebook"), result.solution):
        codebook.save(tmp_path / "book.json")
        assert afdm.Codebook.load(tmp_path / "book.json") == codebook
        assert afdm.distance(*codebook.permutations) == pytest.approx(result.value)


def test_error_counts_load_and_add():
    [point] = stored("ber_points")
    assert (stored("counts") + point.counts).frames == 4 + 4


def test_channels_and_groups_load_and_serve_a_link():
    link = afdm.Link(4, "bpsk", stored("groups"))
    expected = link.channel_matrix(FADING.draw(seed=1))
    assert np.allclose(link.channel_matrix(stored("channel")), expected)
    assert stored("fading") == FADING
    assert np.allclose(
        stored("profile").draw(seed=1).gains, afdm.Profile("eva", 64).draw(seed=1).gains
    )
