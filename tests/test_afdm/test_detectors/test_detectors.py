"""Detectors against literal dense algorithms and brute force."""

import itertools
import os
import pickle
import subprocess
import sys
from functools import partial

import numpy as np
import pytest

import afdm
from afdm._detectors.registry import DETECTORS
from problems._codebook_design.heuristic import draw_permutations
from problems.detection import list_frames

pytestmark = pytest.mark.filterwarnings("ignore:full diversity")


def noisy_frames(size, modulation, codewords, frames, noise, seed=0):
    rng = np.random.default_rng(seed)
    link = afdm.Link(size, modulation, draw_permutations(size, codewords, rng), c1=rng.random())
    fading = afdm.Fading(max_delay=min(size - 1, 1 + seed), max_doppler=1, doppler="jakes")
    channel = fading.draw(frames, seed=rng)
    bits = rng.integers(2, size=(frames, link.bits_per_frame))
    return link, channel, link.propagate(link.modulate(bits), channel, noise, seed=rng), bits


def algorithm_1(link, received, channel, noise):
    matrix = link.channel_matrix(channel)
    points = afdm.constellation(link.modulation)
    width = len(points).bit_length() - 1
    inverse = np.linalg.inv(matrix @ matrix.conj().T + noise * np.eye(link.subcarriers))
    options = []
    for k in range(len(link.codebook)):
        daft = link.daft_matrix(k)
        soft = daft @ matrix.conj().T @ inverse @ received
        labels = np.abs(soft[:, None] - points).argmin(axis=1)
        metric = np.linalg.norm(received - matrix @ daft.conj().T @ points[labels])
        text = "".join(f"{label:0{width}b}" for label in labels)
        if link.index_bits:
            text += f"{k:0{link.index_bits}b}"
        options.append((metric, [int(bit) for bit in text]))
    return min(options)[1]


@pytest.mark.parametrize(
    ("size", "modulation", "codewords"),
    [
        (1, "qpsk", 1),
        (2, "64qam", 2),
        (7, "qpsk", 4),
        (12, "16qam", 4),
        (32, "bpsk", 16),
        (45, "1024qam", 2),
    ],
)
@pytest.mark.parametrize("seed", [0, 4])
def test_mmse_ml_is_the_papers_algorithm(size, modulation, codewords, seed):
    link, channel, received, _ = noisy_frames(size, modulation, codewords, 27, 0.2, seed)
    expected = [algorithm_1(link, frame, channel[i], 0.2) for i, frame in enumerate(received)]
    assert link.detect(received, channel, 0.2).tolist() == expected
    assert link.detect(received[3], channel[3], 0.2).tolist() == expected[3]


@pytest.mark.parametrize(
    ("size", "modulation", "codewords"),
    [
        (8, "bpsk", 8),
        (6, "pi/2-bpsk", 2),
        (5, "qpsk", 4),
        (3, "16qam", 2),
        (2, "64qam", 2),
        (1, "256qam", 1),
    ],
)
@pytest.mark.parametrize("assumed_noise", [0, 0.4, 50])
def test_the_sphere_decoder_is_brute_force(size, modulation, codewords, assumed_noise):
    link, channel, received, _ = noisy_frames(size, modulation, codewords, 40, 0.4, seed=1)
    everything = np.array(list(itertools.product((0, 1), repeat=link.bits_per_frame)))
    signals = link.modulate(everything)
    decision = link.decide(received, channel, assumed_noise, "ml")
    for i, frame in enumerate(received):
        metrics = np.linalg.norm(link.propagate(signals, channel[i]) - frame, axis=1)
        assert decision.bits[i].tolist() == everything[metrics.argmin()].tolist()
    assert 0 < decision.nodes.mean() < len(everything) / 2
    assert not decision.exhausted.any()


def test_hard_frames_get_the_best_frame_of_a_list_within_a_small_budget():
    link, channel, received, _ = noisy_frames(24, "qpsk", 2, 10, 0.3, seed=1)
    decision = link.decide(received, channel, 0.3, "ml", max_nodes=10**6)
    assert not decision.exhausted.any()
    for i, frame in enumerate(received):
        listed, _ = list_frames(link, frame, channel[i], 2)
        assert decision.bits[i].tolist() == listed[0].tolist()


@pytest.mark.parametrize("bits_per_symbol", [6, 8, 10, 13, 16])
def test_a_dense_constellation_with_little_noise_takes_few_nodes(bits_per_symbol):
    link = afdm.Link(32, bits_per_frame=32 * bits_per_symbol, max_doppler=1)
    channel = afdm.Channel([1, 0.4j], [0, 1], [0, 1])
    bits = np.random.default_rng(0).integers(2, size=(4, link.bits_per_frame))
    noise = 0.01 / 2**bits_per_symbol
    received = link.propagate(link.modulate(bits), channel, noise, seed=1)
    decision = link.decide(received, channel, noise, "ml", max_nodes=500)
    assert not decision.exhausted.any()
    np.testing.assert_array_equal(decision.bits, bits)


def test_a_first_frame_that_fits_exactly_needs_no_search():
    link, channel, received, bits = noisy_frames(32, "64qam", 2, 4, 0.0)
    decision = link.decide(received, channel, 0, "ml", max_nodes=1)
    assert not decision.exhausted.any()
    np.testing.assert_array_equal(decision.bits, bits)


@pytest.mark.parametrize("detector", DETECTORS)
def test_every_built_in_detector_recovers_clean_frames_and_is_offered_by_name(detector):
    link = afdm.Link(8, "16qam", waveform="ofdm")
    channel = afdm.Channel([0.8, 0.5j], [0, 1], [0, 0])
    bits = np.random.default_rng(0).integers(2, size=(5, link.bits_per_frame))
    received = link.propagate(link.modulate(bits), channel)
    np.testing.assert_array_equal(link.detect(received, channel, 0, detector), bits)
    with pytest.raises(ValueError, match=f"unknown detector 'none'; choose from.* {detector},"):
        link.detect(received, channel, 0, "none")


def test_running_out_of_nodes_is_reported_and_never_worse_than_mmse():
    link, channel, received, _ = noisy_frames(32, "bpsk", 4, 20, 1.0)
    decision = link.decide(received, channel, 1.0, "ml", max_nodes=40)
    assert decision.exhausted.any()
    assert decision.nodes.max() == 40

    def metrics(bits):
        return np.linalg.norm(link.propagate(link.modulate(bits), channel) - received, axis=1)

    assert (metrics(decision.bits) <= metrics(link.detect(received, channel, 1.0)) + 1e-9).all()
    with pytest.warns(UserWarning, match="budget of 40 nodes ran out"):
        link.detect(received, channel, 1.0, "ml", max_nodes=40)


@pytest.mark.parametrize("bits_per_frame", [48, 70])
def test_running_out_of_nodes_on_shared_bits_is_never_worse_than_unbiased_mmse(bits_per_frame):
    link = afdm.Link(16, bits_per_frame=bits_per_frame, max_doppler=1)
    channel = afdm.Fading(max_delay=1, max_doppler=1).draw(40, seed=1)
    bits = np.random.default_rng(0).integers(2, size=(40, bits_per_frame))
    received = link.propagate(link.modulate(bits), channel, 0.1, seed=2)

    def metrics(detector):
        found = link.decide(received, channel, 0.1, detector, max_nodes=1).bits
        return np.linalg.norm(link.propagate(link.modulate(found), channel) - received, axis=1)

    assert (metrics("ml") <= metrics("mmse") + 1e-9).all()


@pytest.mark.parametrize("detector", ["mmse-ml", "ml"])
def test_zero_noise_and_singular_channels_work(detector):
    link, channel, received, bits = noisy_frames(8, "16qam", 4, 30, 0.0)
    np.testing.assert_array_equal(link.detect(received, channel, 0.0, detector), bits)
    link = afdm.Link(16, "qpsk", c1=1 / 32)
    sent = [0, 1, 1, 1] * 8
    notch = afdm.Channel([1, -1], [0, 1], [0, 0])
    assert np.linalg.matrix_rank(link.channel_matrix(notch)) == 15
    notched = link.propagate(link.modulate(sent), notch)
    assert link.detect(notched, notch, 0, detector).tolist() == sent
    dead = link.decide(np.zeros(16), afdm.Channel([0], [0], [0]), 0, detector)
    assert (dead.bits.shape, dead.exhausted) == ((32,), False)


@pytest.mark.parametrize(("size", "modulation"), [(8, "qpsk"), (32, "bpsk"), (4, "16qam")])
def test_node_counts_do_not_depend_on_rounding(size, modulation):
    link = afdm.Link(size, modulation, [range(size), range(size)[::-1]], max_doppler=1)
    channel = afdm.Fading(max_delay=1, max_doppler=1).draw(200, seed=1)
    bits = np.random.default_rng(0).integers(2, size=(200, link.bits_per_frame))
    received = link.propagate(link.modulate(bits), channel, 0.05, seed=2)
    # A common phase leaves the problem as it is, and changes every rounding.
    turned = afdm.Channel(channel.gains * np.exp(0.7j), channel.delays, channel.dopplers)
    np.testing.assert_array_equal(
        link.decide(received * np.exp(0.7j), turned, 0.05, "ml").nodes,
        link.decide(received, channel, 0.05, "ml").nodes,
    )


@pytest.mark.slow
def test_the_detectors_decide_the_same_without_the_compiler():
    books = [range(6), range(6)[::-1]], afdm.Groups(3, mapping="lexicographic"), afdm.Groups(3)
    links = [afdm.Link(6, "16qam", book, max_doppler=1) for book in books]
    fading = afdm.Fading(max_delay=1, max_doppler=1)
    runs = [
        partial(afdm.simulate, link, fading, ebn0_db=16, frames=9, detector=name, seed=1)
        for link in links
        for name in ("mmse-ml", "ml")
    ]
    plain = subprocess.run(
        [sys.executable, "-c", "import pickle; print([f() for f in pickle.load(open(0, 'rb'))])"],
        input=pickle.dumps(runs),
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
    )
    assert not plain.stderr.decode()
    assert plain.stdout.decode().strip() == str([compiled() for compiled in runs])


@pytest.mark.parametrize("name", DETECTORS)
def test_the_docstring_of_decide_names_every_detector(name):
    assert f'"{name}"' in afdm.Link.decide.__doc__
