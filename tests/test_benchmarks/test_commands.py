"""What each benchmark command reports."""

import csv
import itertools
import shutil

import numpy as np
import pytest
from shared_data import FIXTURES, ROOT

import afdm
from benchmarks._paper.figures import rate_gain_db
from benchmarks._speed import link_work, search_work, timing
from problems.codebook import design

ALONE = "--workers", 1, "--json"
SMALL = "--subcarriers", 8, "--max-delay", 1, "--max-doppler", 1


def test_the_main_job_covers_both_problems_and_shows_where_gas_loses(run, tmp_path):
    rows = run("query_counts", "--trials", 4, *ALONE).json
    by_name = {(row["problem"], row["size"]): row for row in rows}
    for modulation in ("bpsk", "qpsk", "16qam", "64qam"):
        largest = [row for row in rows if row["problem"] == f"detection {modulation}"][-1]
        assert largest["candidates"] >= 2**20
        assert largest["sphere_nodes"] < largest["mean_queries"] < 7 * largest["candidates"] ** 0.5
    assert {size for name, size in by_name if name == "codebook bottleneck"} == {2, 4, 8}
    penalty = by_name["codebook penalty", 2]
    assert penalty["mean_queries_to_optimum"] > penalty["exhaustive_evaluations"] == 276
    assert all(row["success_rate"] == 1 for row in rows)
    assert all(row["mean_queries_to_optimum"] < row["mean_queries"] for row in rows)
    assert len(list((tmp_path / "results").glob("*.png"))) == 3


def test_failures_are_scored_against_the_true_optimum(run):
    words = (
        "--problem",
        "labs",
        "--sizes",
        11,
        "--schedule",
        "paper",
        "--failure-probability",
        0.999,
    )
    (row,) = run("query_counts", *words, "--trials", 300, *ALONE).json
    assert 0.5 < row["success_rate"] < 1
    assert row["exhaustive_to_optimum"] == (2**11 + 1) / (4 + 1)


def test_a_plugin_outside_the_checkout_gives_a_figure_and_its_edits_are_noticed(run, tmp_path):
    plugin = shutil.copy(ROOT / "examples" / "knapsack.py", tmp_path)
    words = "--problem", "knapsack.py:knapsack", "--sizes", 4, 8, "--fill", 0.5, "--trials", 20
    first = run("query_counts", *words, "--workers", 2, "--json").json
    assert [row["candidates"] for row in first] == [16, 256]
    assert (tmp_path / "results" / "query_counts.png").stat().st_size
    assert "knapsack fill=0.5" in run("query_counts", *words).out
    text = (tmp_path / "knapsack.py").read_text()
    (tmp_path / plugin).write_text(text.replace("values @ x", "-values @ x"))
    assert run("query_counts", *words, *ALONE).json != first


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
    ("name", "words", "cause"),
    [
        ("ber", "--codewords 3", "power of two"),
        ("ber", "--subcarriers 4 --max-delay 4", "must be below"),
        ("ber", "--paths 99", "28 cells"),
        ("ber", "--ebn0 nan", "finite"),
        ("ber", "--frames 0", "at least 1"),
        ("ber", "--codebook absent.json", "absent.json"),
        ("ber", "--modulation qpsk --detector gas --workers 1", "2^64"),
        ("ber", "--redraw", "no results"),
        ("query_counts", "--problem labs --sizes 50", "2^36"),
        ("query_counts", "--schedule fast", "unknown schedule"),
        ("query_counts", "--problem labs --vary depth", "no parameter depth"),
    ],
)
def test_bad_input_exits_2_with_one_message(run, name, words, cause):
    run(name, *words.split()).assert_refused(cause)


@pytest.mark.parametrize(
    ("name", "field", "total"), [("ber", "frames", 600), ("query_counts", "trials", 120)]
)
def test_version_1_results_are_redrawn_from_the_file_alone(run, tmp_path, name, field, total):
    path = shutil.copy(FIXTURES / f"{name}-v1.csv", tmp_path / "old.csv")
    rows = run(name, "--redraw", "--out", path, "--json").json
    assert sum(row[field] for row in rows) == total
    assert (tmp_path / "old.png").stat().st_size
    with (tmp_path / "old-summary.csv").open() as file:
        assert [int(row[field]) for row in csv.DictReader(file)] == [row[field] for row in rows]


def test_the_papers_figures_are_drawn(run, tmp_path):
    rows = run("paper", "--only", "codebooks", "distances", "--effort", 0.02, *ALONE).json
    at_15 = {row["curve"].split()[0]: row["ber"] for row in rows if row["ebn0_db"] == 15}
    assert at_15["symbol"] < at_15["angular"] < at_15["frobenius"]
    assert len(list((tmp_path / "results").glob("paper-*.png"))) == 2
    assert rate_gain_db(int(np.prod(np.arange(1, 33, dtype=object))), 32) == pytest.approx(
        6.70, abs=0.005
    )


def test_resources_are_predicted_and_compared(run, monkeypatch):
    from benchmarks._resources import quadratic_form

    monkeypatch.setattr(quadratic_form, "CASES", [(6, 0)])
    *predicted, compared = run("resources", "--sizes", 2, "--json").json
    assert [row["exhaustive_evaluations"] for row in predicted] == [
        2 * m**2 for m in (2, 4, 16, 64, 256)
    ]
    assert compared["cx"] < compared["quadratic_form_cx"] / 3


def test_the_speed_peers_compute_the_right_answers():
    distances = search_work._distances(0)[:11, :11]
    subsets = itertools.combinations(range(11), 5)
    best = max(min(distances[pair] for pair in itertools.combinations(s, 2)) for s in subsets)
    assert search_work.chunked_max_min(distances, 5, 3) == best
    link = link_work._link(32)
    counts = afdm.simulate(link, afdm.Fading(), ebn0_db=10, frames=4000, seed=0)
    dense = link_work.dense_errors(link, 4000, seed=1) / counts.bits
    assert abs(dense - counts.ber) < 6 * counts.standard_error


def test_timings_come_from_a_process_of_their_own(monkeypatch):
    monkeypatch.setattr(timing, "_SECONDS", 0)
    (found,) = timing.measure(("link_work", "dense_numpy"))
    assert found.seconds > 0 and 20 < found.peak_megabytes < 5000
