import itertools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from qiskit.primitives import StatevectorSampler
from shared_data import cases

import afdm
import gas
from problems import detection
from problems._frames import draw_frame

METHODS = ["joint", "shared", "independent"]


@pytest.mark.parametrize(
    ("modulation", "degree"),
    [
        ("bpsk", 2),
        ("pi/2-bpsk", 2),
        ("qpsk", 2),
        ("16qam", 4),
        ("64qam", 6),
        ("256qam", 8),
        ("1024qam", 10),
    ],
)
def test_the_polynomial_is_the_ml_metric(modulation, degree):
    link, received, channel, _ = draw_frame(4, modulation, 4)
    joint, third = (detection.formulate(link, received, channel, k) for k in (None, 2))
    assert (third.objective.degree, joint.objective.degree) == (degree, degree + 2)
    for bits in np.random.default_rng(0).integers(2, size=(20, link.bits_per_frame)):
        metric = np.linalg.norm(received - link.propagate(link.modulate(bits), channel)) ** 2
        assert joint.evaluate(bits) == pytest.approx(metric)
        if bits[-2:].tolist() == [1, 0]:
            assert third.evaluate(bits[:-2]) == pytest.approx(metric)


@pytest.mark.parametrize(("method", "start"), list(itertools.product(METHODS, ["random", "mmse"])))
@pytest.mark.parametrize("case", cases("reference/frames.json"))
def test_gas_returns_the_reference_ml_bits(case, method, start):
    link = afdm.Link(case["subcarriers"], case["modulation"], case["codebook"], c1=case["c1"])
    gains, received = (np.array(case[name]) @ [1, 1j] for name in ("gains", "received"))
    channel = afdm.Channel(gains, case["delays"], case["dopplers"])
    options = {"method": method, "start": start, "noise_variance": case["noise_variance"]}
    found = detection.detect(link, received, channel, seed=1, **options)
    assert found.bits.tolist() == case["ml_bits"]
    assert found.metric == pytest.approx(case["ml_metric"], abs=1e-8)
    assert found.queries == sum(search.queries for search in found.searches) > 0


def test_gas_and_the_sphere_decoder_agree_on_a_thousand_frames():
    rng, differing = np.random.default_rng(0), 0
    for size, modulation, codewords in [
        (8, "bpsk", 4),
        (4, "qpsk", 2),
        (2, "16qam", 2),
        (3, "qpsk", 4),
    ]:
        link = draw_frame(size, modulation, codewords)[0]
        channel = afdm.Fading(paths=2, max_delay=1, max_doppler=1).draw(250, seed=rng)
        signal = link.modulate(rng.integers(2, size=(250, link.bits_per_frame)))
        received = link.propagate(signal, channel, 0.5, seed=rng)
        by_gas = link.detect(received, channel, detector=detection.detector(seed=1))
        differing += (by_gas != link.detect(received, channel, detector="ml")).any(axis=1).sum()
    assert differing <= 3


def test_one_search_is_cheaper_than_sharing_which_is_cheaper_than_k_independent_ones():
    frame = draw_frame(8, "bpsk", 16)[:3]
    queries = [
        np.mean([detection.detect(*frame, method=method, seed=s).queries for s in range(6)])
        for method in METHODS
    ]
    assert queries == sorted(queries)


def test_the_papers_parallel_devices_run_through_an_executor():
    frame = draw_frame(2, "bpsk", 2)[:3]
    options = {"method": "independent", "seed": 0, "value_qubits": 6, "failure_probability": 0.01}
    alone = detection.detect(*frame, backend=StatevectorSampler(), **options)
    with ThreadPoolExecutor(2) as executor:
        devices = [StatevectorSampler(), StatevectorSampler()]
        together = detection.detect(*frame, backend=devices, executor=executor, **options)
    assert together.searches == alone.searches
    assert together.bits.tolist() == frame[0].detect(*frame[1:], detector="ml").tolist()


def test_a_16qam_frame_is_detected_on_aer():
    link, received, channel, _ = draw_frame(2, "16qam", 1, ebn0_db=15, seed=3)
    assert detection.formulate(link, received, channel).objective.degree == 4
    found = detection.detect(link, received, channel, backend="aer", seed=0)
    assert found.bits.tolist() == link.detect(received, channel, detector="ml").tolist()


def test_bad_frames_and_options_are_refused():
    link, received, channel, _ = draw_frame(4)
    with pytest.raises(gas.InputError, match="shape"):
        detection.detect(link, received[:3], channel)
    with pytest.raises(gas.InputError, match="NaN"):
        detection.detect(link, received * np.nan, channel)
    with pytest.raises(gas.InputError, match="method"):
        detection.detect(link, received, channel, method="all")
    with pytest.raises(gas.LimitError, match=r"2\^65"):
        detection.detect(*draw_frame(32)[:3])
