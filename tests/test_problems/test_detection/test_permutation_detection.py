"""GAS on full-rate frames, against the sphere decoder."""

import math

import numpy as np
import pytest

import afdm
import gas
from problems import permutation_detection

pytestmark = pytest.mark.filterwarnings("ignore:full diversity")


def noisy_frames(link, frames):
    rng = np.random.default_rng(link.bits_per_frame)
    channel = afdm.Fading(max_delay=1, max_doppler=1, doppler="jakes").draw(frames, seed=rng)
    signal = link.modulate(rng.integers(2, size=(frames, link.bits_per_frame)))
    return link.propagate(signal, channel, 0.5, seed=rng), channel


@pytest.mark.parametrize(
    ("size", "modulation", "groups", "encoding", "orders"),
    [
        (4, "qpsk", afdm.Groups(2), "one-hot", 4),
        (2, "16qam", afdm.Groups(2), "binary", 2),
        (6, "pi/2-bpsk", afdm.Groups(3, mapping="lexicographic"), "one-hot", 36),
        (4, "bpsk", afdm.Groups(4), "binary", 24),
        (5, "bpsk", afdm.Groups(5, mapping="lexicographic"), "one-hot", 120),
        (8, "bpsk", afdm.Groups(4, distinct=2), "one-hot", 16),
        (3, "qpsk", afdm.Groups(3, mapping=[[1, 2, 0], [0, 2, 1]]), "binary", 2),
        (3, "bpsk", afdm.Groups(1), "one-hot", 1),
    ],
)
def test_the_search_finds_the_ml_frame_among_permutations_alone(
    size, modulation, groups, encoding, orders
):
    link = afdm.Link(size, modulation, groups, c1=0.3)
    received, channel = noisy_frames(link, 4)
    for i, best in enumerate(link.detect(received, channel, 0.5, "ml")):
        options = {"start": ("random", "mmse")[i % 2], "noise_variance": 0.5, "encoding": encoding}
        found = permutation_detection.detect(link, received[i], channel[i], seed=i, **options)
        assert found.bits.tolist() == best.tolist()
        misfit = received[i] - link.propagate(link.modulate(best), channel[i])
        assert found.metric == pytest.approx(np.linalg.norm(misfit) ** 2)
        symbols = 2 ** (link.bits_per_frame - link.index_bits)
        assert found.searches[0].candidates <= symbols * orders
        assert 0 < found.queries < 30 * math.sqrt(symbols * orders)


def test_as_a_detector_it_counts_the_errors_of_ml():
    link, fading = (
        afdm.Link(4, "bpsk", afdm.Groups(2)),
        afdm.Fading(max_delay=1, max_doppler=0, paths=2),
    )
    by_gas, by_sphere = (
        afdm.simulate(link, fading, ebn0_db=2, frames=15, detector=detector, seed=1)
        for detector in (permutation_detection.detector(), "ml")
    )
    assert by_gas.bit_errors == by_sphere.bit_errors > 0


@pytest.mark.parametrize(
    ("link", "options", "cause"),
    [
        (afdm.Link(4), {}, "problems.detection"),
        (afdm.Link(32, "bpsk", afdm.Groups(32)), {}, "group of 8"),
        (afdm.Link(512, "bpsk", afdm.Groups(2)), {}, "beyond the limit"),
        (afdm.Link(4, "bpsk", afdm.Groups(2)), {"start": "mmse"}, "needs noise_variance"),
    ],
)
def test_bad_input_names_its_cause(link, options, cause):
    with pytest.raises(gas.InputError, match=cause):
        permutation_detection.detect(
            link, np.ones(link.subcarriers), afdm.Channel([1], [0], [0]), **options
        )
