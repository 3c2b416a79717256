"""What a receiver of one's own is built from, against dense formulas and closed forms."""

import itertools
import warnings

import numpy as np
import pytest
from scipy.special import erfc, logsumexp

import afdm

pytestmark = pytest.mark.filterwarnings("ignore:full diversity")

UNIT = afdm.Channel([1], [0], [0])
LINKS = [
    lambda: afdm.Link(3, "16qam", [[0, 1, 2]], c1=0.3),
    lambda: afdm.Link(4, "qpsk", [[3, 1, 0, 2], [1, 0, 2, 3], [2, 3, 1, 0], [0, 1, 2, 3]]),
    lambda: afdm.Link(6, "pi/2-bpsk", afdm.Groups(3)),
    lambda: afdm.Link(4, "qpsk", afdm.Groups(2)),
    lambda: afdm.Link(6, "bpsk", waveform="otfs"),
    lambda: afdm.Link(5, "qpsk", waveform="ocdm"),
    lambda: afdm.Link(4, bits_per_frame=11),
]


def noisy_frames(link, noise, frames=11):
    rng = np.random.default_rng(link.bits_per_frame)
    channel = afdm.Fading(max_delay=2, max_doppler=1, doppler="jakes").draw(frames, seed=rng)
    bits = rng.integers(2, size=(frames, link.bits_per_frame))
    return channel, link.propagate(link.modulate(bits), channel, noise, seed=rng), bits


@pytest.mark.parametrize("make", LINKS)
def test_symbols_the_effective_channel_and_the_equaliser_equal_their_matrices(make):
    link = make()
    channel, received, _ = noisy_frames(link, 0.1)
    k = len(link.codebook) - 1
    daft = link.daft_matrix(k)
    np.testing.assert_allclose(link.demodulate(received, k), received @ daft.T, atol=1e-12)
    np.testing.assert_allclose(link.modulate_symbols(received, k), received @ daft.conj())
    effective = link.effective_channel(channel, k)
    symbols, variances = link.equalise(received, channel, 0.1, codeword=k)
    for i, frame in enumerate(received):
        matrix = daft @ link.channel_matrix(channel[i]) @ daft.conj().T
        np.testing.assert_allclose(effective[i], matrix, atol=1e-12)
        weights = matrix.conj().T @ np.linalg.inv(
            matrix @ matrix.conj().T + 0.1 * np.eye(len(daft))
        )
        weights /= (weights @ matrix).diagonal()[:, None]
        np.testing.assert_allclose(symbols[i], weights @ daft @ frame, atol=1e-9)
        left = np.abs(weights @ matrix - np.eye(len(daft))) ** 2 + 0.1 * np.abs(weights) ** 2
        np.testing.assert_allclose(variances[i], left.sum(axis=1))
    np.testing.assert_allclose(link.effective_channel(channel[2], k), effective[2])
    one = link.equalise(received[2], channel[2], 0.1, codeword=k)
    np.testing.assert_allclose(one.symbols, symbols[2])


@pytest.mark.parametrize("make", LINKS)
def test_ratios_are_sums_over_all_frames(make):
    link = make()
    channel, received, _ = noisy_frames(link, 0.2)
    frames = np.array(list(itertools.product((0, 1), repeat=link.bits_per_frame)))
    symbols, variances = link.equalise(received, channel, 0.2)
    gaps = np.abs(symbols[:, None] - link.demodulate(link.modulate(frames))) ** 2
    exponents = -(gaps / variances[:, None]).sum(axis=2)

    def ratios(exponents, frames):
        sums = [[logsumexp(exponents[:, b == v], axis=1) for b in frames.T] for v in (0, 1)]
        return np.subtract(*sums).T

    expected = ratios(exponents, frames)
    np.testing.assert_allclose(link.llrs(received, channel, 0.2), expected, atol=1e-9)
    np.testing.assert_allclose(link.soft_demap(symbols[0], variances[0]), expected[0], atol=1e-9)
    count, symbol_bits = len(link.codebook), link.bits_per_frame - link.index_bits
    np.testing.assert_allclose(
        link.llrs(received, channel, 0.2, codeword=count - 1),
        ratios(exponents[:, count - 1 :: count], frames[count - 1 :: count, :symbol_bits]),
        atol=1e-9,
    )


def test_ratios_stay_finite_without_noise_and_vanish_without_a_channel():
    link = LINKS[1]()
    channel, received, bits = noisy_frames(link, 0)
    ratios = link.llrs(received, channel, 0)
    assert np.isfinite(ratios).all()
    np.testing.assert_array_equal(ratios < 0, bits)
    dead = link.llrs(np.ones(4), afdm.Channel([0], [0], [0]), 0.1)
    np.testing.assert_allclose(dead, 0, atol=1e-9)


def test_the_unbiased_detector_slices_under_each_codeword_and_keeps_the_closest():
    link = afdm.Link(5, "16qam", [[0, 1, 2, 3, 4], [3, 4, 1, 0, 2]], c1=0.1)
    channel, received, _ = noisy_frames(link, 0.1, frames=50)
    options = []
    for k in (0, 1):
        symbols = link.equalise(received, channel, 0.1, codeword=k).symbols
        labels = np.abs(symbols[..., None] - afdm.constellation("16qam")).argmin(axis=2)
        symbol_bits = (labels[..., None] >> np.arange(4)[::-1]) & 1
        options.append(np.c_[symbol_bits.reshape(50, 20), np.full(50, k)])
    misfits = [
        np.linalg.norm(link.propagate(link.modulate(bits), channel) - received, axis=1)
        for bits in options
    ]
    expected = np.where((misfits[0] < misfits[1])[:, None], *options)
    np.testing.assert_array_equal(link.detect(received, channel, 0.1, "mmse"), expected)


def gray_qam_ber(bits, ebn0_db):
    """Sum each level's chance of being read as each other, times the bits between them."""
    side = 1 << bits // 2
    levels = np.arange(1 - side, side, 2)
    gray = np.arange(side) ^ (np.arange(side) >> 1)
    noise = 2 * np.mean(levels**2) / bits / 10 ** (ebn0_db / 10)
    boundaries = np.r_[-np.inf, levels[1:] - 1, np.inf]
    chance_above = erfc((boundaries - levels[:, None]) / noise**0.5) / 2
    wrong_bits = -np.diff(chance_above) * np.bitwise_count(gray[:, None] ^ gray)
    return wrong_bits.sum() / side / (bits // 2)


@pytest.mark.parametrize(("bits", "ebn0_db"), [(4, 8), (4, 2), (6, 8), (6, 12)])
def test_unbiased_qam_on_a_unit_channel_matches_the_closed_form(bits, ebn0_db):
    link, theory = afdm.Link(16, f"{2**bits}qam"), gray_qam_ber(bits, ebn0_db)
    counts = afdm.simulate(link, UNIT, ebn0_db=ebn0_db, frames=30_000, detector="mmse", seed=0)
    assert abs(counts.ber - theory) < 4 * counts.standard_error
    if (bits, ebn0_db) == (4, 8):
        assert theory == pytest.approx(9.25e-3, abs=5e-6)  # As docs/afdm.md states.
        biased = afdm.simulate(link, UNIT, ebn0_db=8, frames=30_000, seed=0)
        assert biased.ber - theory > 4 * biased.standard_error


def test_leaving_out_the_noise_variance_is_remarked_on_only_where_it_matters():
    link = afdm.Link(8, "qpsk", c1=0.1)
    channel, noisy, _ = noisy_frames(link, 0.1)
    with pytest.warns(UserWarning, match="zero-forcing"):
        link.detect(noisy, channel)
    with warnings.catch_warnings(action="error"):
        link.detect(noisy, channel, 0.0)
        link.detect(noisy, channel, detector="ml")
        link.detect(noisy_frames(link, 0)[1], channel)
