import itertools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from qiskit.primitives import StatevectorSampler
from shared_data import cases

import afdm
import gas
from problems import detection
from problems.detection import draw_frame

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


@pytest.mark.parametrize(
    ("method", "start"), list(itertools.product(METHODS, ["random", "mmse", "soft"]))
)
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


@pytest.mark.slow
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
    assert differing <= 3  # Each search may fail with a chance of 1e-3.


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


@pytest.mark.slow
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
    with pytest.raises(gas.InputError, match="numbers"):
        detection.detect(link, "frame", channel)
    with pytest.raises(gas.InputError, match="max_nodes"):
        detection.detect(link, received, channel, max_nodes=0)
    with pytest.raises(gas.InputError, match="random, mmse or soft"):
        detection.detect(link, received, channel, start="warm")
    with pytest.raises(gas.InputError, match="below threshold=-1"):
        detection.detect(link, received, channel, threshold=-1)
    full_rate = afdm.Link(32, "bpsk", afdm.Groups(32))
    for method in METHODS:
        with pytest.raises(gas.LimitError, match="117 index bits"):
            detection.detect(full_rate, np.ones(32), channel, method=method)


def test_a_start_that_needs_the_noise_variance_says_so():
    link, received, channel, _ = draw_frame(4)
    with pytest.raises(gas.InputError, match="needs noise_variance"):
        detection.detect(link, received, channel, start="soft")
    with pytest.warns(UserWarning, match="needs noise_variance"):
        found = detection.detect(link, received, channel, start="mmse", seed=0)
    assert found.bits.tolist() == link.detect(received, channel, detector="ml").tolist()


@pytest.mark.parametrize(
    "link",
    [
        afdm.Link(4, "qpsk", waveform="otfs"),
        afdm.Link(4, bits_per_frame=10),
        afdm.Link(4, bits_per_frame=6),
        afdm.Link(4, "bpsk", afdm.Groups(2)),
        afdm.Link(4, "pi/2-bpsk", [[0, 1, 2, 3], [1, 3, 0, 2]], phases=[0.1, 0.9, 2.0, 2.4]),
    ],
    ids=repr,
)
@pytest.mark.parametrize("method", ["joint", "shared"])
def test_every_kind_of_link_is_detected(link, method):
    rng = np.random.default_rng(1)
    channel = afdm.Fading(paths=2, max_delay=1, max_doppler=0).draw(seed=rng)
    signal = link.modulate(rng.integers(2, size=link.bits_per_frame))
    received = link.propagate(signal, channel, 0.2, seed=rng)
    options = {"method": method, "start": "soft", "noise_variance": 0.2, "backend": "listing"}
    found = detection.detect(link, received, channel, seed=0, **options)
    assert found.bits.tolist() == link.detect(received, channel, detector="ml").tolist()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("size", "modulation", "ebn0_db"), [(32, "qpsk", 10), (32, "16qam", 16), (64, "bpsk", 8)]
)
def test_full_size_frames_get_the_sphere_decoders_bits(size, modulation, ebn0_db, method):
    link, received, channel, noise = draw_frame(size, modulation, 2, ebn0_db, seed=2)
    found = detection.detect(link, received, channel, method=method, seed=0)
    assert found.bits.tolist() == link.detect(received, channel, noise, "ml").tolist()
    assert not found.exhausted
    assert 0 < found.predicted_queries < found.queries / 10
    assert found.queries == sum(sum(s.rotations for s in r.trace) for r in found.searches)


def test_from_the_mmse_frame_every_query_is_counted_and_a_bias_saves_most_of_them():
    link, received, channel, noise = draw_frame(32, "qpsk", 2, seed=0)
    best = link.detect(received, channel, noise, "ml").tolist()
    assert link.detect(received, channel, noise, "mmse").tolist() != best
    hard, soft = (
        detection.detect(link, received, channel, start=start, noise_variance=noise, seed=0)
        for start in ("mmse", "soft")
    )
    assert hard.bits.tolist() == soft.bits.tolist() == best
    assert hard.predicted_queries == soft.predicted_queries == 0
    assert soft.queries < 1e6 < 1e10 < hard.queries
    assert (soft.searches[0].resolution, soft.searches[0].failure_probability) == (1e-9, None)


def test_a_frame_whose_list_outgrows_its_budget_is_reported():
    link, received, channel, noise = draw_frame(32, "16qam", 2, 4.0)
    assert detection.detect(link, received, channel, time_limit=1e-9).exhausted
    found = detection.detect(link, received, channel, seed=0, max_nodes=100)
    misfit = received - link.propagate(link.modulate(found.bits), channel)
    assert found.exhausted
    assert found.metric == pytest.approx(np.linalg.norm(misfit) ** 2)
    assert found.metric < np.linalg.norm(received) ** 2 / 3
    starved = detection.detector(max_nodes=100)
    assert link.decide(received, channel, noise, starved).exhausted
    assert starved(link, received, channel, noise).shape == (link.bits_per_frame,)


def test_the_listed_frames_are_the_best_in_order():
    frame = link, received, channel = draw_frame(4, "qpsk", 2)[:3]
    every = np.array(list(itertools.product((0, 1), repeat=9)))
    metrics = (np.abs(received - link.propagate(link.modulate(every), channel)) ** 2).sum(axis=1)
    order = metrics.argsort()
    for count, below, length in ((30, np.inf, 30), (999, np.inf, 512), (5, 0, 0)):
        bits, values = detection.list_frames(*frame, count, below=below)
        assert bits.tolist() == every[order[:length]].tolist()
        assert values == pytest.approx(metrics[order[:length]])
    assert len(detection.list_frames(*frame, 30, below=metrics[order[6:8]].mean())[0]) == 7
    with pytest.raises(gas.LimitError, match="max_nodes"):
        detection.list_frames(*frame, 1, max_nodes=2)
    for wrong in ({"count": 0}, {"count": 10**9}, {"count": 1, "below": np.nan}):
        with pytest.raises(gas.InputError, match="must be"):
            detection.list_frames(*frame, **wrong)


def test_the_soft_start_recovers_frames_whose_codeword_mmse_gets_wrong():
    recovered = []
    for seed in range(25):
        link, received, channel, noise = draw_frame(32, "qpsk", 4, 8.0, seed)
        best = detection.list_frames(link, received, channel, 1)[0][0]
        if (link.detect(received, channel, noise, "mmse")[-2:] != best[-2:]).any():
            options = {"start": "soft", "noise_variance": noise, "seed": 0}
            recovered.append(
                (detection.detect(link, received, channel, **options).bits == best).all()
            )
    assert sum(recovered) > len(recovered) / 2


def test_the_soft_bias_is_the_posterior_where_the_channel_is_flat():
    link, channel = afdm.Link(4, "qpsk"), afdm.Channel([1], [0], [0])
    symbols = np.array([0.1 - 0.2j, -0.3 + 0.05j, 0.4j, 9 - 9j])
    bias = detection.soft_bias(link, link.modulate_symbols(symbols), channel, 0.5)
    ones = 1 / (1 + np.exp(2 * 2**0.5 * symbols.view(float) / 0.5))
    doubt = 1 / (16 * link.bits_per_frame)
    assert bias == pytest.approx([*ones[:6], doubt, 1 - doubt])


@pytest.mark.slow
def test_the_soft_start_finds_the_ml_frame_at_full_size():
    link, rng = afdm.Link(32, "qpsk", max_doppler=3), np.random.default_rng(0)
    noise, frames = link.noise_variance(10), 300
    channel = afdm.Fading(paths=3, max_delay=3, max_doppler=3).draw(frames, seed=rng)
    signal = link.modulate(rng.integers(2, size=(frames, 64)))
    received = link.propagate(signal, channel, noise, seed=rng)
    best = link.detect(received, channel, noise, "ml", max_nodes=10**9)
    found = [
        detection.detect(link, received[i], channel[i], start="soft", noise_variance=noise, seed=i)
        for i in range(frames)
    ]
    assert np.mean([(one.bits == bits).all() for one, bits in zip(found, best, strict=True)]) > 0.98
    # The soft start stops after about 3/√resolution = 1e5 queries.
    assert np.mean([one.queries + one.predicted_queries for one in found]) < 2e5
