"""Runs the batches that a results file still lacks."""

from __future__ import annotations

import argparse
import sys
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import redirect_stdout
from itertools import chain, repeat, zip_longest
from pathlib import Path
from typing import Any

from _gas_commands.console import at_least, progress_bar
from benchmarks._sweep import workers
from benchmarks._sweep.store import Store
from benchmarks._sweep.task import Batches, Counts, Task, add, merged


def add_flags(parser: argparse.ArgumentParser, default_out: str, redraw: bool = True) -> None:
    add = parser.add_argument_group("sweep").add_argument
    add("--seed", type=at_least(0), default=0, metavar="S", help="fixes every result (default: 0)")
    add("--workers", type=at_least(1), metavar="W", help="local processes (default: one a core)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler instead")
    add(
        "--out",
        type=Path,
        default=Path(default_out),
        metavar="FILE.csv",
        help=f"append counts here, and resume from it (default: {default_out})",
    )
    if redraw:
        add(
            "--redraw",
            action="store_true",
            help="run nothing; report all that the --out file holds",
        )
    add("--json", action="store_true", help="print JSON alone")


class _Progress:
    """One task's total over the unbroken run of batches from its first."""

    def __init__(self, task: Task, stored: Batches) -> None:
        self.task, self.stored = task, stored
        self.total: Counts = {}
        self.done, self.finished = 0, False
        self._to_add, self._to_run = task.plan(dict(stored)), task.plan(dict(stored))
        self._awaited = next(self._to_add)
        self.advance()

    def advance(self) -> None:
        task = self.task
        while not self.finished and self._awaited in self.stored:
            self.total, self.done = add(self.total, self.stored[self._awaited]), self._awaited[1]
            whole = self.done == task.boundary(self.done - 1)
            enough = whole and task.enough and task.enough(self.total)
            self.finished = bool(enough) or self.done == task.total
            self._awaited = next(self._to_add, self._awaited)

    def lacking(self) -> Iterator[tuple[int, int]]:
        for span in self._to_run:
            if self.finished:
                return
            if span not in self.stored:
                yield span


def run(
    tasks: Sequence[Task], store: Store, options: argparse.Namespace, interleave: bool = False
) -> list[Counts]:
    """Return each task's counts. ``options`` are those of `add_flags`.

    With ``interleave`` the tasks take turns, so that a run cut short has something of each.
    """
    stored = store.load()
    states = {task.key: _Progress(task, stored.get(task.key, {})) for task in tasks}
    if not all(state.finished for state in states.values()):
        store.prepare()
        pool = (
            workers.on_dask(options.scheduler)
            if options.scheduler
            else workers.local(options.workers)
        )
        resumable = f"finished batches are in {store.path}, and the same command continues"
        try:
            with pool as opened, redirect_stdout(sys.stderr):
                _fill(list(states.values()), store, opened, interleave)
        except KeyboardInterrupt:
            raise KeyboardInterrupt(f"interrupted; {resumable}") from None
        except BrokenExecutor:
            raise OSError(f"a worker process died; {resumable}") from None
    return [states[task.key].total for task in tasks]


def everything(store: Store) -> tuple[list[dict[str, Any]], list[Counts]]:
    """Return the parameters and counts of every task in a file."""
    totals = {key: total for key, batches in store.load().items() if (total := merged(batches))}
    if not totals:
        raise ValueError(f"{store.path} holds no results to redraw")
    return [dict(key) for key in totals], list(totals.values())


def _fill(states: list[_Progress], store: Store, pool: workers.Workers, interleave: bool) -> None:
    queues = [zip(repeat(state), state.lacking()) for state in states]
    queue = filter(None, chain.from_iterable(zip_longest(*queues) if interleave else queues))
    in_flight: dict[Future[Any], tuple[_Progress, tuple[int, int]]] = {}
    with progress_bar() as progress:
        while not all(state.finished for state in states):
            for _ in range(pool.capacity() - len(in_flight)):
                if job := next(queue, None):
                    in_flight[pool.submit(workers.count_batch, job[0].task.work, *job[1])] = job
            for future in wait(in_flight, timeout=1, return_when=FIRST_COMPLETED).done:
                (state, span), (counts, messages) = in_flight.pop(future), future.result()
                store.append(state.task.parameters, span, counts)
                state.stored[span] = counts
                state.advance()
                for message in messages:
                    warnings.warn(message, stacklevel=1)
            if progress:
                shares = (1000 if s.finished else 1000 * s.done // s.task.total for s in states)
                progress("counting", sum(shares), 1000 * len(states))
    for future in in_flight:
        future.cancel()
