"""Detection of full-rate and loaded links, against brute force."""

import itertools

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import afdm

pytestmark = pytest.mark.filterwarnings("ignore:full diversity")


def ranked(size):
    return afdm.Groups(size, mapping="lexicographic")


def noisy_frames(link, frames, noise, seed=0):
    rng = np.random.default_rng(seed)
    channel = afdm.Fading(max_delay=1, max_doppler=1, doppler="jakes").draw(frames, seed=rng)
    bits = rng.integers(2, size=(frames, link.bits_per_frame))
    return channel, link.propagate(link.modulate(bits), channel, noise, seed=rng), bits


def all_frames(link):
    return np.array(list(itertools.product((0, 1), repeat=link.bits_per_frame)))


SMALL_LINKS = [
    lambda: afdm.Link(6, "bpsk", afdm.Groups(2), c1=0.37),
    lambda: afdm.Link(6, "pi/2-bpsk", ranked(3), c2=0.21),
    lambda: afdm.Link(5, "bpsk", ranked(5)),
    lambda: afdm.Link(4, "qpsk", afdm.Groups(4)),
    lambda: afdm.Link(6, "bpsk", afdm.Groups(6, distinct=2)),
    lambda: afdm.Link(8, "bpsk", afdm.Groups(8, distinct=2, apart=4)),
    lambda: afdm.Link(2, "16qam", afdm.Groups(2), phases=[0.3, 0.9]),
    lambda: afdm.Link(3, "qpsk", afdm.Groups(3, mapping=[[1, 2, 0], [0, 2, 1]])),
    lambda: afdm.Link(4, bits_per_frame=6),
    lambda: afdm.Link(3, bits_per_frame=10),
    lambda: afdm.Link(4, "qpsk", waveform="otfs"),
]


@pytest.mark.parametrize("make", SMALL_LINKS)
def test_assignment_finds_the_frame_nearest_to_the_equalised_symbols(make):
    link = make()
    channel, received, _ = noisy_frames(link, 60, 0.4)
    frames = all_frames(link)
    candidates = link.demodulate(link.modulate(frames))
    assert (np.abs(candidates) ** 2).mean() == pytest.approx(1)
    symbols, variances = link.equalise(received, channel, 0.4)
    gaps = np.abs(symbols[:, None] - candidates) ** 2
    weighted = (gaps / (1 + variances[:, None])).sum(axis=2)
    np.testing.assert_array_equal(
        link.detect(received, channel, 0.4, "mmse"), frames[weighted.argmin(axis=1)]
    )
    np.testing.assert_array_equal(link.demap(symbols), frames[gaps.sum(axis=2).argmin(axis=1)])


@pytest.mark.parametrize("make", SMALL_LINKS)
def test_ml_is_brute_force(make):
    link = make()
    channel, received, _ = noisy_frames(link, 30, 0.4)
    frames = all_frames(link)
    signals = link.modulate(frames)
    best = [
        np.linalg.norm(signals @ link.channel_matrix(channel[i]).T - frame, axis=1).argmin()
        for i, frame in enumerate(received)
    ]
    for assumed_noise in (0, 0.4):
        decision = link.decide(received, channel, assumed_noise, "ml")
        np.testing.assert_array_equal(decision.bits, frames[best])
    cut_short = link.decide(received, channel, 0.4, "ml", max_nodes=2)
    assert cut_short.exhausted.any()
    assert cut_short.nodes.max() == 2


@pytest.mark.parametrize("size", [6, 7])
def test_assignment_never_leaves_the_codebook_even_on_pure_noise(size):
    link = afdm.Link(size, "bpsk", ranked(size))
    symbols = np.random.default_rng(size).normal(size=(300, size, 2)) @ [1, 1j]
    orders = np.array(list(itertools.permutations(range(size))))
    turns = np.exp(1j * (link.phases[:, None] - link.phases - np.pi / 4))
    scores = np.abs((symbols[:, :, None] * turns).real)[:, np.arange(size), orders].sum(axis=2)
    kept = 1 << link.index_bits
    assert (scores.argmax(axis=1) >= kept).sum() > 20
    found = link.demap(symbols)[:, size:] @ (1 << np.arange(link.index_bits)[::-1])
    np.testing.assert_array_equal(found, scores[:, :kept].argmax(axis=1))


def test_assignment_at_full_size_is_scipys_wherever_that_is_a_codeword():
    link = afdm.Link(32, "bpsk", afdm.Groups(32))
    symbols = np.random.default_rng(0).normal(size=(40, 32, 2)) @ [1, 1j]
    turns = np.exp(1j * (link.phases[:, None] - link.phases - np.pi / 4))
    ranks = [
        afdm.rank(linear_sum_assignment(-np.abs((row[:, None] * turns).real))[1]) for row in symbols
    ]
    found = [int("".join(map(str, bits[32:])), 2) for bits in link.demap(symbols)]
    pairs = [pair for pair in zip(ranks, found, strict=True) if pair[0] < 2**117]
    assert len(pairs) > 15
    assert all(theirs == ours for theirs, ours in pairs)


@pytest.mark.slow
def test_pairs_carry_48_bits_at_a_ber_of_1e_3_by_15_6_db_and_beat_the_loaded_link():
    links = (
        afdm.Link(32, "bpsk", afdm.Groups(2), max_doppler=3, c2=0.25),
        afdm.Link(32, bits_per_frame=48, max_doppler=3),
    )
    pairs, plain = (
        afdm.simulate(link, afdm.Fading(), ebn0_db=15.6, frames=200_000, seed=1) for link in links
    )
    assert pairs.interval()[1] < 1e-3
    assert pairs.interval()[1] < plain.interval()[0]


@pytest.mark.slow
def test_codewords_kept_apart_beat_plain_afdm_at_the_same_constellation():
    links = (
        afdm.Link(32, "bpsk", book, max_doppler=3)
        for book in (afdm.Groups(16, distinct=2, apart=6), None)
    )
    cpim, plain = (
        afdm.simulate(link, afdm.Fading(), ebn0_db=14, frames=100_000, seed=1) for link in links
    )
    assert cpim.interval()[1] < plain.interval()[0]


UNIT = afdm.Channel([1], [0], [0])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: afdm.Link(9, None, ranked(9)).detect(np.ones(9), UNIT, 0, "ml"), "group of 8"),
        (lambda: afdm.Link(9, None, ranked(9)).llrs(np.ones(9), UNIT, 1), "without a codeword"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
