"""Runs several solvers on one subproblem, with staggered starts, and passes on what they send.

No solver is quickest on every model, but most subproblems are easy for the first one tried. So the
solvers start one after another, each when the one before it has had a head start, and then run side
by side. An easy subproblem takes one process, and a hard one gets them all.
"""

from __future__ import annotations

import math
import pickle
import queue
import time
from collections.abc import Generator, Sequence
from typing import NamedTuple

from gas._errors import BackendError
from gas._listing.solvers.messages import Finished, Loaded, Subproblem, Update
from gas._listing.solvers.process import Exited, Solver, SolverProcess

# The seconds between two checks of memory, and two turns for the caller. Arbitrary: short beside
# a process's start, and long enough that the checks cost nothing.
_TICK_SECONDS = 0.05
# Each solver's head start is this many times that of the one before it. Arbitrary: every further
# process slows those that are running, so it should join ever more reluctantly.
_HEAD_START_GROWTH = 3


class NoAnswer(Exception):
    """The solvers could not answer, through no fault of theirs. The subclass says why."""


class OutOfTime(NoAnswer):
    """The subproblem's seconds have passed."""


class OutOfMemory(NoAnswer):
    """The last solver that was left passed the memory limit."""


class NoSolver(NoAnswer):
    """No installed solver accepts the subproblem."""


class Received(NamedTuple):
    """A message from one of the solvers."""

    solver: Solver
    message: Update | Finished


class Tick(NamedTuple):
    """A regular turn for the caller, which comes even while the solvers are silent."""


def race(
    solvers: Sequence[Solver], subproblem: Subproblem, *, head_start: float, memory_limit: int
) -> Generator[Received | Tick, None, None]:
    """Start the solvers in order, and yield their messages as they come, with ticks in between.

    The race picks no winner. The caller checks the messages, and closes the generator once it has
    an answer that it believes. That stops every process.

    Args:
        solvers: Those that do not accept the subproblem are left out.
        subproblem: What each of them is asked.
        head_start: The seconds that the first solver has to itself, once it has loaded.
        memory_limit: The bytes that all processes may hold together.

    Raises:
        NoAnswer: Time or memory ran out, or no solver accepts the subproblem.
        BackendError: Every solver has exited, and the caller still wants an answer.
    """
    last_tick = time.monotonic()
    deadline = last_tick + subproblem.seconds
    suitable = [solver for solver in solvers if solver.accepts(subproblem)]
    if not suitable:
        raise NoSolver

    processes = _StaggeredProcesses(suitable, subproblem, head_start)
    try:
        while processes.any_left():
            if time.monotonic() > deadline:
                raise OutOfTime
            processes.start_next_if_due()
            if time.monotonic() > last_tick + _TICK_SECONDS:
                yield Tick()
                last_tick = time.monotonic()
                processes.enforce_memory_limit(memory_limit)
            received = processes.receive(timeout=_TICK_SECONDS)
            if received is not None:
                yield received
        raise BackendError(f"no solver could answer ({'; '.join(processes.exit_reasons)})")
    finally:
        processes.stop_all()


class _StaggeredProcesses:
    """The solvers of one race: those that wait to start, and those that run."""

    def __init__(self, solvers: list[Solver], subproblem: Subproblem, head_start: float) -> None:
        self._waiting = list(solvers)
        self._running: list[SolverProcess] = []
        self._pickled_subproblem = pickle.dumps(subproblem)
        self._inbox: queue.SimpleQueue = queue.SimpleQueue()
        self._head_start = head_start
        self._loading: SolverProcess | None = None
        """The newest process, until it has loaded. Its head start runs only from then."""
        self._next_start = -math.inf
        """The time at which the next solver is due, unless one is loading."""
        self.exit_reasons: list[str] = []
        """For each process that has ended, its solver's name and the reason."""

    def any_left(self) -> bool:
        return bool(self._waiting or self._running)

    def start_next_if_due(self) -> None:
        is_due = self._loading is None and time.monotonic() >= self._next_start
        if self._waiting and is_due:
            process = SolverProcess(self._waiting.pop(0), self._pickled_subproblem, self._inbox)
            self._running.append(process)
            self._loading = process

    def enforce_memory_limit(self, memory_limit: int) -> None:
        """Stop the largest process, if all together hold too much."""
        memory = {process: process.memory() for process in self._running}
        if sum(memory.values()) <= memory_limit:
            return
        largest = max(memory, key=lambda process: memory[process])
        self._retire(largest)
        self.exit_reasons.append(f"{largest.solver.name}: stopped at the memory limit")
        if not self.any_left():
            raise OutOfMemory

    def receive(self, timeout: float) -> Received | None:
        """Wait for one message. Return it, unless it only says that a process loaded or exited."""
        try:
            process, message = self._inbox.get(timeout=timeout)
        except queue.Empty:
            return None
        if isinstance(message, Loaded):
            if process is self._loading:
                self._begin_head_start()
            return None
        if isinstance(message, Exited):
            if process in self._running:  # If not, it was stopped for its memory.
                reason = self._retire(process)
                self.exit_reasons.append(f"{process.solver.name}: {reason}")
            return None
        return Received(process.solver, message)

    def stop_all(self) -> None:
        for process in self._running:
            process.stop()

    def _begin_head_start(self) -> None:
        self._loading = None
        self._next_start = time.monotonic() + self._head_start
        self._head_start *= _HEAD_START_GROWTH

    def _retire(self, process: SolverProcess) -> str:
        """Stop a process, and let the next solver take its place at once.

        Return the last line of its error output, or else its exit status.
        """
        self._running.remove(process)
        self._loading = None
        self._next_start = -math.inf
        return process.stop()
