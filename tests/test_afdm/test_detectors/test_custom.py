"""A user's own detector: how it is called, and what it may return."""

import numpy as np
import pytest

import afdm

UNIT = afdm.Channel([1], [0], [0])

pytestmark = pytest.mark.filterwarnings("ignore:full diversity")


def noisy_frames(link, noise):
    rng = np.random.default_rng(link.bits_per_frame)
    channel = afdm.Fading(max_delay=2, max_doppler=1, doppler="jakes").draw(11, seed=rng)
    bits = rng.integers(2, size=(11, link.bits_per_frame))
    return channel, link.propagate(link.modulate(bits), channel, noise, seed=rng)


def test_a_batched_detector_is_called_once_with_a_channel_for_each_frame():
    link = afdm.Link(8, "qpsk", afdm.Groups(2))
    shapes = []

    @afdm.Batched
    def zero_forcing(link, received, channel, noise_variance):
        shapes.append(channel.gains.shape)
        matrices, symbols = link.effective_channel(channel), link.demodulate(received)
        return link.demap(np.linalg.solve(matrices, symbols[..., None])[..., 0])

    channel, received = noisy_frames(link, 0.1)
    found = link.detect(received, channel, 0.1, zero_forcing)
    np.testing.assert_array_equal(found, link.detect(received, channel, 0, "mmse"))
    assert link.detect(received[0], channel[0], 0.1, zero_forcing).tolist() == found[0].tolist()
    assert shapes == [(11, 3), (1, 3)]


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ([-1, 2, 0.9, 1], "0 or 1, got -1"),
        ([0, 1, 0.9, 1], "0 or 1, got 0.9"),
        ([0, 256, 0, 1], "0 or 1, got 256"),
        ([0, 1, np.nan, 1], "NaN"),
        ([0, 1], "shape"),
        ([[0, 1, 0, 1]] * 3, "shape"),
        (None, "numbers only"),
    ],
)
@pytest.mark.parametrize("wrap", [lambda function: function, afdm.Batched])
def test_a_custom_detectors_output_is_checked(output, cause, wrap):
    with pytest.raises(ValueError, match=f"detector.*{cause}"):
        afdm.Link(4, "bpsk").detect(np.ones((4, 4)), UNIT, 0, wrap(lambda *_: output))


def test_a_detector_with_a_decide_method_reports_its_work():
    class Budgeted:
        def __call__(self, *frame):
            return self.decide(*frame).bits

        def decide(self, link, received, channel, noise_variance):
            return link.decide(received, channel, noise_variance, "ml", max_nodes=20)

    link = afdm.Link(8, "qpsk", c1=0.1)
    channel, received = noisy_frames(link, 0.2)
    expected = link.decide(received, channel, 0.2, "ml", max_nodes=20)
    np.testing.assert_equal(link.decide(received, channel, 0.2, Budgeted()), expected)
    with pytest.warns(
        UserWarning, match=f"detector's budget ran out on {expected.exhausted.sum()}"
    ):
        link.detect(received, channel, 0.2, Budgeted())
