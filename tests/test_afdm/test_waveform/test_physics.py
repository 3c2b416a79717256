"""The waveform, channel, mappers, permutations and distances."""

import itertools
import math

import numpy as np
import pytest
from shared_data import cases

import afdm

pytestmark = pytest.mark.filterwarnings("ignore:full diversity")


def complex_of(pairs):
    return np.array(pairs) @ [1, 1j]


@pytest.mark.parametrize("case", cases("reference/nr_constellations.json"))
def test_mappers_give_the_standards_points(case):
    name = case["name"].removesuffix("-odd")
    points, odd = complex_of(case["points"]), case["name"].endswith("odd")
    np.testing.assert_allclose(afdm.constellation(name) * (1j if odd else 1), points, atol=1e-11)
    link, width = afdm.Link(2, name), len(points).bit_length() - 1
    labels = np.array(list(itertools.product((0, 1), repeat=width)))
    symbols = link.modulate(np.hstack([labels, labels])) @ link.daft_matrix().T
    np.testing.assert_allclose(symbols[:, int(odd)], points, atol=1e-11)


@pytest.mark.parametrize("case", cases("reference/frames.json"))
def test_reference_frames_are_reproduced(case):
    link = afdm.Link(case["subcarriers"], case["modulation"], case["codebook"], c1=case["c1"])
    channel = afdm.Channel(complex_of(case["gains"]), case["delays"], case["dopplers"])
    signal = link.modulate(case["bits"])
    np.testing.assert_allclose(signal, complex_of(case["transmitted"]), atol=1e-9)
    np.testing.assert_allclose(
        link.propagate(signal, channel), complex_of(case["noiseless"]), atol=1e-9
    )
    found = link.detect(complex_of(case["received"]), channel, case["noise_variance"], "ml")
    assert found.tolist() == case["ml_bits"]


@pytest.mark.parametrize("seed", range(6))
def test_the_channel_is_a_linear_one_behind_a_chirp_periodic_prefix(seed):
    rng, size = np.random.default_rng(seed), 5 + seed
    link = afdm.Link(size, "16qam", c1=rng.random())
    channel = afdm.Fading(paths=4, max_delay=4, max_doppler=2, doppler="jakes").draw(seed=rng)
    signal = link.modulate(rng.integers(2, size=link.bits_per_frame))

    def sent(n):
        return signal[n] * (
            1 if n >= 0 else np.exp(-2j * np.pi * link.c1 * (size**2 + 2 * size * n))
        )

    paths = list(zip(channel.gains, channel.delays, channel.dopplers, strict=True))
    expected = [
        sum(h * np.exp(-2j * np.pi * f * n / size) * sent(n - delay) for h, delay, f in paths)
        for n in range(size)
    ]
    np.testing.assert_allclose(link.propagate(signal, channel), expected, atol=1e-12)
    np.testing.assert_allclose(link.channel_matrix(channel) @ signal, expected, atol=1e-12)


def test_paths_stay_apart_in_the_effective_channel_of_any_codeword():
    link = afdm.Link(16, codebook=[range(16), range(15, -1, -1)], max_doppler=1)
    daft = link.daft_matrix(1)
    np.testing.assert_allclose(daft @ daft.conj().T, np.eye(16), atol=1e-12)
    channel = afdm.Fading(paths=5, max_delay=3, max_doppler=1).draw(seed=0)
    effective = daft @ link.channel_matrix(channel) @ daft.conj().T
    assert ((np.abs(effective) > 1e-9).sum(axis=1) == 5).all()


def test_fading_draws_distinct_uniform_cells_at_unit_power():
    channel = afdm.Fading(paths=4, max_delay=1, max_doppler=1).draw(30_000, seed=0)
    cells = (channel.delays * 3 + channel.dopplers + 1).astype(int)
    assert (np.diff(np.sort(cells), axis=1) > 0).all()
    for path in range(4):
        np.testing.assert_allclose(np.bincount(cells[:, path]) / 30_000, 1 / 6, atol=0.01)
    assert (np.abs(channel.gains) ** 2).sum(axis=1).mean() == pytest.approx(1, abs=0.02)
    jakes = afdm.Fading(max_doppler=2, doppler="jakes").draw(30_000, seed=0)
    assert (jakes.dopplers**2).mean() == pytest.approx(2, abs=0.03)


def test_ranks_are_lexicographic_and_exact_at_any_size():
    for index, permutation in enumerate(itertools.permutations(range(5))):
        assert (afdm.rank(permutation), afdm.unrank(index, 5)) == (index, permutation)
    assert afdm.unrank(math.factorial(60) - 1, 60) == tuple(range(59, -1, -1))
    assert afdm.rank(afdm.unrank(10**70 + 7, 60)) == 10**70 + 7


@pytest.mark.parametrize("modulation", ["bpsk", "pi/2-bpsk", "qpsk", "16qam"])
def test_distances_equal_their_definitions(modulation):
    first, second = [2, 0, 1], [1, 2, 0]
    link = afdm.Link(3, modulation, [first, second], max_doppler=1)
    a, b = link.daft_matrix(0), link.daft_matrix(1)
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


def test_warnings_name_lost_diversity_and_codewords_that_look_alike():
    with pytest.warns(UserWarning, match="full diversity needs.* 9 "):
        afdm.Link(8, max_doppler=1).propagate(np.ones(8), afdm.Channel([1], [2], [0]))
    with pytest.warns(UserWarning, match="made with max_doppler=2"):
        afdm.Link(8).propagate(np.ones(8), afdm.Channel([1], [0], [-2]))
    with pytest.warns(UserWarning, match="codewords 0 and 1 cannot be told apart"):
        afdm.Link(4, "qpsk", [[0, 1, 2, 3], [1, 0, 3, 2]], c2=0.25)


LINK, UNIT = afdm.Link(4, "bpsk"), afdm.Channel([1], [0], [0])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: afdm.Link(3, codebook=[[0, 1, 2], [0, 1, 2]]), "repeated"),
        (lambda: afdm.Link(3, codebook=[[0, 1, 1]]), "not a permutation"),
        (lambda: afdm.Link(3, codebook=[[0, 1, 2], [1, 0, 2], [2, 1, 0]]), "power of two"),
        (lambda: afdm.Link(3, codebook=[[0, 1]]), "for 2 subcarriers"),
        (lambda: afdm.Link(3, codebook="book.json"), "Codebook.load"),
        (lambda: LINK.detect(np.full(4, 1e200), UNIT), "beyond 1e60"),
        (lambda: afdm.Link(3, codebook=[]), "empty"),
        (lambda: afdm.Link(4, "8psk"), "unknown modulation"),
        (lambda: afdm.Link(10**9), "limit"),
        (lambda: afdm.Fading(paths=4, max_delay=0, max_doppler=1), "3 cells"),
        (lambda: afdm.Channel([1, 1], [0], [0]), "shape"),
        (lambda: afdm.Channel([1], [0.5], [0]), "whole"),
        (lambda: afdm.Channel([1], [-1], [0]), "negative"),
        (lambda: afdm.unrank(6, 3), "below 3!"),
        (lambda: LINK.modulate([0, 1, 2, 0]), "0 or 1"),
        (lambda: LINK.modulate([0, 1]), "shape"),
        (lambda: LINK.propagate(np.ones(4), afdm.Channel([1], [4], [0])), "delay of 4"),
        (lambda: LINK.propagate(np.ones((3, 4)), afdm.Fading().draw(2)), "2 frames"),
        (lambda: LINK.propagate(np.ones(4), UNIT, -1), "at least 0"),
        (lambda: LINK.detect([1, 1, 1, np.nan], UNIT), "NaN"),
        (lambda: LINK.detect(np.ones(4), UNIT, detector="zf"), "unknown detector"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
