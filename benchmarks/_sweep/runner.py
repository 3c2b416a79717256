"""Runs the batches that a log still lacks."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import AbstractContextManager
from itertools import chain, islice, zip_longest
from pathlib import Path
from typing import NamedTuple

from _gas_base.errors import amended
from benchmarks._sweep.cluster import dask_workers
from benchmarks._sweep.execution import Execution, Progress
from benchmarks._sweep.layout import Layout
from benchmarks._sweep.log_file import LogFile
from benchmarks._sweep.task import Batches, Counts, Span, Tally, Task, add
from benchmarks._sweep.workers import BatchResult, Workers, WorkersLost, count_batch, local_workers

# How often to look at the workers and report progress while no batch ends. Arbitrary.
_POLL_SECONDS = 1
# Each task's share of the progress bar, whatever its number of trials. Arbitrary.
_PROGRESS_PER_TASK = 1000


class _TaskState:
    """One task's total, over the unbroken run of batches from its first.

    Batches arrive in any order, but are added in the order of their trials. So the total, and the
    batch at which a task stops early, do not depend on the workers.
    """

    def __init__(self, task: Task, stored: Batches) -> None:
        self.task = task
        self.total: Counts = {}
        self.trials_added = 0
        self.finished = False
        self._batches = stored
        # The same plan twice, since batches are handed out ahead of being added.
        self._to_run = task.plan(list(stored))
        self._to_add = task.plan(list(stored))
        self._next_to_add = next(self._to_add)
        self._add_what_has_arrived()

    def missing(self) -> Iterator[_Batch]:
        """Yield the batches that are still to be counted, for as long as any is needed."""
        for span in self._to_run:
            if self.finished:
                return
            if span not in self._batches:
                yield _Batch(self, span)

    def receive(self, span: Span, counts: Counts) -> None:
        self._batches[span] = counts
        self._add_what_has_arrived()

    def _add_what_has_arrived(self) -> None:
        while not self.finished and self._next_to_add in self._batches:
            self.total = add(self.total, self._batches[self._next_to_add])
            self.trials_added = self._next_to_add[1]
            self.finished = self._has_enough() or self.trials_added == self.task.total
            if not self.finished:
                self._next_to_add = next(self._to_add)

    def _has_enough(self) -> bool:
        if self.task.enough is None:
            return False
        # A stored span may end inside a batch, where a fresh run would not have asked.
        ends_a_batch = self.trials_added == self.task.batch_end(self.trials_added - 1)
        return ends_a_batch and self.task.enough(self.total)


class _Batch(NamedTuple):
    state: _TaskState
    span: Span


def collect(
    tasks: Sequence[Task], layout: Layout, execution: Execution, *, interleave: bool = False
) -> list[Tally]:
    """Return each task's totals, counting only what the log lacks.

    With ``interleave`` the tasks take turns, so that a run cut short has something of each.
    """
    log = None if execution.log is None else LogFile(Path(execution.log), layout)
    stored = {} if log is None else log.load()
    states = {task.key: _TaskState(task, stored.get(task.key, {})) for task in tasks}
    if not all(state.finished for state in states.values()):
        _finish(list(states.values()), log, execution, interleave)
    return [Tally(dict(task.key), states[task.key].total) for task in tasks]


def _finish(
    states: list[_TaskState], log: LogFile | None, execution: Execution, interleave: bool
) -> None:
    """Count the missing batches. If that is cut short, say how to go on."""
    advice = None
    if log is not None:
        log.prepare()
        advice = f"finished batches are in {execution.log}, and the same command continues"
    try:
        with _workers_for(execution) as workers:
            _count_batches(states, _queue_of(states, interleave), workers, log, execution.progress)
    except KeyboardInterrupt:
        message = "interrupted" if advice is None else f"interrupted; {advice}"
        raise KeyboardInterrupt(message) from None
    except WorkersLost as error:
        raise amended(error, advice=advice) from None


def _workers_for(execution: Execution) -> AbstractContextManager[Workers]:
    if execution.scheduler:
        return dask_workers(execution.scheduler)
    return local_workers(execution.workers)


def _queue_of(states: list[_TaskState], interleave: bool) -> Iterator[_Batch]:
    """Return the missing batches: task after task, or one of each task in turn."""
    queues = [state.missing() for state in states]
    if not interleave:
        return chain.from_iterable(queues)
    turns = chain.from_iterable(zip_longest(*queues))
    return (batch for batch in turns if batch is not None)


def _count_batches(
    states: list[_TaskState],
    queue: Iterator[_Batch],
    workers: Workers,
    log: LogFile | None,
    progress: Progress | None,
) -> None:
    """Keep the workers busy until every task is finished."""
    in_flight: dict[Future[BatchResult], _Batch] = {}
    while not all(state.finished for state in states):
        room = max(0, workers.capacity() - len(in_flight))  # A cluster may have shrunk.
        for batch in islice(queue, room):
            future = workers.submit(count_batch, batch.state.task.work, *batch.span)
            in_flight[future] = batch
        for future in wait(in_flight, timeout=_POLL_SECONDS, return_when=FIRST_COMPLETED).done:
            _record(in_flight.pop(future), future.result(), log)
        if progress:
            progress("counting", sum(map(_progress_of, states)), _PROGRESS_PER_TASK * len(states))
    for future in in_flight:  # These belong to tasks that stopped early.
        future.cancel()


def _record(batch: _Batch, result: BatchResult, log: LogFile | None) -> None:
    if log is not None:
        log.append(batch.state.task.parameters, batch.span, result.counts)
    batch.state.receive(batch.span, result.counts)
    for message in result.warnings:
        warnings.warn(message, stacklevel=1)


def _progress_of(state: _TaskState) -> int:
    if state.finished:
        return _PROGRESS_PER_TASK
    return _PROGRESS_PER_TASK * state.trials_added // state.task.total
