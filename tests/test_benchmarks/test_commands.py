"""What each benchmark command reports."""

import csv
import inspect
import itertools
import shutil
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from shared_data import FIXTURES

import afdm
from benchmarks._paper.figures import rate_gain_db
from benchmarks._paper.parts import PARTS
from benchmarks._speed import link_work, permutation_work, search_work, timing
from benchmarks._speed.rows import SPEED_ROWS
from problems.codebook import design
from problems.qap import qap

ALONE = "--workers", 1, "--json"
BER = "--subcarriers 8 --max-delay 1 --max-doppler 1 --codewords 2 --ebn0 -2 6 --json".split()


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
    ],
)
def test_bad_input_exits_2_with_one_message(run, words, cause):
    run("ber", *words.split()).assert_refused(cause)


@pytest.mark.parametrize(
    ("name", "field", "total"), [("ber", "frames", 600), ("query_counts", "trials", 120)]
)
def test_version_1_results_are_redrawn_from_the_file_alone(
    run, tmp_path, saved_figures, name, field, total
):
    path = shutil.copy(FIXTURES / f"{name}-v1.csv", tmp_path / "old.csv")
    rows = run(name, "--redraw", "--out", path, "--json").json
    assert sum(row[field] for row in rows) == total
    assert saved_figures[0].axes[0].lines
    with (tmp_path / "old-summary.csv").open() as file:
        assert [int(row[field]) for row in csv.DictReader(file)] == [row[field] for row in rows]


@pytest.mark.slow
def test_the_papers_figures_are_drawn(run, saved_figures):
    rows = run("paper", "--only", "codebooks", "distances", "--effort", 0.02, *ALONE).json
    at_15 = {row["curve"].split()[0]: row["ber"] for row in rows if row["ebn0_db"] == 15}
    assert at_15["symbol"] < at_15["angular"] < at_15["frobenius"]
    assert len(saved_figures) == 2
    assert rate_gain_db(int(np.prod(np.arange(1, 33, dtype=object))), 32) == pytest.approx(
        6.70, abs=0.005
    )


def test_the_speed_peers_compute_the_right_answers():
    distances = search_work._distances(0)[:11, :11]
    subsets = itertools.combinations(range(11), 5)
    best = max(min(distances[pair] for pair in itertools.combinations(s, 2)) for s in subsets)
    assert search_work.chunked_max_min(distances, 5, 3) == best
    link = link_work._link(32)
    counts = afdm.simulate(link, afdm.Fading(), ebn0_db=10, frames=4000, seed=0)
    dense = link_work.dense_errors(link, 4000, seed=1) / counts.bits
    assert abs(dense - counts.ber) < 6 * counts.standard_error


def test_the_assignment_peer_and_the_timed_solve_agree_with_brute_force():
    flows, distances = permutation_work.instance(6, seed=0)
    places = itertools.permutations(range(6))
    best = min((flows * distances[np.ix_(place, place)]).sum() for place in places)
    heads = itertools.permutations(range(6), 2)
    assert permutation_work.chunked_qap(flows, distances, heads) == best
    assert search_work.enumerated(qap(flows, distances), 0).value == best


def test_every_registered_row_and_part_exists():
    jobs = [job for row in SPEED_ROWS.values() for job in (row.ours, row.theirs)]
    for module, function, *arguments in jobs:
        found = getattr(import_module(f"benchmarks._speed.{module}"), function)
        assert inspect.signature(found).bind(*arguments).args == tuple(arguments)
    for part in PARTS.values():
        assert callable(getattr(import_module(f"benchmarks._paper.{part.module}"), part.function))


@pytest.mark.slow
def test_timings_come_from_a_process_of_their_own(monkeypatch):
    monkeypatch.setattr(timing, "_SECONDS", 0)
    (found,) = timing.measure(("link_work", "dense_numpy"))
    assert found.seconds > 0 and 20 < found.peak_megabytes < 5000


@pytest.mark.slow
def test_ber_resumes_to_the_same_counts_and_stops_at_an_error_count(run):
    def counted(out, *words):
        return run("ber", *BER, *words, "--workers", 1, "--out", out).json

    counted("grown.csv", "--frames", 100)
    assert counted("grown.csv", "--frames", "1e3") == counted("fresh.csv", "--frames", 1000)
    stopped = counted("errors.csv", "--frames", "1e9", "--errors", 900)
    assert all(900 <= row["frame_errors"] < 2 * 900 for row in stopped)


@pytest.mark.slow
def test_different_parameters_are_never_merged(run):
    words = *BER, "--frames", 500, "--workers", 1
    first, second = (run("ber", *words, "--seed", seed).json for seed in (0, 1))
    assert first != second
    redrawn = run("ber", "--redraw", "--json").json
    assert [row["ber"] for row in redrawn] == [row["ber"] for row in first + second]
    assert len({row["curve"] for row in redrawn}) == 2


@pytest.mark.parametrize("name", ["mine.csv", "mine.png", "mine-summary.csv"])
def test_a_file_that_is_not_ours_is_left_alone(run, write, name):
    path = write(name, "name,score\nAda,3")
    run("ber", *BER, "--frames", 10, "--out", "mine.csv").assert_refused(name)
    assert path.read_text() == "name,score\nAda,3"


def test_a_figure_cannot_take_the_place_of_the_results(run):
    run("ber", *BER, "--frames", 10, "--out", "curve.png").assert_refused("must end in .csv")


def test_names_from_users_stay_text_in_a_spreadsheet(run, write):
    book = write("=1+1$.json", "[[0, 1, 2, 3], [1, 0, 3, 2]]")
    words = "--codebook", book, "--max-delay", 0, "--max-doppler", 1, "--frames", 9, "--workers", 1
    run("ber", *words, "--ebn0", -3)
    for name in ("ber.csv", "ber-summary.csv"):
        with open(Path("results") / name) as file:
            (row,) = csv.DictReader(file)
        assert row["curve"].startswith("'=1+1") and row["ebn0_db"] == "-3.0"
    assert run("ber", "--redraw", "--json").json[0]["curve"].startswith("=1+1")
