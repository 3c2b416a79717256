"""Times two pieces of work in turns, each in a fresh process with an empty kernel cache.

Taking turns makes a ratio hold when the machine's speed drifts. Separate processes keep each
side's memory and compile time its own.
"""

from __future__ import annotations

import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import cache
from importlib import import_module
from typing import NamedTuple

from benchmarks._processes import process_pool

Run = Callable[[int], float]
"""Given a seed, does the work once, and returns how many units of it that was."""

# Rounds go on for at least this long. Arbitrary.
_SECONDS = 8.0
# Arbitrary: even the slowest work is timed on a few seeds.
_MIN_ROUNDS = 3
# Arbitrary.
_MAX_ROUNDS = 100


class Job(NamedTuple):
    """A module beside this one, its function that prepares a `Run`, and that one's arguments.

    It holds names, so that only the process that times the work imports it.
    """

    module: str
    function: str
    arguments: tuple[object, ...] = ()

    def load(self) -> Callable[..., Run]:
        return getattr(import_module(f"benchmarks._speed.{self.module}"), self.function)


class Timing(NamedTuple):
    """What a job costs.

    Attributes:
        seconds: Total time over total units of work, after the first run.
        first_run_extra: What the first run took beyond a repeat of it: compiling and importing.
        peak_megabytes: The most memory that its process held.
    """

    seconds: float
    first_run_extra: float
    peak_megabytes: float


class _Sample(NamedTuple):
    seconds: float
    units: float


class _Side:
    """A job, the process that it runs in, and its runs so far."""

    def __init__(self, job: Job, pool: ProcessPoolExecutor) -> None:
        self._job = job
        self._pool = pool
        self._samples: list[_Sample] = []

    def run(self, seed: int) -> None:
        self._samples.append(self._pool.submit(_timed, self._job, seed).result())

    def timing(self) -> Timing:
        first, *later = self._samples
        seconds = sum(sample.seconds for sample in later)
        units = sum(sample.units for sample in later)
        return Timing(
            seconds=seconds / units,
            first_run_extra=max(0.0, first.seconds - later[0].seconds),
            peak_megabytes=self._pool.submit(_peak_megabytes).result(),
        )


def measure(*jobs: Job) -> list[Timing]:
    """Return each job's timing. In each round, all run once on the same seed."""
    with ExitStack() as stack:
        sides = []
        for job in jobs:
            kernel_cache = stack.enter_context(tempfile.TemporaryDirectory())
            pool = stack.enter_context(process_pool(1, {"NUMBA_CACHE_DIR": kernel_cache}))
            sides.append(_Side(job, pool))
        for side in sides:
            side.run(seed=0)  # This run compiles, and the first round repeats it.
        deadline = time.monotonic() + _SECONDS
        for seed in range(_MAX_ROUNDS):
            for side in sides:
                side.run(seed)
            if seed + 1 >= _MIN_ROUNDS and time.monotonic() > deadline:
                break
        return [side.timing() for side in sides]


@cache
def _prepared(job: Job) -> Run:
    prepare = job.load()
    return prepare(*job.arguments)


def _timed(job: Job, seed: int) -> _Sample:
    run = _prepared(job)
    began = time.perf_counter()
    units = run(seed)
    return _Sample(seconds=time.perf_counter() - began, units=units)


def _peak_megabytes() -> float:
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 1e6
    import resource

    bytes_per_unit = 1 if sys.platform == "darwin" else 1024  # As getrusage(2) has it on each.
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit / 1e6
