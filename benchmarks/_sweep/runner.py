"""Runs the batches that a log still lacks, and reads the totals that it holds."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from itertools import chain, repeat, zip_longest
from pathlib import Path
from typing import Any

from benchmarks._sweep.cluster import on_dask
from benchmarks._sweep.layout import Layout
from benchmarks._sweep.log_file import LogFile
from benchmarks._sweep.task import Batches, Counts, Tally, Task, add, key_of, merged
from benchmarks._sweep.workers import Workers, WorkersLost, count_batch, local

Log = str | os.PathLike[str]
Progress = Callable[[str, int, int | None], None]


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


def collect(
    tasks: Sequence[Task],
    layout: Layout,
    *,
    log: Log | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
    interleave: bool = False,
) -> list[Tally]:
    """Return each task's totals, counting only what the log lacks.

    With ``interleave`` the tasks take turns, so that a run cut short has something of each.
    """
    if not isinstance(workers, int) or workers < 1:
        raise ValueError(f"workers must be a whole number from 1 up, got {workers!r}")
    store = None if log is None else LogFile(Path(log), layout)
    stored = store.load() if store else {}
    states = {task.key: _Progress(task, stored.get(task.key, {})) for task in tasks}
    if not all(state.finished for state in states.values()):
        if store:
            store.prepare()
        kept = f"; finished batches are in {log}, and the same command continues" * bool(store)
        try:
            with on_dask(scheduler) if scheduler else local(workers) as pool:
                _fill(list(states.values()), store, pool, interleave, progress)
        except KeyboardInterrupt:
            raise KeyboardInterrupt(f"interrupted{kept}") from None
        except WorkersLost as error:
            raise WorkersLost(f"{error}{kept}") from None
    return [Tally(dict(task.key), states[task.key].total) for task in tasks]


def read(log: Log, layout: Layout, where: Mapping[str, object] | None = None) -> list[Tally]:
    """Return the totals of a log's tasks, in the order in which they first appear.

    ``where`` keeps those whose parameters match: column -> a value, a list of values, or a
    function that is given the column's text.
    """
    found = LogFile(Path(log), layout).load().items()
    tallies = [Tally(dict(key), total) for key, batches in found if (total := merged(batches))]
    if not tallies:
        raise ValueError(f"{log} holds no results")
    for column, wanted in (where or {}).items():
        if column not in layout.parameters:
            raise ValueError(f"no column {column!r}; choose from {', '.join(layout.parameters)}")
        held = dict.fromkeys(tally.parameters[column] for tally in tallies)
        tallies = [tally for tally in tallies if _matches(tally.parameters[column], wanted)]
        if not tallies:
            raise ValueError(
                f"{log} holds no such results: where the rest matches, its column {column} has "
                + ", ".join(held)
            )
    return tallies


def _matches(text: str, wanted: object) -> bool:
    if callable(wanted):
        return bool(wanted(text))
    if isinstance(wanted, list | tuple | set | range):
        return any(_matches(text, one) for one in wanted)
    if isinstance(wanted, int | float):
        with suppress(ValueError):
            return wanted == (int(text) if text.isdecimal() else float(text))
    return key_of({"": wanted}) == key_of({"": text})


def _fill(
    states: list[_Progress],
    store: LogFile | None,
    pool: Workers,
    interleave: bool,
    progress: Progress | None,
) -> None:
    queues = [zip(repeat(state), state.lacking()) for state in states]
    queue = filter(None, chain.from_iterable(zip_longest(*queues) if interleave else queues))
    in_flight: dict[Future[Any], tuple[_Progress, tuple[int, int]]] = {}
    while not all(state.finished for state in states):
        for _ in range(pool.capacity() - len(in_flight)):
            if job := next(queue, None):
                in_flight[pool.submit(count_batch, job[0].task.work, *job[1])] = job
        for future in wait(in_flight, timeout=1, return_when=FIRST_COMPLETED).done:
            (state, span), (counts, messages) = in_flight.pop(future), future.result()
            if store:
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
