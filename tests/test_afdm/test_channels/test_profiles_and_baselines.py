"""The standards' channels, and OFDM, OCDM and OTFS against their definitions."""

import numpy as np
import pytest
from scipy.special import j0
from shared_data import cases

import afdm


@pytest.mark.parametrize("case", cases("reference/channel_profiles.json"))
def test_drawn_taps_have_the_standards_delays_and_powers_and_jakess_autocorrelation(case):
    spread = None if case["unit"] == "ns" else 300e-9
    profile = afdm.Profile(case["name"], 4096, speed=300, carrier=28e9, delay_spread=spread)
    assert profile.max_doppler == pytest.approx(300 / 3.6 / 299_792_458 * 28e9 / 15e3)
    channel = profile.draw(20_000, seed=0)
    samples = np.array(case["delays"]) * (spread or 1e-9) * 4096 * 15e3
    assert np.abs(channel.delays - samples).max() <= 0.5
    expected, powers = 10 ** (np.array(case["powers_db"]) / 10), np.abs(channel.gains) ** 2
    np.testing.assert_allclose(powers.mean(axis=0), expected / expected.sum(), rtol=0.035)
    first = int(case.get("first_is_line_of_sight", False))
    # The fourth moment is 2 for a Rayleigh path, and 1 for a line of sight.
    fourth = (powers**2).mean(axis=0) / powers.mean(axis=0) ** 2
    np.testing.assert_allclose(fourth, [1] * first + [2] * (len(fourth) - first), rtol=0.06)
    for frames_apart in (0.3, 0.74, 1.2):
        turns = np.exp(-2j * np.pi * channel.dopplers * frames_apart)
        correlation = (powers * turns).mean(axis=0) / powers.mean(axis=0)
        angle = 2 * np.pi * profile.max_doppler * frames_apart
        np.testing.assert_allclose(correlation[first:], j0(angle), atol=0.04)
        np.testing.assert_allclose(correlation[:first], np.exp(-0.7j * angle))


@pytest.mark.parametrize("ebn0_db", [0, 10, 20])
def test_one_tap_ofdm_at_rest_on_eva_matches_rayleighs_closed_form(ebn0_db):
    link, ratio = afdm.Link(64, "qpsk", waveform="ofdm"), 10 ** (ebn0_db / 10)
    profile = afdm.Profile("eva", 64, spacing=120e3)
    counts = afdm.simulate(link, profile, ebn0_db=ebn0_db, frames=8000, detector="one-tap", seed=1)
    assert abs(counts.ber - (1 - (ratio / (1 + ratio)) ** 0.5) / 2) < 4 * counts.standard_error


def test_one_tap_divides_by_the_effective_channels_diagonal():
    link, rng = afdm.Link(32, "64qam", waveform="ofdm"), np.random.default_rng(0)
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


@pytest.mark.parametrize("max_doppler", [0.12, 1.3, 2.0])
def test_a_fractional_max_doppler_leaves_each_path_on_one_subcarrier(max_doppler):
    link = afdm.Link(32, max_doppler=max_doppler)
    effective = link.effective_channel(afdm.Channel([1, 1], [1, 2], [0, 1]))
    assert ((np.abs(effective) > 1e-9).sum(axis=1) == 2).all()


def test_simulate_takes_a_sampler_of_ones_own():
    link, fading = afdm.Link(32, max_doppler=3), afdm.Fading()
    own, built_in = (
        afdm.simulate(link, channel, ebn0_db=5, frames=300, seed=1)
        for channel in (lambda frames, rng: fading.draw(frames, seed=rng), fading)
    )
    assert own == built_in


def test_a_speed_that_parts_no_paths_is_named():
    with pytest.warns(UserWarning, match="speed of 500 km/h.*no c1 keeps the paths apart"):
        afdm.Profile("etu", 32, speed=500, carrier=300e9)


def run(channel, **options):
    return afdm.simulate(afdm.Link(8), channel, ebn0_db=0, frames=1, **options)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: afdm.Profile("tdl-f", 64), "unknown profile 'tdl-f'; choose from epa"),
        (lambda: afdm.Profile("tdl-a", 64, delay_spread=300), "spread of 300 s.*past the frame"),
        (lambda: afdm.Profile("tdl-a", 64, delay_spread=1e308), "past the frame"),
        (lambda: afdm.Profile("etu", 64, spacing=240e3), "past the frame"),
        (lambda: afdm.Profile("eva", 64, delay_spread=1e-7), "fixed delays"),
        (lambda: afdm.Profile("eva", 64, speed=1e6), "speed of 1e\\+06 km/h.*no c1 can serve"),
        (lambda: afdm.Profile("eva", 64, speed=-1), "speed must be at least 0"),
        (lambda: afdm.Profile("eva", 64, carrier=3.5), "carrier, in Hz"),
        (lambda: afdm.Profile("eva", 64, spacing=0), "spacing, in Hz"),
        (lambda: run(afdm.Profile("eva", 64)), "for 64 subcarriers"),
        (lambda: run(lambda frames, rng: [1]), "must return a Channel"),
        (lambda: run(lambda frames, rng: afdm.Fading().draw(3)), "must return a Channel of 4096"),
        (lambda: run("eva"), "afdm.Profile"),
        (lambda: run(afdm.Channel([1], [0], [0]), detector="one-tap"), "for OFDM"),
        (lambda: afdm.Link(8, waveform="fbmc"), "unknown waveform"),
        (lambda: afdm.Link(8, codebook=afdm.Groups(2), waveform="ofdm"), "takes no codebook"),
        (lambda: afdm.Link(8, waveform="otfs", delay_bins=3), "do not divide"),
        (lambda: afdm.Link(8, delay_bins=2), "for otfs"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
