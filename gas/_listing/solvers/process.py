"""The parent's side of a solver's process.

A child can be stopped at any moment, its memory can be watched, and its libraries cannot clash with
the caller's.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from typing import NamedTuple

import psutil

from gas._listing.solvers.messages import Subproblem


class Solver(NamedTuple):
    """One way to run one solver."""

    name: str
    """What results call it."""
    package: str
    """What must be installed."""
    arguments: tuple[str, ...]
    """The Python interpreter's arguments, for a program that calls `child.serve`."""
    accepts: Callable[[Subproblem], bool] = lambda _: True
    lists_slowly: bool = False
    """Whether each solution that it lists costs a solve of its own."""


class Exited(NamedTuple):
    """Follows a process's last message, whether it finished, crashed or was stopped."""


class SolverProcess:
    """A running solver. A thread puts each of its messages in the inbox, as (process, message)."""

    def __init__(self, solver: Solver, pickled_subproblem: bytes, inbox: queue.SimpleQueue) -> None:
        self.solver = solver
        self._stderr = tempfile.TemporaryFile()  # noqa: SIM115
        search_path = os.pathsep.join(map(str, sys.path))
        self._process = subprocess.Popen(
            [sys.executable, "-P", *solver.arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._stderr,
            start_new_session=True,  # Ctrl-C is for the caller to answer.
            env=os.environ | {"PYTHONPATH": search_path, "OPENBLAS_NUM_THREADS": "1"},
        )
        self._thread = threading.Thread(
            target=self._communicate, args=(pickled_subproblem, inbox), daemon=True
        )
        self._thread.start()

    def _communicate(self, pickled_subproblem: bytes, inbox: queue.SimpleQueue) -> None:
        to_child = self._process.stdin
        from_child = self._process.stdout
        assert to_child and from_child
        # The child's input stays open, since its end tells the child that the parent is gone.
        with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError), to_child, from_child:
            to_child.write(pickled_subproblem)
            to_child.flush()
            while True:
                inbox.put((self, pickle.load(from_child)))
        inbox.put((self, Exited()))

    def memory(self) -> int:
        """Return the bytes that the process holds, or 0 if it has ended."""
        try:
            return int(psutil.Process(self._process.pid).memory_info().rss)
        except psutil.Error:
            return 0

    def stop(self) -> str:
        """End the process, and return its last line of error output, or else its exit status."""
        self._process.kill()
        status = self._process.wait()
        self._thread.join()
        with self._stderr:
            self._stderr.seek(0)
            lines = self._stderr.read().decode(errors="replace").strip().splitlines()
        if lines:
            return lines[-1]
        return f"exit status {status}"
