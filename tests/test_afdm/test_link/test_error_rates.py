"""Simulated error rates against known ones."""

import math

import numpy as np
import pytest
from shared_data import cases

import afdm
from problems._codebook_design.heuristic import draw_permutations

pytestmark = pytest.mark.filterwarnings("ignore:full diversity")


@pytest.mark.parametrize("case", cases("reference/ber.json"))
@pytest.mark.slow
def test_reference_error_rates_are_met(case):
    link = afdm.Link(
        case["subcarriers"], case["modulation"], case["codebook"], max_doppler=case["max_doppler"]
    )
    fading = afdm.Fading(**{name: case[name] for name in ("paths", "max_delay", "max_doppler")})
    for seed, point in enumerate(case["points"]):
        counts = afdm.simulate(link, fading, ebn0_db=point["ebn0_db"], frames=100_000, seed=seed)
        assert abs(counts.ber - point["ber"]) < 4 * math.hypot(
            counts.standard_error, point["standard_error"]
        )
        assert counts.standard_error == pytest.approx(point["standard_error"], rel=0.25)


@pytest.mark.parametrize("ebn0_db", [0, 4, 7])
def test_bpsk_over_a_unit_channel_matches_the_closed_form(ebn0_db):
    unit = afdm.Channel([1], [0], [0])
    counts = afdm.simulate(afdm.Link(16, "bpsk"), unit, ebn0_db=ebn0_db, frames=40_000, seed=0)
    assert abs(counts.ber - math.erfc(10 ** (ebn0_db / 20)) / 2) < 4 * counts.standard_error


LINK = afdm.Link(32, "bpsk", draw_permutations(32, 4, np.random.default_rng(0)), max_doppler=3)


def run(**options):
    return afdm.simulate(LINK, afdm.Fading(), **{"ebn0_db": 3, "seed": 1, **options})


def test_ranges_of_frames_add_up():
    total = run(frames=2500)
    assert run(frames=1111) + run(frames=1389, first_frame=1111) == total
    assert total.symbol_bit_errors + total.index_errors <= total.bit_errors
    assert total.bit_errors <= total.symbol_bit_errors + 2 * total.index_errors
    assert 0 < total.index_errors < total.frame_errors < total.frames


def test_an_error_count_stops_early_and_estimation_error_hurts():
    early = run(frames=10**6, max_frame_errors=1000)
    assert early.frames < 3000
    assert early.frame_errors >= 1000
    assert (
        run(frames=2000, ebn0_db=15, estimation_error=0.1).ber
        > 3 * run(frames=2000, ebn0_db=15).ber
    )


@pytest.mark.slow
def test_intervals_cover_the_rate_although_errors_cluster():
    truth = run(frames=200_000, ebn0_db=8).ber
    intervals = [run(frames=1024, ebn0_db=8, seed=seed).interval() for seed in range(2, 152)]
    assert 0.9 <= np.mean([low < truth < high for low, high in intervals]) < 1
    assert afdm.ErrorCounts(frames=100, bits=3200).interval() == pytest.approx((0, 1 - 0.025**0.01))


@pytest.mark.slow
def test_with_estimation_error_the_rate_falls_to_a_floor():
    link = afdm.Link(32, "qpsk", max_doppler=3)
    options = {"frames": 30_000, "estimation_error": 0.01, "seed": 1}
    rates = [afdm.simulate(link, afdm.Fading(), ebn0_db=db, **options).ber for db in (20, 30, 40)]
    assert rates[0] > rates[1] > 0.9 * rates[2]
    assert rates[2] < 2e-3
