"""The options that every sweep takes, and that change none of its results."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass

from _gas_base.validation import checked_integer

Log = str | os.PathLike[str]
Progress = Callable[[str, int, int | None], None]

DEFAULT_SEED = 0
"""Of every sweep. Arbitrary, but fixed, so that the same command resumes its log."""


@dataclass(frozen=True, kw_only=True)
class Execution:
    """Where a sweep runs and reports.

    Attributes:
        log: A CSV file to append counts to, and to resume from.
        workers: The number of local processes. With 1, the work is done in this one.
        scheduler: The address of a Dask scheduler, to run there instead.
        progress: Called with a stage's name, the work done, and the total.
    """

    log: Log | None = None
    workers: int = 1
    scheduler: str | None = None
    progress: Progress | None = None

    def __post_init__(self) -> None:
        checked_integer(self.workers, "workers", 1)
