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
"""What identifies a task: its parameters' names and values, as text, sorted by name."""
Span = tuple[int, int]
"""A batch's first trial, and one past its last."""
Batches = dict[Span, Counts]

# The trials in the first batch of a task that may stop early. Arbitrary, but a log's batches are
# reused only where they end as planned, so a change makes old logs count again.
_FIRST_BATCH = 256


class Tally(NamedTuple):
    """A task's parameters, as `key_of` writes them, and its total counts."""

    parameters: dict[str, str]
    counts: Counts


def as_logged(value: object) -> str:
    """Write a parameter as a log gives it back: as text, on one line, with single spaces."""
    return " ".join(str(value).split())


def key_of(parameters: dict[str, Any]) -> Key:
    return tuple(sorted((name, as_logged(value)) for name, value in parameters.items()))


def seed_of(*content: Any) -> int:
    """Derive a 64-bit seed from content, the same in every process."""
    digest = hashlib.sha256(json.dumps(content).encode()).digest()
    return int.from_bytes(digest[:8])


def digest_of(*content: Any) -> str:
    """Return a short name for content. The x keeps a spreadsheet from reading it as a number."""
    return f"x{seed_of(*content):016x}"


@dataclass(frozen=True)
class Task:
    """Trials 0..total − 1 of one experiment.

    Attributes:
        parameters: What identifies the experiment in a log.
        work: ``work(start, stop)`` counts a range of trials. Trial i must depend on the parameters
            and on i alone; that is what makes results the same for any workers, and after a resume.
        total: The number of trials.
        batch: The most trials in a batch.
        enough: Given the total counts after each complete batch, in order, says whether to stop.
    """

    parameters: dict[str, Any]
    work: Callable[[int, int], Counts]
    total: int
    batch: int
    enough: Callable[[Counts], bool] | None = None

    @property
    def key(self) -> Key:
        return key_of(self.parameters)

    def batch_end(self, trial: int) -> int:
        """Return where a trial's batch ends. To stop early, batches start small and double."""
        end = (trial // self.batch + 1) * self.batch
        if self.enough is not None:
            next_power_of_two = 1 << trial.bit_length()
            end = min(end, max(_FIRST_BATCH, next_power_of_two))
        return min(end, self.total)

    def plan(self, stored: list[Span]) -> Iterator[Span]:
        """Yield the spans that cover the task, using stored ones wherever they fit.

        A stored span may be only a part of a batch, if an earlier run asked for fewer trials.
        """
        stored_stops: dict[int, list[int]] = {}
        for start, stop in stored:
            stored_stops.setdefault(start, []).append(stop)
        start = 0
        while start < self.total:
            end = self.batch_end(start)
            fitting = [stop for stop in stored_stops.get(start, ()) if stop <= end]
            stop = max(fitting, default=end)
            yield start, stop
            start = stop


def add(total: Counts, counts: Counts) -> Counts:
    """Return the sum of two sets of counts, of which the first may be empty."""
    if not total:
        return dict(counts)
    return {name: total[name] + value for name, value in counts.items()}


def total_of(stored: Batches) -> Counts:
    """Add up the longest unbroken run of trials from the first.

    Runs of different lengths leave overlapping spans, so this finds a chain of spans from trial 0
    in which each starts where the last one stopped.
    """
    span_ending_at: dict[int, Span] = {}
    for start, stop in sorted(stored):
        if start == 0 or start in span_ending_at:
            span_ending_at.setdefault(stop, (start, stop))
    chain = []
    trial = max(span_ending_at, default=0)
    while trial > 0:
        span = span_ending_at[trial]
        chain.append(span)
        trial = span[0]
    total: Counts = {}
    for span in reversed(chain):
        total = add(total, stored[span])
    return total
