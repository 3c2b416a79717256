"""Repeated searches over a problem's sizes, instances and schedules."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import gas
from benchmarks._queries.cases import Case, cases_of
from benchmarks._queries.counts import QueryCounts
from benchmarks._queries.layout import LAYOUT
from benchmarks._queries.methods import Schedule, SearchMethod, methods_of
from benchmarks._queries.pooling import pooled
from benchmarks._queries.trials import tasks_for
from benchmarks._sweep import runner


def collect_queries(
    problem: str | Callable[..., gas.Problem] | gas.Problem,
    sizes: Iterable[int] | None = None,
    *,
    schedules: Schedule | Iterable[Schedule] | Mapping[str, Schedule] = "default",
    trials: int = 200,
    instances: int = 1,
    vary: str | None = None,
    arguments: Mapping[str, object] | None = None,
    label: str | None = None,
    failure_probability: float = 1e-3,
    options: Mapping[str, object] | None = None,
    seed: int = 0,
    log: runner.Log | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    progress: runner.Progress | None = None,
) -> list[QueryCounts]:
    """Search each instance many times, and return the counts of each schedule at each size.

    Args:
        problem: A plugin, by its name, as ``file.py:function`` or as a function; or one Problem.
        sizes: The values of the plugin's parameter ``vary``. By default a few small ones.
        schedules: Each as for `gas.solve`. A mapping gives them names of your own.
        trials: The searches on each instance, with each schedule.
        instances: The random instances of each size, drawn through the plugin's ``seed``.
        vary: By default "size", or "codewords" for the codebook plugin.
        arguments: The plugin's other arguments.
        label: The problem's name in the results. By default the plugin's, with its arguments.
        failure_probability: As for `gas.solve`.
        options: Other keywords of `gas.solve`, such as ``space``, ``backend`` or ``max_queries``.
        seed: Fixes the instances and every search, whatever the workers.
        log: A CSV file. Counts are appended as they arrive, and those in it are not counted again.
        workers: Local processes. With more than one, functions must be importable by them.
        scheduler: The address of a Dask scheduler, to run there instead.
        progress: Called with a stage's name, the work done, and the total.

    >>> ours, papers = collect_queries("labs", [10], schedules=["default", "paper"], trials=20)
    >>> ours
    <QueryCounts: labs, size 10, default, 20 searches>
    >>> ours.successes, sum(ours.measurements) < sum(papers.measurements)
    (20, True)
    """
    trials, instances = _whole(trials, "trials", 1), _whole(instances, "instances", 1)
    seed = _whole(seed, "seed", 0)
    if sizes is not None:
        sizes = [
            _whole(n, "a size", 1) for n in (sizes if isinstance(sizes, Iterable) else [sizes])
        ]
    methods = methods_of(schedules, failure_probability, options)
    if log is not None and any(" at 0x" in method.described_options for method in methods):
        raise gas.InputError(
            f"a log cannot tell these options from others: {methods[0].described_options}; "
            "leave out the log, or give the object a repr"
        )
    cases = cases_of(
        problem, sizes, vary=vary, arguments=arguments, label=label, instances=instances, seed=seed
    )
    return collect_cases(
        cases,
        methods,
        trials,
        seed,
        log=log,
        workers=workers,
        scheduler=scheduler,
        progress=progress,
    )


def collect_cases(
    cases: Sequence[Case], methods: Sequence[SearchMethod], trials: int, seed: int, **how: Any
) -> list[QueryCounts]:
    return pooled(runner.collect(list(tasks_for(cases, methods, trials, seed)), LAYOUT, **how))


def read_queries(log: runner.Log, **filters: object) -> list[QueryCounts]:
    """Return the counts in a log, of this release or an earlier one, without running anything.

    Each of ``filters`` names a column, such as ``problem``, ``size``, ``schedule`` or ``seed``, and
    gives a value to keep, a list of them, or a function that tests the column's text.
    """
    return pooled(runner.read(log, LAYOUT, filters))


def _whole(value: object, name: str, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise gas.InputError(f"{name} must be a whole number from {least} up, got {value!r}")
    return int(value)
