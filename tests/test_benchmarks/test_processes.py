"""Worker processes end with their parent."""

import signal
import subprocess
import sys

import psutil
import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux can end such a worker")

SCRIPT = """
import ctypes, os, sys
from benchmarks._speed import search_work, timing
from benchmarks._sweep import workers

def stuck(*_):
    os.write(2, b"%d\\n" % os.getpid())
    ctypes.PyDLL(None).sleep(600)  # Compiled code that holds the GIL.

search_work.stuck = stuck

if __name__ == "__main__" and sys.argv[1] == "speed":
    timing.measure(timing.Job("search_work", "stuck"))
elif __name__ == "__main__":
    with workers.local_workers(2) as pool:
        pool.submit(stuck).result()
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "how"), [("sweep", signal.SIGKILL), ("speed", signal.SIGTERM)], ids=str
)
def test_a_worker_in_compiled_code_ends_with_its_parent(write, tmp_path, monkeypatch, kind, how):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    words = [sys.executable, write("parent.py", SCRIPT), kind]
    with subprocess.Popen(words, stderr=subprocess.PIPE) as parent:
        worker = psutil.Process(int(parent.stderr.readline()))
        parent.send_signal(how)
        try:
            # The pipe closes only when every process that inherited it has gone.
            parent.communicate(timeout=60)
        except subprocess.TimeoutExpired:
            worker.kill()
            raise
    assert parent.returncode == -how
