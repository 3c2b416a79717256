"""The channels that a simulation takes."""

import pytest

import afdm


def test_simulate_takes_a_sampler_of_ones_own():
    link = afdm.Link(32, max_doppler=3)
    fading = afdm.Fading()
    own, built_in = (
        afdm.simulate(link, channel, ebn0_db=5, frames=300, seed=1)
        for channel in (lambda frames, rng: fading.draw(frames, seed=rng), fading)
    )
    assert own == built_in


def run(channel, **options):
    return afdm.simulate(afdm.Link(8), channel, ebn0_db=0, frames=1, **options)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: run(afdm.Profile("eva", 64)), "for 64 subcarriers"),
        (lambda: run(lambda frames, rng: [1]), "must return a Channel"),
        (lambda: run(lambda frames, rng: afdm.Fading().draw(3)), "must return a Channel of 4096"),
        (lambda: run("eva"), "afdm.Profile"),
        (lambda: run(afdm.Channel([1], [0], [0]), detector="one-tap"), "for OFDM"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
