"""A task, and the batches of trials that have been counted for it."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

Counts = dict[str, Any]
"""Numbers, or lists of them. Either kind adds with +."""
Key = tuple[tuple[str, str], ...]
Batches = dict[tuple[int, int], Counts]
"""(first trial, one past the last) -> what they counted."""

_FIRST_BATCH = 256


class Tally(NamedTuple):
    """A task's parameters, as `key_of` writes them, and its total counts."""

    parameters: dict[str, str]
    counts: Counts


def key_of(parameters: dict[str, Any]) -> Key:
    """Write parameters as a log gives them back: as text, on one line, with single spaces."""
    return tuple(sorted((name, " ".join(str(value).split())) for name, value in parameters.items()))


def seed_of(*content: Any) -> int:
    """Derive a seed from content, the same in every process."""
    return int.from_bytes(hashlib.sha256(json.dumps(content).encode()).digest()[:8])


@dataclass(frozen=True)
class Task:
    """Trials 0..total − 1 of one experiment, which its ``parameters`` identify.

    ``work(start, stop)`` counts a range of trials. Trial i must depend on the parameters and on i
    alone; that is what makes results the same for any workers, and after a resume.
    """

    parameters: dict[str, Any]
    work: Callable[[int, int], Counts]
    total: int
    batch: int
    enough: Callable[[Counts], bool] | None = None
    """Asked after each whole batch, in order, whether to stop early."""

    @property
    def key(self) -> Key:
        return key_of(self.parameters)

    def boundary(self, trial: int) -> int:
        """Return where a trial's batch ends. To stop early, batches start small and double."""
        end = (trial // self.batch + 1) * self.batch
        if self.enough is not None:
            end = min(end, max(_FIRST_BATCH, 1 << trial.bit_length()))
        return min(end, self.total)

    def plan(self, stored: Batches) -> Iterator[tuple[int, int]]:
        """Yield the ranges that cover the task, using stored ones wherever they fit."""
        ends: dict[int, list[int]] = {}
        for first, stop in stored:
            ends.setdefault(first, []).append(stop)
        start = 0
        while start < self.total:
            boundary = self.boundary(start)
            stop = max((end for end in ends.get(start, ()) if end <= boundary), default=boundary)
            yield start, stop
            start = stop


def add(total: Counts, counts: Counts) -> Counts:
    return {name: total[name] + value if total else value for name, value in counts.items()}


def merged(stored: Batches) -> Counts:
    """Add up the longest unbroken run of trials from the first."""
    reached: dict[int, tuple[int, int] | None] = {0: None}
    for start, stop in sorted(stored):
        if start in reached:
            reached.setdefault(stop, (start, stop))
    path, step = [], reached[max(reached)]
    while step is not None:
        path.append(stored[step])
        step = reached[step[0]]
    total: Counts = {}
    for counts in reversed(path):
        total = add(total, counts)
    return total
