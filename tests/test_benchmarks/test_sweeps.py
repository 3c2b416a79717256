"""Sweeps give the same counts for any workers, and survive what happens to long runs."""

import csv
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from commands import python

BER = "--subcarriers 8 --max-delay 1 --max-doppler 1 --codewords 2 --ebn0 -2 6 --json".split()
BATCH = 32_768
LONG = [*BER, "--frames", str(12 * BATCH)]


def rows_in(path):
    return max(0, Path(path).read_bytes().count(b"\n") - 1) if Path(path).exists() else 0


def start(*words, **options):
    command = [sys.executable, "-m", "benchmarks.ber", *words]
    return subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
    )


def wait_for_rows(process, path, count):
    deadline = time.monotonic() + 200
    while rows_in(path) < count:
        assert process.poll() is None and time.monotonic() < deadline, process.communicate()
        time.sleep(0.01)


@pytest.fixture
def uninterrupted(run):
    return run("ber", *LONG, "--workers", 1, "--out", "whole.csv").json


def test_more_frames_add_only_those_and_fewer_are_still_exact(run):
    def counted(frames, out):
        return run("ber", *BER, "--frames", frames, "--workers", 1, "--out", out).json

    counted(1000, "grown.csv")
    assert counted(BATCH + 500, "grown.csv") == counted(BATCH + 500, "fresh.csv")
    with open("grown.csv") as file:
        assert sum(int(row["frames"]) for row in csv.DictReader(file)) == 2 * (BATCH + 500)
    assert counted(2000, "grown.csv") == counted(2000, "other.csv")
    before = Path("grown.csv").read_bytes()
    counted(BATCH + 500, "grown.csv")
    assert Path("grown.csv").read_bytes() == before
    redrawn = run("ber", "--redraw", "--out", "grown.csv", "--json").json
    assert redrawn == counted(BATCH + 500, "fresh.csv")


def test_an_error_count_stops_at_the_same_batch_for_any_workers(run):
    words = *BER, "--frames", 10**9, "--errors", 9000
    alone = run("ber", *words, "--workers", 1, "--out", "one.csv").json
    assert alone == run("ber", *words, "--workers", 2, "--out", "two.csv").json
    assert all(9000 <= row["frame_errors"] < 2 * 9000 for row in alone)


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_a_sweep_killed_midway_resumes_to_the_uninterrupted_result(run, uninterrupted, how):
    process = start(*LONG, "--workers", "2", "--out", "cut.csv", preexec_fn=_hear_ctrl_c)
    wait_for_rows(process, "cut.csv", 3)
    process.send_signal(how)
    # The pipes close only when the workers have gone too.
    error = process.communicate(timeout=60)[1]
    assert "Traceback" not in error and (how == signal.SIGKILL or "same command continues" in error)
    assert 3 <= rows_in("cut.csv") < 24
    with open("cut.csv", "a") as file:
        file.write("gas-toolkit/ber,1,a torn li")
    assert run("ber", *LONG, "--workers", 1, "--out", "cut.csv").json == uninterrupted
    assert rows_in("cut.csv") == 24


def _hear_ctrl_c():
    signal.signal(signal.SIGINT, signal.default_int_handler)


def test_two_runs_can_share_a_file(run, uninterrupted):
    processes = [start(*LONG, "--workers", "1", "--out", "both.csv") for _ in range(2)]
    outputs = {process.communicate(timeout=200)[0] for process in processes}
    assert [process.returncode for process in processes] == [0, 0] and len(outputs) == 1
    assert run("ber", "--redraw", "--out", "both.csv", "--json").json == uninterrupted


def test_a_full_disk_loses_only_the_batch_in_flight(run, uninterrupted):
    import resource

    def fill_up():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1500, 1500))

    words = *LONG, "--workers", 1, "--out", "full.csv"
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    python("-m", "benchmarks.ber", *words, preexec_fn=fill_up, env=environment).assert_refused(
        "full.csv"
    )
    assert 0 < rows_in("full.csv") < 24
    assert run("ber", *words).json == uninterrupted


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


def test_an_edited_row_is_refused_but_line_ends_may_change(run):
    words = *BER, "--frames", 500, "--workers", 1, "--out", "r.csv"
    first, content = run("ber", *words).json, Path("r.csv").read_bytes()
    Path("r.csv").write_bytes(b"\xef\xbb\xbf" + content.replace(b"\n", b"\r\n").rstrip())
    assert run("ber", *words).json == first
    assert run("ber", *words, "--seed", 1).status == run("ber", *words).status == 0
    Path("r.csv").write_bytes(content.replace(b",500,", b",900,", 1))
    run("ber", *words).assert_refused("line 2")


def test_names_from_users_stay_text_in_a_spreadsheet(run, write):
    book = write("=1+1$.json", "[[0, 1, 2, 3], [1, 0, 3, 2]]")
    words = "--codebook", book, "--max-delay", 0, "--max-doppler", 1, "--frames", 9, "--workers", 1
    run("ber", *words, "--ebn0", -3)
    for name in ("ber.csv", "ber-summary.csv"):
        with open(Path("results") / name) as file:
            (row,) = csv.DictReader(file)
        assert row["curve"].startswith("'=1+1") and row["ebn0_db"] == "-3.0"
    assert run("ber", "--redraw", "--json").json[0]["curve"].startswith("=1+1")
