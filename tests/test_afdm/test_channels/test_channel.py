"""Given and random channels, against their definitions."""

import numpy as np
import pytest

import afdm

pytestmark = pytest.mark.filterwarnings("ignore:full diversity")


@pytest.mark.parametrize("seed", range(6))
def test_the_channel_is_a_linear_one_behind_a_chirp_periodic_prefix(seed):
    rng = np.random.default_rng(seed)
    size = 5 + seed
    link = afdm.Link(size, "16qam", c1=rng.random())
    channel = afdm.Fading(paths=4, max_delay=4, max_doppler=2, doppler="jakes").draw(seed=rng)
    signal = link.modulate(rng.integers(2, size=link.bits_per_frame))

    def sent(n):
        if n >= 0:
            return signal[n]
        return signal[n] * np.exp(-2j * np.pi * link.c1 * (size**2 + 2 * size * n))

    paths = list(zip(channel.gains, channel.delays, channel.dopplers, strict=True))
    expected = [
        sum(h * np.exp(-2j * np.pi * f * n / size) * sent(n - delay) for h, delay, f in paths)
        for n in range(size)
    ]
    np.testing.assert_allclose(link.propagate(signal, channel), expected, atol=1e-12)
    np.testing.assert_allclose(link.channel_matrix(channel) @ signal, expected, atol=1e-12)


def test_fading_draws_distinct_uniform_cells_at_unit_power():
    channel = afdm.Fading(paths=4, max_delay=1, max_doppler=1).draw(30_000, seed=0)
    cells = (channel.delays * 3 + channel.dopplers + 1).astype(int)
    assert (np.diff(np.sort(cells), axis=1) > 0).all()
    for path in range(4):
        np.testing.assert_allclose(np.bincount(cells[:, path]) / 30_000, 1 / 6, atol=0.01)
    assert (np.abs(channel.gains) ** 2).sum(axis=1).mean() == pytest.approx(1, abs=0.02)
    jakes = afdm.Fading(max_doppler=2, doppler="jakes").draw(30_000, seed=0)
    # The mean of (f_max·cos θ)² is f_max²/2.
    assert (jakes.dopplers**2).mean() == pytest.approx(2, abs=0.03)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: afdm.Fading(paths=4, max_delay=0, max_doppler=1), "3 cells"),
        (lambda: afdm.Channel([1, 1], [0], [0]), "shape"),
        (lambda: afdm.Channel([1], [0.5], [0]), "whole"),
        (lambda: afdm.Channel([1], [-1], [0]), "negative"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
