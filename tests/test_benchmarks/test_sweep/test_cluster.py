"""Sweeps on a Dask cluster, which these tests start on the loopback interface."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest
from commands import Outcome

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.slow

# Batches past the first wait for a file, so that a test can act midway without racing the sweep.
SCHEDULE = """
import os, pathlib, time
import gas.schedules

searches = 0

def held(candidates):
    global searches
    if os.environ.get("ON_FULL_BATCH"):
        searches += 1
        while searches > 50 and not pathlib.Path("go").exists():
            if os.environ["ON_FULL_BATCH"] == "die":
                os._exit(1)
            time.sleep(0.05)
    return gas.schedules.paper(candidates)
"""
SWEEP = "--problem labs --sizes 4 --trials 200 --schedule held.py:held --json".split()


@pytest.fixture
def spawn(run, write):
    write("held.py", SCHEDULE)
    processes = []

    def start(*words, **options):
        processes.append(subprocess.Popen([sys.executable, *words], text=True, **options))
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.communicate()


@pytest.fixture
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    scheduler = {"dashboard": False, "allowed_failures": 1}
    with distributed.LocalCluster(n_workers=0, scheduler_kwargs=scheduler, **options) as started:
        yield started


def worker(spawn, address, on_full_batch="wait", release=None):
    code = "from distributed.cli.dask_worker import main; main()"
    if release is not None:
        code = f"import gas; gas.__version__ = {release!r}; {code}"
    flags = (
        "--host 127.0.0.1 --no-nanny --no-dashboard --dashboard-address 127.0.0.1:0 --nthreads 1"
    )
    environment = os.environ | {"ON_FULL_BATCH": on_full_batch}
    return spawn("-c", code, address, *flags.split(), env=environment, stderr=subprocess.DEVNULL)


def sweep(spawn, address):
    words = "-m", "benchmarks.query_counts", *SWEEP, "--scheduler", address, "--out", "dask.csv"
    return spawn(*words, stdout=subprocess.PIPE, stderr=subprocess.PIPE)


def ended(process):
    output, error = process.communicate(timeout=200)
    return Outcome(process.returncode, output, error)


def rows():
    log = Path("dask.csv")
    if not log.exists():
        return 0
    return log.read_bytes().count(b"\n") - 1


def wait_until(condition):
    deadline = time.monotonic() + 200
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_a_sweep_that_loses_its_only_worker_says_so_and_goes_on_with_another(run, spawn, cluster):
    first = worker(spawn, cluster.scheduler_address)
    cluster.wait_for_workers(1, timeout=200)
    process = sweep(spawn, cluster.scheduler_address)
    wait_until(rows)
    first.kill()
    assert "no worker is connected" in process.stderr.readline()
    Path("go").touch()
    worker(spawn, cluster.scheduler_address)
    assert ended(process).json == run("query_counts", *SWEEP, "--workers", 1).json


@pytest.mark.parametrize("joins_late", [False, True])
def test_a_worker_on_another_release_is_refused(run, spawn, cluster, joins_late):
    address = cluster.scheduler_address
    if joins_late:
        process = sweep(spawn, address)
        assert "no worker is connected" in process.stderr.readline()
    worker(spawn, address, release="0.0.9")
    cluster.wait_for_workers(1, timeout=200)
    words = *SWEEP, "--scheduler", address, "--out", "dask.csv"
    outcome = ended(process) if joins_late else run("query_counts", *words)
    outcome.assert_refused("has gas-toolkit 0.0.9")
    assert rows() == 0


def test_a_batch_that_kills_its_workers_ends_the_sweep_with_one_line(run, spawn, cluster):
    cluster.scheduler.allowed_failures = 0
    worker(spawn, cluster.scheduler_address, on_full_batch="die")
    outcome = run("query_counts", *SWEEP, "--scheduler", cluster.scheduler_address)
    outcome.assert_refused("each worker that took it died")


def test_a_killed_scheduler_ends_the_sweep_with_one_line_and_keeps_its_counts(spawn):
    flags = "--host 127.0.0.1 --port 0 --no-dashboard --dashboard-address 127.0.0.1:0".split()
    words = "-m", "distributed.cli.dask_scheduler", *flags
    scheduler = spawn(*words, stderr=subprocess.PIPE)
    address = next(line for line in scheduler.stderr if "Scheduler at:" in line).split()[-1]
    worker(spawn, address)
    process = sweep(spawn, address)
    wait_until(rows)
    scheduler.kill()
    ended(process).assert_refused("was lost; finished batches are in dask.csv")
    assert rows() == 1
