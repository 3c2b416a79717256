"""Repeated searches over a problem's sizes, instances and schedules."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence

import gas
from _gas_base import defaults
from _gas_base.errors import InputError
from _gas_base.validation import checked_integer
from benchmarks._queries.cases import Case, cases_of
from benchmarks._queries.counts import QueryCounts
from benchmarks._queries.layout import LAYOUT
from benchmarks._queries.methods import Schedule, SearchMethod, methods_of
from benchmarks._queries.pooling import pooled
from benchmarks._queries.trials import tasks_for
from benchmarks._sweep import runner
from benchmarks._sweep.execution import DEFAULT_SEED, Execution, Log, Progress
from benchmarks._sweep.reader import read_log

DEFAULT_TRIALS = 200
"""The searches on each instance. Arbitrary."""
DEFAULT_INSTANCES = 1


def collect_queries(
    problem: str | Callable[..., gas.Problem] | gas.Problem,
    sizes: Iterable[int] | None = None,
    *,
    schedules: Schedule | Iterable[Schedule] | Mapping[str, Schedule] = defaults.SCHEDULE,
    trials: int = DEFAULT_TRIALS,
    instances: int = DEFAULT_INSTANCES,
    vary: str | None = None,
    arguments: Mapping[str, object] | None = None,
    label: str | None = None,
    failure_probability: float = defaults.FAILURE_PROBABILITY,
    options: Mapping[str, object] | None = None,
    seed: int = DEFAULT_SEED,
    log: Log | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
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
    trials = checked_integer(trials, "trials", 1)
    instances = checked_integer(instances, "instances", 1)
    seed = checked_integer(seed, "seed")
    if sizes is not None:
        sizes = _checked_sizes(sizes)
    execution = Execution(log=log, workers=workers, scheduler=scheduler, progress=progress)
    methods = methods_of(schedules, failure_probability, options)
    if log is not None:
        _check_loggable(methods)
    cases = cases_of(
        problem, sizes, instances=instances, seed=seed, vary=vary, arguments=arguments, label=label
    )
    return collect_cases(cases, methods, trials=trials, seed=seed, execution=execution)


def collect_cases(
    cases: Sequence[Case],
    methods: Sequence[SearchMethod],
    *,
    trials: int,
    seed: int,
    execution: Execution,
) -> list[QueryCounts]:
    """Search each case with each method. Unlike those of `collect_queries`, cases may be mixed."""
    tasks = list(tasks_for(cases, methods, trials, seed))
    return pooled(runner.collect(tasks, LAYOUT, execution))


def read_queries(log: Log, **filters: object) -> list[QueryCounts]:
    """Return the counts in a log, of this release or an earlier one, without running anything.

    Each of ``filters`` names a column, such as ``problem``, ``size``, ``schedule`` or ``seed``, and
    gives a value to keep, a list of them, or a function that tests the column's text.
    """
    return pooled(read_log(log, LAYOUT, filters))


def _checked_sizes(sizes: Iterable[int] | int) -> list[int]:
    if not isinstance(sizes, Iterable):
        sizes = [sizes]
    return [checked_integer(size, "a size", 1) for size in sizes]


def _check_loggable(methods: Sequence[SearchMethod]) -> None:
    """Refuse an option that is shown by its address, which says nothing of its content."""
    for method in methods:
        if " at 0x" in method.described_options:
            raise InputError(
                f"a log cannot tell these options from others: {method.described_options}",
                advice="leave out the log, or give the object a repr",
            )
