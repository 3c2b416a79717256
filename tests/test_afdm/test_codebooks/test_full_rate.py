"""Permutations within groups: their bits, and their detectors against brute force."""

import hashlib
import itertools
import math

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


@pytest.mark.parametrize(("size", "group"), [(6, 1), (6, 2), (12, 4), (32, 32), (200, 100)])
def test_a_groups_bits_are_the_rank_of_its_permutation(size, group):
    link, width = afdm.Link(size, "qpsk", ranked(group)), int(math.log2(math.factorial(group)))
    assert link.bits_per_frame == 2 * size + size // group * width
    rng = np.random.default_rng(size)
    for bits in (rng.integers(2, size=link.bits_per_frame), np.ones(link.bits_per_frame, int)):
        index = "".join(map(str, bits[2 * size :]))
        order = [
            g * group + slot
            for g in range(size // group)
            for slot in afdm.unrank(int("0" + index[g * width : (g + 1) * width], 2), group)
        ]
        assert link.codebook[int("0" + index, 2)] == tuple(order)
        listed = afdm.Link(size, "qpsk", [order], phases=link.phases)
        np.testing.assert_allclose(link.modulate(bits), listed.modulate(bits[: 2 * size]))
        assert link.demap(link.demodulate(link.modulate(bits))).tolist() == bits.tolist()


def test_even_phases_for_pairs_of_bpsk_are_a_c2_of_one_quarter():
    even, quarter = (afdm.Link(32, "bpsk", afdm.Groups(2), c2=c2) for c2 in (None, 0.25))
    assert (even.bits_per_frame, even.c2, len(even.codebook)) == (48, None, 2**16)
    np.testing.assert_allclose(even.daft_matrix(12345), quarter.daft_matrix(12345), atol=1e-12)
    assert afdm.Link(32, "bpsk", afdm.Groups(32)).bits_per_frame == 149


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


def bits_lost_to_swaps(link):
    """Sum the label bits that differ, over codewords one swap of neighbouring phases apart."""
    rows, size = np.array(link.codebook[:]), link.subcarriers
    steps = (rows[:, None] - rows) % size
    swapped = ((steps != 0).sum(axis=2) == 2) & (steps == 1).any(axis=2)
    labels = np.arange(len(rows))
    return np.bitwise_count(labels[:, None] ^ labels)[swapped].sum()


@pytest.mark.parametrize("size", [4, 5])
def test_in_the_gray_mapping_swaps_cost_fewer_bits_at_the_same_rate(size):
    gray, plain = (afdm.Link(size, "bpsk", book) for book in (afdm.Groups(size), ranked(size)))
    assert gray.bits_per_frame == plain.bits_per_frame
    assert len(set(gray.codebook)) == len(gray.codebook)
    assert gray.codebook[0] == tuple(range(size))
    assert bits_lost_to_swaps(gray) < 0.7 * bits_lost_to_swaps(plain)


@pytest.mark.parametrize(
    ("size", "distinct", "apart"), [(4, 4, 3), (8, 2, 4), (16, 2, 6), (6, 3, 2)]
)
def test_codewords_differ_in_as_many_subcarriers_as_asked(size, distinct, apart):
    link = afdm.Link(size, "bpsk", afdm.Groups(size, distinct=distinct, apart=apart))
    phases = link.phases[np.array(link.codebook[:])]
    differences = (phases[:, None] != phases).sum(axis=2)
    assert differences[np.triu_indices(len(phases), 1)].min() >= apart
    assert len(phases) == 1 << link.groups.bits > 4


def test_the_gray_mappings_are_the_released_ones():
    books = [afdm.Groups(3), afdm.Groups(4), afdm.Groups(5), afdm.Groups(8, distinct=2)]
    books.append(afdm.Groups(16, distinct=2, apart=6))
    text = str([afdm.Link(book.size, "bpsk", book).codebook[:] for book in books])
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "b70489e23b9c8c61"


def test_phases_that_look_alike_are_named():
    with pytest.warns(UserWarning, match="subcarriers 0 and 1 cannot be told apart with qpsk"):
        afdm.Link(4, "qpsk", afdm.Groups(2), c2=0.25)
    with pytest.warns(UserWarning, match="codewords 0 and 1 .* with these phases"):
        afdm.Link(2, "bpsk", [[0, 1], [1, 0]], phases=[0, np.pi])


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
        (lambda: afdm.Link(32, codebook=afdm.Groups(5)), "group of 5 does not divide the 32"),
        (lambda: afdm.Groups(0), "at least 1"),
        (lambda: afdm.Groups(4, distinct=3), "do not divide"),
        (lambda: afdm.Groups(8, mapping="gray"), "1,024 arrangements"),
        (lambda: afdm.Groups(16, distinct=2), "1,024 arrangements"),
        (lambda: afdm.Groups(32, distinct=2, apart=8), "too many arrangements"),
        (lambda: afdm.Groups(4, apart=5), "apart is 5"),
        (lambda: afdm.Groups(4, mapping="lexicographic", apart=3), "needs the gray"),
        (lambda: afdm.Groups(4, mapping="lexicographic", distinct=2), "all of a group's phases"),
        (lambda: afdm.Groups(4, mapping="natural"), "unknown mapping"),
        (lambda: afdm.Groups(3, mapping=[[0, 1], [1, 0]]), "permutations of 0..2"),
        (lambda: afdm.Link(4, phases=[0, 1, 2]), "4 angles"),
        (lambda: afdm.Link(4, phases="odd"), "'even' or angles"),
        (lambda: afdm.Link(4, phases=[0, np.nan]), "finite"),
        (lambda: afdm.Link(4, phases="even", c2=0.1), "not both"),
        (lambda: afdm.Link(4, bits_per_frame=3), "at least 4"),
        (lambda: afdm.Link(4, "qpsk", bits_per_frame=8), "leave out modulation"),
        (lambda: afdm.Link(4, codebook=afdm.Groups(2)).daft_matrix(4), "2\\^2"),
        (lambda: afdm.Link(9, None, ranked(9)).detect(np.ones(9), UNIT, 0, "ml"), "group of 8"),
        (lambda: afdm.Link(9, None, ranked(9)).llrs(np.ones(9), UNIT, 1), "without a codeword"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
