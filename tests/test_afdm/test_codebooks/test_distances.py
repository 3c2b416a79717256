"""Distances between codewords, and codewords that cannot be told apart."""

import itertools

import numpy as np
import pytest

import afdm


@pytest.mark.parametrize("modulation", ["bpsk", "pi/2-bpsk", "qpsk", "16qam"])
def test_distances_equal_their_definitions(modulation):
    first = [2, 0, 1]
    second = [1, 2, 0]
    link = afdm.Link(3, modulation, [first, second], max_doppler=1)
    a = link.daft_matrix(0)
    b = link.daft_matrix(1)
    channel = afdm.Channel([1, 0.5j], [0, 1], [0.3, -1])
    matrix = link.channel_matrix(channel)
    frames = link.modulate(list(itertools.product((0, 1), repeat=link.bits_per_frame)))
    expected = {
        "frobenius": np.linalg.norm(a - b),
        "angular": 1 / abs(np.trace(a.conj().T @ b)),
        "symbol": min(np.linalg.norm(frames[1::2] - frame, axis=1).min() for frame in frames[::2]),
        "channel": np.linalg.norm(a @ matrix @ a.conj().T - b @ matrix @ b.conj().T),
    }
    for metric, value in expected.items():
        found = afdm.distance(first, second, metric, modulation=modulation, channel=channel)
        assert found == pytest.approx(value)


def test_long_permutations_have_the_same_distance_without_a_table():
    first, second = np.random.default_rng(0).permuted(np.tile(np.arange(1100), (2, 1)), axis=1)
    chirp = np.exp(-2j * np.pi * afdm.DEFAULT_C2 * np.arange(1100) ** 2)
    expected = np.linalg.norm(chirp[first] - chirp[second])
    assert afdm.distance(first, second, "frobenius") == pytest.approx(expected)


def test_phases_that_look_alike_are_named():
    with pytest.warns(UserWarning, match="subcarriers 0 and 1 cannot be told apart with qpsk"):
        afdm.Link(4, "qpsk", afdm.Groups(2), c2=0.25)
    with pytest.warns(UserWarning, match="codewords 0 and 1 .* with these phases"):
        afdm.Link(2, "bpsk", [[0, 1], [1, 0]], phases=[0, np.pi])


def test_codewords_that_look_alike_are_named():
    with pytest.warns(UserWarning, match="codewords 0 and 1 cannot be told apart"):
        afdm.Link(4, "qpsk", [[0, 1, 2, 3], [1, 0, 3, 2]], c2=0.25)
