"""The check that a sweep sends to each Dask worker, which may have none of the toolkit."""

import subprocess
import sys

import pytest

from benchmarks._sweep.cluster import _caller_for_release

dask_pickle = pytest.importorskip("distributed.protocol.pickle")

WORKER_WITHOUT_THE_TOOLKIT = """
import pickle, sys

sys.modules.update(dict.fromkeys(["gas", "_gas_base", "benchmarks"]))  # Importing them now fails.
try:
    pickle.load(sys.stdin.buffer)(None)
except ValueError as error:
    print(error)
"""


def test_a_worker_without_the_toolkit_can_run_the_check_and_says_what_it_lacks():
    worker = subprocess.run(
        [sys.executable, "-c", WORKER_WITHOUT_THE_TOOLKIT],
        input=dask_pickle.dumps(_caller_for_release("1.2.3")),
        capture_output=True,
    )
    assert b"has no gas-toolkit, and this is 1.2.3; install" in worker.stdout, worker.stderr
