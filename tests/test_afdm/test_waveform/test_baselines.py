"""OFDM, OCDM and OTFS against their definitions."""

import numpy as np
import pytest

import afdm


@pytest.mark.parametrize("ebn0_db", [0, 10, 20])
def test_one_tap_ofdm_at_rest_on_eva_matches_rayleighs_closed_form(ebn0_db):
    link = afdm.Link(64, "qpsk", waveform="ofdm")
    ratio = 10 ** (ebn0_db / 10)
    profile = afdm.Profile("eva", 64, spacing=120e3)
    counts = afdm.simulate(link, profile, ebn0_db=ebn0_db, frames=8000, detector="one-tap", seed=1)
    assert abs(counts.ber - (1 - (ratio / (1 + ratio)) ** 0.5) / 2) < 4 * counts.standard_error


def test_one_tap_divides_by_the_effective_channels_diagonal():
    link = afdm.Link(32, "64qam", waveform="ofdm")
    rng = np.random.default_rng(0)
    channel = afdm.Profile("etu", 32, speed=500, spacing=30e3).draw(20, seed=rng)
    received = link.propagate(link.modulate(rng.integers(2, size=(20, 192))), channel)
    diagonal = link.effective_channel(channel).diagonal(axis1=1, axis2=2)
    expected = link.demap(link.demodulate(received) / diagonal)
    np.testing.assert_array_equal(link.detect(received, channel, 0.3, "one-tap"), expected)


@pytest.mark.parametrize("size", [1, 7, 8, 10])
def test_ocdm_is_the_discrete_fresnel_transform_with_a_cyclic_prefix(size):
    m, n = np.indices((size, size))
    fresnel = np.exp(1j * np.pi * ((m + size % 2 / 2 - n) ** 2 / size - 1 / 4)) / size**0.5
    link = afdm.Link(size, waveform="ocdm")
    np.testing.assert_allclose(link.daft_matrix(), fresnel, atol=1e-12)
    delay = link.effective_channel(afdm.Channel([1], [size // 2], [0]))
    np.testing.assert_allclose(delay, np.roll(np.eye(size), size // 2, axis=0), atol=1e-12)


def test_a_path_moves_an_otfs_symbol_by_its_delay_and_doppler():
    link = afdm.Link(24, waveform="otfs")
    assert link.delay_bins == 6
    fourier = np.fft.fft(np.eye(4), norm="ortho")
    np.testing.assert_allclose(link.daft_matrix(), np.kron(fourier, np.eye(6)), atol=1e-12)
    grid = np.random.default_rng(0).random((4, 6))
    moved = link.propagate(link.modulate_symbols(grid.ravel()), afdm.Channel([1], [2], [-1]))
    np.testing.assert_allclose(
        np.abs(link.demodulate(moved)).reshape(4, 6), np.roll(grid, (1, 2), (0, 1))
    )


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: afdm.Link(8, waveform="fbmc"), "unknown waveform"),
        (lambda: afdm.Link(8, codebook=afdm.Groups(2), waveform="ofdm"), "takes no codebook"),
        (lambda: afdm.Link(8, waveform="otfs", delay_bins=3), "do not divide"),
        (lambda: afdm.Link(8, delay_bins=2), "for otfs"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
