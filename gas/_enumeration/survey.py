"""One threaded pass over a space, in chunks, in bounded memory."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from _gas_base.environment import core_count
from gas._enumeration.accumulator_kernel import KEPT, LEAST, LEAST_COUNT, LEAST_RANK, Accumulator
from gas._enumeration.interruption import BRIEF_STEPS, in_threads, new_flag
from gas._enumeration.paths import Paths, Strings
from gas._enumeration.rows import INFEASIBLE, Ints, Progress, Row
from gas._enumeration.tiles import TileEnumerator
from gas._enumeration.walk import WalkEnumerator

_CHUNK = 1 << 22
_MAX_THREADS = 16

Enumerator = TileEnumerator | WalkEnumerator


def enumerator_for(rows: list[Row], ranking: Paths | Strings) -> Enumerator:
    return (
        WalkEnumerator(rows, ranking)
        if isinstance(ranking, Paths)
        else TileEnumerator(rows, ranking)
    )


@dataclass(frozen=True)
class PassResult:
    """The answers of one pass. Kept candidates are sorted by cost, then by rank."""

    counts: dict[int, int]
    kept_costs: Ints
    kept_ranks: Ints
    histogram: Ints
    least: int
    least_rank: int
    least_count: int


def survey(
    enumerator: Enumerator,
    *,
    limits: Sequence[int] = (),
    cutoff: int = -INFEASIBLE,
    origin: int = 0,
    shift: int = 0,
    bins: int = 0,
    discard: Callable[[int, Ints], bool] | None = None,
    progress: Progress | None = None,
) -> PassResult:
    """Count the costs below each limit, keep those below the cutoff, and find the least.

    ``discard`` is shown each chunk's start and kept ranks, and says whether to drop them.
    """
    total = enumerator.candidates
    descending = np.array(sorted(set(limits), reverse=True), np.int64)
    descending = np.append(descending, np.full(-len(descending) % 3, -INFEASIBLE))
    chunks = iter(range(0, total, _CHUNK))
    lock = threading.Lock()
    kept: dict[int, tuple[Ints, Ints]] = {}

    def work(cancelled: Ints) -> Accumulator:
        scan = enumerator.scanner()
        room = min(total, _CHUNK) if cutoff > -INFEASIBLE else 0
        into = Accumulator(
            limits=descending,
            counts=np.zeros_like(descending),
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
                start = next(chunks, None)
            if start is None:
                break
            scan(start, min(start + _CHUNK, total), into)
            count, into.state[KEPT] = into.state[KEPT], 0
            if discard and discard(start, into.kept_ranks[:count]):
                count = 0
            kept[start] = into.kept_costs[:count].copy(), into.kept_ranks[:count].copy()
        return into

    def report() -> None:
        if progress:
            progress("enumerating", min(len(kept) * _CHUNK, total), total)

    if total > _CHUNK:
        tallies = in_threads(work, min(_MAX_THREADS, core_count()), report)
    elif total * enumerator.steps_each > BRIEF_STEPS:
        tallies = in_threads(work, 1, report)
    else:
        tallies = [work(new_flag())]

    costs, ranks = (np.concatenate([kept[start][k] for start in sorted(kept)]) for k in (0, 1))
    order = np.argsort(costs, kind="stable")
    least, least_rank = min((int(t.state[LEAST]), int(t.state[LEAST_RANK])) for t in tallies)
    counts = np.sum([t.counts for t in tallies], axis=0)
    return PassResult(
        counts=dict(zip(descending.tolist(), counts.tolist(), strict=True)),
        kept_costs=costs[order],
        kept_ranks=ranks[order],
        histogram=np.sum([t.histogram for t in tallies], axis=0),
        least=least,
        least_rank=least_rank,
        least_count=sum(int(t.state[LEAST_COUNT]) for t in tallies if t.state[LEAST] == least),
    )
