"""The standards' channels."""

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
    expected = 10 ** (np.array(case["powers_db"]) / 10)
    powers = np.abs(channel.gains) ** 2
    np.testing.assert_allclose(powers.mean(axis=0), expected / expected.sum(), rtol=0.035)
    first_fading = int(case.get("first_is_line_of_sight", False))
    # The fourth moment is 2 for a Rayleigh path, and 1 for a line of sight.
    fourth = (powers**2).mean(axis=0) / powers.mean(axis=0) ** 2
    np.testing.assert_allclose(fourth[:first_fading], 1, rtol=0.06)
    np.testing.assert_allclose(fourth[first_fading:], 2, rtol=0.06)
    for frames_apart in (0.3, 0.74, 1.2):
        turns = np.exp(-2j * np.pi * channel.dopplers * frames_apart)
        correlation = (powers * turns).mean(axis=0) / powers.mean(axis=0)
        angle = 2 * np.pi * profile.max_doppler * frames_apart
        np.testing.assert_allclose(correlation[first_fading:], j0(angle), atol=0.04)
        np.testing.assert_allclose(correlation[:first_fading], np.exp(-0.7j * angle))


def test_a_speed_that_parts_no_paths_is_named():
    with pytest.warns(UserWarning, match="speed of 500 km/h.*no c1 keeps the paths apart"):
        afdm.Profile("etu", 32, speed=500, carrier=300e9)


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
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
