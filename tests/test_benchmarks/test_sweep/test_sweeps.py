"""Sweeps give the same counts for any workers, and survive what happens to long runs."""

import csv
import os
import runpy
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from commands import python

from benchmarks._sweep import runner
from benchmarks._sweep.execution import Execution
from benchmarks._sweep.reader import read_log
from benchmarks._sweep.task import Task

# Trial i counts i², so that every total has a closed form. While a file named hold exists, the
# batches after the third wait, and a test can act midway without racing the sweep.
SQUARES = """
import os, sys, time
from _gas_commands.console import guarded
from benchmarks._sweep import runner
from benchmarks._sweep.execution import Execution
from benchmarks._sweep.layout import Layout
from benchmarks._sweep.task import Task

LAYOUT = Layout("squares", ("label",), ("sum",), ("starts",))

def squares(start, stop):
    while start >= 300 and os.path.exists("hold"):
        time.sleep(0.01)
    if start >= 300 and os.path.exists("die"):
        os._exit(1)
    return {"sum": sum(i * i for i in range(start, stop)), "starts": [start]}

def total(trials, label="a", enough=None, **execution):
    task = Task({"label": label}, squares, total=trials, batch=100, enough=enough)
    (tally,) = runner.collect([task], LAYOUT, Execution(**execution))
    return tally.counts["sum"]

if __name__ == "__main__":
    sys.exit(guarded(lambda: print(total(2400, log="log.csv", workers=int(sys.argv[1])))))
"""
LOG = Path("log.csv")


def closed_form(trials):
    return (trials - 1) * trials * (2 * trials - 1) // 6


@pytest.fixture
def script(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "squares", raising=False)
    write("squares.py", SQUARES)
    return __import__("squares")


def spans():
    lines = LOG.read_text().splitlines() if LOG.exists() else []
    return [(row["start"], row["stop"]) for row in csv.DictReader(lines)]


def start(workers):
    def hear_ctrl_c():
        signal.signal(signal.SIGINT, signal.default_int_handler)

    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(
        [sys.executable, "squares.py", str(workers)], preexec_fn=hear_ctrl_c, **pipes
    )


def wait_for_rows(process, count):
    deadline = time.monotonic() + 200
    while len(spans()) < count:
        assert process.poll() is None and time.monotonic() < deadline, process.communicate()
        time.sleep(0.01)


def test_more_trials_add_only_those_and_fewer_are_still_exact(script):
    assert script.total(30, log=LOG) == closed_form(30)
    assert script.total(150, log=LOG) == closed_form(150)
    assert spans() == [("0", "30"), ("30", "100"), ("100", "150")]
    assert script.total(60, log=LOG) == closed_form(60)
    before = LOG.read_bytes()
    assert script.total(150, log=LOG) == closed_form(150)
    assert LOG.read_bytes() == before
    assert read_log(LOG, script.LAYOUT)[0].counts["sum"] == closed_form(150)


def test_without_a_log_no_file_is_written(script):
    assert script.total(250) == closed_form(250)
    assert not list(Path().glob("*.csv*"))


@pytest.mark.parametrize("workers", [1, 2])
def test_a_sweep_stops_early_at_the_same_batch_for_any_workers(script, workers):
    def enough(counts):
        return counts["sum"] > closed_form(650)

    assert script.total(10**9, enough=enough, workers=workers) == closed_form(700)


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_a_sweep_killed_midway_resumes_to_the_uninterrupted_result(script, how):
    Path("hold").touch()
    process = start(workers=2)
    wait_for_rows(process, 3)
    process.send_signal(how)
    # The pipes close only when the workers have gone too.
    error = process.communicate(timeout=60)[1]
    assert "Traceback" not in error
    if how == signal.SIGINT:
        assert "same command continues" in error
    Path("hold").unlink()
    with LOG.open("a") as file:
        file.write("gas-toolkit/squares,1,a torn li")
    assert script.total(2400, log=LOG) == closed_form(2400)
    assert len(spans()) == 24


def test_a_worker_that_dies_ends_the_sweep_with_one_line(script):
    Path("die").touch()
    python("squares.py", 2).assert_refused(
        "a worker process died, perhaps for want of memory; finished batches are in log.csv"
    )


def test_a_function_that_workers_cannot_import_is_refused_with_the_remedy(script):
    unknown = runpy.run_path("squares.py", run_name="squares_elsewhere")["squares"]
    for work in (unknown, lambda start, stop: {}):
        task = Task({"label": "a"}, work, total=1, batch=1)
        with pytest.raises(ValueError, match="workers=1"):
            runner.collect([task], script.LAYOUT, Execution(workers=2))


def test_two_runs_can_share_a_file(script):
    Path("hold").touch()
    processes = [start(workers=1) for _ in range(2)]
    wait_for_rows(processes[0], 3)
    Path("hold").unlink()
    outputs = [process.communicate(timeout=200) for process in processes]
    assert outputs == [(f"{closed_form(2400)}\n", "")] * 2
    assert read_log(LOG, script.LAYOUT)[0].counts["starts"] == list(range(0, 2400, 100))


def test_a_full_disk_loses_only_the_batch_in_flight(script):
    import resource

    def fill_up():  # 500 bytes hold the header and a few rows.
        resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))

    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    python("squares.py", 1, preexec_fn=fill_up, env=environment).assert_refused("log.csv")
    assert 1 < len(spans()) < 24
    assert script.total(2400, log=LOG) == closed_form(2400)


@pytest.mark.parametrize("label", ["two\nlines", "  wide\t gaps ", "'quoted", "=1+1", 'a,"b"', "√"])
def test_any_label_resumes(script, label):
    for _ in range(2):
        script.total(100, label, log=LOG)
    assert len(spans()) == 1
    (tally,) = read_log(LOG, script.LAYOUT, {"label": label})
    assert tally.parameters == {"label": " ".join(label.split())}


def test_filters_take_a_value_a_list_or_a_test_and_name_what_is_there(script):
    def labels(wanted):
        return [t.parameters["label"] for t in read_log(LOG, script.LAYOUT, {"label": wanted})]

    for label in (5.0, 7, "b"):
        script.total(1, label, log=LOG)
    assert labels(5) == ["5.0"]
    assert labels([7.0, "b"]) == ["7", "b"]
    assert labels(str.isalpha) == ["b"]
    with pytest.raises(ValueError, match=r"label has 5\.0, 7, b"):
        labels("c")
    with pytest.raises(ValueError, match="no column 'size'"):
        read_log(LOG, script.LAYOUT, {"size": 1})


def test_an_edited_row_is_refused_but_line_ends_may_change(script):
    script.total(200, log=LOG)
    content = LOG.read_bytes()
    LOG.write_bytes(b"\xef\xbb\xbf" + content.replace(b"\n", b"\r\n").rstrip())
    assert script.total(300, log=LOG) == closed_form(300)
    assert len(spans()) == 3
    LOG.write_bytes(content.replace(b",100,", b",900,", 1))
    with pytest.raises(ValueError, match="line 2"):
        script.total(200, log=LOG)
