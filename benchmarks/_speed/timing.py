"""Times two pieces of work in turns, each in a fresh process with an empty kernel cache.

Taking turns makes a ratio hold when the machine's speed drifts. Separate processes keep each
side's memory and compile time its own.
"""

from __future__ import annotations

import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple

from benchmarks._processes import process_pool

Run = Callable[[int], float]
"""Given a seed, does the work once, and returns how many units of it that was."""
Job = tuple[Any, ...]
"""A module beside this one, its function that prepares a Run, and that function's arguments."""

_SECONDS = 8.0
_LEAST_ROUNDS = 3
_MOST_ROUNDS = 100


class Timing(NamedTuple):
    seconds: float
    """Total time over total units of work, after the first run."""
    first_run_extra: float
    """What the first run took beyond a repeat of it: compiling and importing."""
    peak_megabytes: float


@cache
def _prepared(job: Job) -> Run:
    return getattr(import_module(f"benchmarks._speed.{job[0]}"), job[1])(*job[2:])


def _timed(job: Job, seed: int) -> tuple[float, float]:
    run = _prepared(job)
    start = time.perf_counter()
    units = run(seed)
    return time.perf_counter() - start, units


def _peak_megabytes() -> float:
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 1e6
    import resource

    per_megabyte = 1e6 if sys.platform == "darwin" else 1e6 / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / per_megabyte


def measure(*jobs: Job) -> list[Timing]:
    with ExitStack() as stack:
        folders = [stack.enter_context(tempfile.TemporaryDirectory()) for _ in jobs]
        pools = [
            stack.enter_context(process_pool(1, {"NUMBA_CACHE_DIR": folder})) for folder in folders
        ]

        def turn(seed: int) -> list[tuple[float, float]]:
            return [
                p.submit(_timed, job, seed).result() for p, job in zip(pools, jobs, strict=True)
            ]

        first, rounds, deadline = turn(0), [], time.monotonic() + _SECONDS
        for seed in range(_MOST_ROUNDS):
            rounds.append(turn(seed))
            if len(rounds) >= _LEAST_ROUNDS and time.monotonic() > deadline:
                break
        return [
            Timing(
                sum(r[side][0] for r in rounds) / sum(r[side][1] for r in rounds),
                max(0.0, first[side][0] - rounds[0][side][0]),
                pool.submit(_peak_megabytes).result(),
            )
            for side, pool in enumerate(pools)
        ]
