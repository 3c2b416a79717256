"""Solvers in child processes, of which the first to finish answers.

A child can be stopped at any moment, its memory can be watched, and its libraries cannot clash with
the caller's.
"""

from __future__ import annotations

import contextlib
import importlib.util
import math
import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Generator
from functools import partial
from typing import NamedTuple

import psutil

from gas._errors import BackendError
from gas._listing.solvers import toulbar2
from gas._listing.solvers.program import Report, Subproblem

_TICK = 0.05


class Solver(NamedTuple):
    name: str
    package: str
    command: tuple[str, ...]
    suits: Callable[[Subproblem], bool] = lambda _: True
    one_by_one: bool = False
    """Whether each solution costs a whole solve."""


def _may_enumerate(subproblem: Subproblem) -> bool:
    """With squares to bound, its core is better spent on toulbar2's second way."""
    return subproblem.most is not None or subproblem.lifted is None


_TOULBAR2, _CP_SAT = "gas._listing.solvers.toulbar2", "gas._listing.solvers.cp_sat_process"
SOLVERS = [
    Solver("toulbar2", "pytoulbar2", (_TOULBAR2, "plain"), partial(toulbar2.suits, "plain")),
    Solver("CP-SAT", "ortools", (_CP_SAT, "exclusion"), one_by_one=True),
    Solver("CP-SAT", "ortools", (_CP_SAT, "enumeration"), _may_enumerate),
    Solver("toulbar2", "pytoulbar2", (_TOULBAR2, "lifted"), partial(toulbar2.suits, "lifted")),
]


def installed() -> list[Solver]:
    return [solver for solver in SOLVERS if importlib.util.find_spec(solver.package)]


class NoAnswer(Exception):
    """A budget has run out: "time" or "memory"."""


class NoSolver(NoAnswer):
    """None that is installed can take the question."""


class SolverProcess:
    """One solver's process. Its reports arrive on a queue, and None after the last."""

    def __init__(self, solver: Solver, subproblem: bytes, reports: queue.SimpleQueue) -> None:
        self.solver = solver
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", *solver.command],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            start_new_session=True,  # Ctrl-C is for the caller to answer.
            env=os.environ
            | {"PYTHONPATH": os.pathsep.join(map(str, sys.path)), "OPENBLAS_NUM_THREADS": "1"},
        )
        self._reader = threading.Thread(target=self._talk, args=(subproblem, reports), daemon=True)
        self._reader.start()

    def _talk(self, subproblem: bytes, reports: queue.SimpleQueue) -> None:
        asking, answering = self._process.stdin, self._process.stdout
        if asking and answering:
            # The child's input stays open, since its end tells the child that we are gone.
            with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError), asking, answering:
                asking.write(subproblem)
                asking.flush()
                while True:
                    reports.put((self, pickle.load(answering)))
        reports.put((self, None))

    def memory(self) -> int:
        try:
            return int(psutil.Process(self._process.pid).memory_info().rss)
        except psutil.Error:
            return 0

    def stop(self) -> str:
        """End the process, and return the last thing that it complained of."""
        self._process.kill()
        code = self._process.wait()
        self._reader.join()
        with self._errors:
            self._errors.seek(0)
            lines = self._errors.read().decode(errors="replace").strip().splitlines()
        return f"{self.solver.name}: {lines[-1] if lines else f'exit status {code}'}"


def race(
    solvers: list[Solver], subproblem: Subproblem, lead: float, memory: int
) -> Generator[tuple[Solver, Report] | None, None, None]:
    """Yield the solvers' reports, and None at each tick. Closing the generator stops them all.

    Once loaded, the first has ``lead`` seconds to itself, so an easy question takes one process.
    """
    began = looked = time.monotonic()
    waiting = [solver for solver in solvers if solver.suits(subproblem)]
    if not waiting:
        raise NoSolver
    running: list[SolverProcess] = []
    reports: queue.SimpleQueue = queue.SimpleQueue()
    pickled, joins, complaints = pickle.dumps(subproblem), began, []
    try:
        while waiting or running:
            now = time.monotonic()
            if now > began + subproblem.seconds:
                raise NoAnswer("time")
            if waiting and (now >= joins or not running):
                running.append(SolverProcess(waiting.pop(0), pickled, reports))
                joins = math.inf
            if now > looked + _TICK:
                yield None
                looked = time.monotonic()
                if sum(runner.memory() for runner in running) > memory:
                    running.sort(key=SolverProcess.memory)
                    running.pop().stop()
                    joins = began
                    if not running and not waiting:
                        raise NoAnswer("memory")
            with contextlib.suppress(queue.Empty):
                runner, report = reports.get(timeout=_TICK)
                if report is not None:
                    if joins == math.inf and running[-1:] == [runner]:
                        joins, lead = time.monotonic() + lead, 3 * lead
                    yield runner.solver, report
                elif runner in running:
                    running.remove(runner)
                    complaints.append(runner.stop())
                    joins = began
        raise BackendError(f"no solver could answer ({'; '.join(complaints)})")
    finally:
        for runner in running:
            runner.stop()
