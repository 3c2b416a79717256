"""What ``python -m benchmarks.ber`` reports, for each kind of link, channel and detector."""

import shutil

import pytest
from matplotlib.figure import Figure
from shared_data import FIXTURES

import afdm
from benchmarks import Curve, collect_ber, plot_ber, read_ber
from problems.codebook import design

ALONE = "--workers", 1, "--json"
QUICK = "--ebn0", 6, "--frames", 300, *ALONE


def test_ber_agrees_with_the_library_and_orders_the_baselines(run):
    words = "--waveform", "afdm", "ofdm", "ocdm", "--ebn0", 15, "--frames", 20_000
    ours, ofdm, ocdm = run("ber", *words, *ALONE).json
    counts = afdm.simulate(
        afdm.Link(32, "bpsk", max_doppler=3), afdm.Fading(), ebn0_db=15, frames=20_000, seed=5
    )
    assert abs(ours["ber"] - counts.ber) < 6 * counts.standard_error
    assert ours["ber_low"] < ours["ber"] == ours["bit_errors"] / 32 / 20_000 < ours["ber_high"]
    assert ours["ber"] < min(ofdm["ber"], ocdm["ber"])


def test_ber_loads_a_codebook_and_runs_every_detector_on_the_same_frames(run):
    design(4, 2, c2=0.3).save("book.json")
    words = "--codebook", "book.json", "--max-delay", 1, "--max-doppler", 0, "--paths", 2
    rest = "--ebn0", 6, "--frames", 150, "--detector", "mmse-ml", "ml", "gas"
    mmse, ml, by_gas = run("ber", *words, *rest, *ALONE).json
    assert mmse["frame_errors"] > ml["frame_errors"] == by_gas["frame_errors"] > 0
    assert ml["mean_nodes"] > 0


def test_each_group_comes_with_plain_afdm_at_its_bits(run):
    rows = run("ber", "--group", 1, 2, 32, *QUICK).json
    # Beside its 32 symbols, a frame has 16 groups of one bit, or one of floor(log2 32!) = 117.
    assert [(row["curve"].split(",")[0], row["bits_per_frame"]) for row in rows] == [
        ("AFDM", 32),
        ("AFDM-CPIM G = 2", 48),
        ("AFDM", 48),
        ("AFDM-CPIM G = 32", 149),
        ("AFDM", 149),
    ]
    assert run("ber", "--redraw", "--json").json == rows


def test_phases_may_be_even_a_chirp_or_listed(run):
    ways = (), ("--phases", "even"), ("--c2", 0.25), ("--phases", 0, 1.5707963268), ("--c2", 0.01)
    *same, other = (run("ber", "--group", 2, *way, *QUICK).json[0]["bit_errors"] for way in ways)
    assert len(set(same)) == 1
    assert other > 1.5 * same[0]


def test_groups_are_detected_alike_by_gas_and_ml(run):
    small = "--subcarriers", 4, "--max-delay", 1, "--max-doppler", 0, "--paths", 2, "--group", 2
    rest = "--detector", "gas", "ml", "--ebn0", 0, "--frames", 8
    by_gas, by_sphere, plain = run("ber", *small, *rest, *ALONE).json
    assert by_gas["bit_errors"] == by_sphere["bit_errors"] > 0
    assert plain["curve"] == "AFDM, 6 bits, ml"


def test_at_speed_the_spread_waveforms_beat_one_tap_ofdm(run):
    channel = "--channel", "eva", "--speed", 500, "--carrier", 4e9, "--spacing", 15e3
    links = "--subcarriers", 128, "--group", 2, "--waveform", "afdm", "otfs", "ofdm"
    rest = "--detector", "one-tap", "--ebn0", 20, "--frames", 400
    rates = {r["curve"]: r["ber"] for r in run("ber", *channel, *links, *rest, *ALONE).json}
    ofdm = rates.pop("OFDM, one-tap")
    assert {"AFDM, mmse", "OTFS, mmse", "AFDM-CPIM G = 2, 192 bits, mmse"} < rates.keys()
    assert max(rates.values()) < ofdm / 5


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("--channel eva", "--channel eva --speed 400"),
        ("--channel tdl-a", "--channel tdl-a --delay-spread 1e-6"),
        ("--waveform otfs", "--waveform otfs --delay-bins 16"),
        ("--group 4", "--group 4 --mapping lexicographic"),
        ("--group 2", "--group 4 --distinct 2"),
    ],
)
def test_settings_that_differ_never_share_counts(run, first, second):
    one, other = (run("ber", *words.split(), *QUICK).json[0] for words in (first, second))
    assert one["bit_errors"] != other["bit_errors"]


def test_a_detector_and_a_channel_come_from_a_file_and_an_edit_counts_afresh(run, write):
    code = """
import afdm

def batch(link, received, channel, noise_variance):
    assert received.shape == (300, 32)
    return link.demap(link.equalise(received, channel, noise_variance).symbols)

def fading(frames, rng):
    return afdm.Fading().draw(frames, seed=rng)
"""
    write("mine.py", code)
    own = "--channel", "mine.py:fading", "--max-doppler", 3, "--detector", "mine.py:batch"
    (built_in,) = run("ber", "--detector", "mmse", *QUICK).json
    assert run("ber", *own, *QUICK).json == [built_in | {"curve": "AFDM, mine.py:batch"}]
    write("mine.py", code.replace("return link", "return 1 - link"))
    assert run("ber", *own, *QUICK).json[0]["ber"] == pytest.approx(1 - built_in["ber"])
    write("mine.py", code.replace("300", "1"))
    run("ber", *own, *QUICK).assert_refused("mine.py:batch failed: AssertionError:  (line 5)")


def test_a_log_of_the_first_release_takes_new_kinds_of_curve(run):
    shutil.copy(FIXTURES / "ber-v1.csv", "old.csv")
    before = run("ber", "--redraw", "--out", "old.csv", "--json").json
    added = run("ber", "--group", 2, "--channel", "epa", "--out", "old.csv", *QUICK).json
    assert run("ber", "--redraw", "--out", "old.csv", "--json").json == before + added


def test_a_redraw_with_a_runs_flags_shows_that_run_alone(run):
    runs = [
        "--group 2 --c2 0.25 --paths 2",
        "--group 4 --mapping lexicographic --paths 2",
        "--group 4 --mapping gray --paths 2",
        "--channel eva --speed 5 --waveform afdm ofdm --detector one-tap",
        "--channel eva --speed 50 --waveform otfs --delay-bins 4",
        "--channel eva --speed 50 --waveform otfs --delay-bins 8",
        "--paths 3 --modulation qpsk --codewords 1",
    ]
    measured = [run("ber", *words.split(), *QUICK).json for words in runs]
    for words, rows in zip(runs, measured, strict=True):
        again = run("ber", *words.split(), *QUICK, "--redraw").json
        assert sorted(again, key=str) == sorted(rows, key=str)
    run("ber", "--redraw", "--group", 8).assert_refused("no such results")


def test_the_library_counts_as_the_command_does_and_draws_on_given_axes(run):
    rows = run("ber", "--waveform", "afdm", "otfs", "--seed", 3, *QUICK).json
    links = afdm.Link(32, "bpsk", max_doppler=3), afdm.Link(32, "bpsk", waveform="otfs")
    curves = [Curve(link.waveform, link, afdm.Fading()) for link in links]
    points = collect_ber(curves, ebn0_db=[6], frames=300, seed=3, log="mine.csv")
    assert [point.counts.ber for point in points] == [row["ber"] for row in rows]
    assert read_ber("mine.csv", curve="otfs") == points[1:]
    axes = Figure().subplots()
    assert plot_ber(points, axes) is axes
    lines, labels = axes.get_legend_handles_labels()
    assert labels == ["afdm", "otfs"]
    assert lines[1].get_xydata().tolist() == [[6, rows[1]["ber"]]]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--codewords 3", "power of two"),
        ("--subcarriers 4 --max-delay 4", "must be below"),
        ("--paths 99", "28 cells"),
        ("--ebn0 nan", "finite"),
        ("--frames 0", "at least 1"),
        ("--codebook absent.json", "absent.json"),
        ("--redraw", "no results"),
        ("--group 5", "group of 5 does not divide the 32"),
        ("--group 2 --waveform otfs", "needs --waveform afdm"),
        ("--distinct 2", "needs --group"),
        ("--group 2 --phases odd", "radians or the word even"),
        ("--channel pedestrian", "unknown profile"),
        ("--channel tdl-c --delay-spread 300", "past the frame"),
        ("--channel eva --speed 1e6", "no c1 can serve"),
        ("--channel eva --paths 2", "its own paths"),
        ("--speed 500", "--channel eva"),
        ("--detector one-tap", "--waveform ofdm"),
        ("--detector no-such", "unknown detector 'no-such'"),
        ("--detector absent.py:mine", "no detector file"),
    ],
)
def test_bad_flags_name_their_cause(run, words, cause):
    run("ber", *words.split()).assert_refused(cause)
