"""One threaded pass over a space, in chunks, in bounded memory."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from _gas_base.environment import core_count
from gas._enumeration.accumulator_kernel import (
    KEPT,
    LEAST,
    LEAST_COUNT,
    LEAST_RANK,
    LEVELS_AT_ONCE,
    Accumulator,
)
from gas._enumeration.interruption import UNINTERRUPTED_STEPS, in_threads, new_flag
from gas._enumeration.ranking import Paths, Strings
from gas._enumeration.rows import INFEASIBLE, Ints, Progress, Row
from gas._enumeration.tiles import TileEnumerator
from gas._enumeration.walk import WalkEnumerator

# The candidates that a thread takes at a time, a multiple of every tile's length. A biased search
# draws chunk by chunk, so its seeded results depend on this. Arbitrary: to keep all takes 64 MiB.
_CHUNK = 1 << 22
# Arbitrary: so many threads' room for a chunk comes to 1 GiB.
_MAX_THREADS = 16

_BELOW_ALL = -INFEASIBLE
"""A level that no cost is below."""

Enumerator = TileEnumerator | WalkEnumerator


def enumerator_for(rows: list[Row], ranking: Paths | Strings) -> Enumerator:
    if isinstance(ranking, Paths):
        return WalkEnumerator(rows, ranking)
    return TileEnumerator(rows, ranking)


@dataclass(frozen=True)
class PassResult:
    """The answers of one pass. Kept candidates are sorted by cost, then by rank."""

    counts: dict[int, int]
    """By level: how many costs are below it."""
    kept_costs: Ints
    kept_ranks: Ints
    histogram: Ints
    least: int
    least_rank: int
    """The first rank that has the least cost."""
    least_count: int


def run_pass(
    enumerator: Enumerator,
    *,
    levels: Sequence[int] = (),
    cutoff: int = _BELOW_ALL,
    origin: int = 0,
    shift: int = 0,
    bins: int = 0,
    discard: Callable[[int, Ints], bool] | None = None,
    progress: Progress | None = None,
) -> PassResult:
    """Evaluate every candidate once, find the least cost, and answer these other questions.

    Args:
        enumerator: The space and its costs.
        levels: The costs below each of these are counted.
        cutoff: The candidates that cost less than this are kept.
        origin: The histogram's bin 0 counts the costs below this.
        shift: Its other bins are 2^shift wide, except that the last has no upper end.
        bins: The length of the histogram, or 0 for none.
        discard: Is shown each chunk's first rank and kept ranks, and says whether to drop them.
        progress: Is told now and then how far a long pass has come.
    """
    total = enumerator.candidates
    padded_levels = _padded_levels(levels)
    room = min(total, _CHUNK) if cutoff > _BELOW_ALL else 0
    chunk_starts = iter(range(0, total, _CHUNK))
    lock = threading.Lock()
    kept: dict[int, tuple[Ints, Ints]] = {}  # By chunk: the costs, and the ranks.

    def work(cancelled: Ints) -> Accumulator:
        scan = enumerator.scanner()
        into = Accumulator(
            levels=padded_levels,
            counts=np.zeros_like(padded_levels),
            cutoff=cutoff,
            kept_costs=np.empty(room, np.int64),
            kept_ranks=np.empty(room, np.int64),
            origin=origin,
            shift=shift,
            histogram=np.zeros(bins, np.int64),
            state=np.array([INFEASIBLE, 0, 0, 0], np.int64),
            cancelled=cancelled,
        )
        while not cancelled[0]:
            with lock:
                start = next(chunk_starts, None)
            if start is None:
                break
            into.state[KEPT] = 0
            scan(start, min(start + _CHUNK, total), into)
            count = into.state[KEPT]
            if discard is not None and discard(start, into.kept_ranks[:count]):
                count = 0
            kept[start] = into.kept_costs[:count].copy(), into.kept_ranks[:count].copy()
        return into

    def report() -> None:
        if progress is not None:
            progress("enumerating", min(len(kept) * _CHUNK, total), total)

    if total > _CHUNK:
        accumulators = in_threads(work, min(_MAX_THREADS, core_count()), report)
    elif total * enumerator.steps_each > UNINTERRUPTED_STEPS:  # Too long for Ctrl-C to wait.
        accumulators = in_threads(work, 1, report)
    else:
        accumulators = [work(new_flag())]
    return _merged(accumulators, [kept[start] for start in sorted(kept)])


def _padded_levels(levels: Sequence[int]) -> Ints:
    """Return levels in the form that an `Accumulator` takes."""
    descending = sorted(set(levels), reverse=True)
    while len(descending) % LEVELS_AT_ONCE != 0:
        descending.append(_BELOW_ALL)
    return np.array(descending, np.int64)


def _merged(accumulators: list[Accumulator], kept: list[tuple[Ints, Ints]]) -> PassResult:
    """Join the threads' answers, and the costs and ranks that were kept from each chunk."""
    kept_costs = np.concatenate([costs for costs, _ in kept])
    kept_ranks = np.concatenate([ranks for _, ranks in kept])
    order = np.argsort(kept_costs, kind="stable")

    states = [accumulator.state.tolist() for accumulator in accumulators]
    least = min(state[LEAST] for state in states)
    states_at_least = [state for state in states if state[LEAST] == least]

    levels = accumulators[0].levels
    counts = np.sum([accumulator.counts for accumulator in accumulators], axis=0)
    return PassResult(
        counts=dict(zip(levels.tolist(), counts.tolist(), strict=True)),
        kept_costs=kept_costs[order],
        kept_ranks=kept_ranks[order],
        histogram=np.sum([accumulator.histogram for accumulator in accumulators], axis=0),
        least=least,
        least_rank=min(state[LEAST_RANK] for state in states_at_least),
        least_count=sum(state[LEAST_COUNT] for state in states_at_least),
    )
