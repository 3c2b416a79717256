"""The exact backend for a space too large to keep: the same distribution from a single pass.

Each improvement is uniform among the better candidates, whatever the rotation counts were. The
running records of a stream of uniform draws have just that law, so the first improvements are
drawn before they are asked for. One pass then counts the candidates below each of them, and keeps
the few best, from which the last improvements are drawn.

Counts are facts about the problem, and samples never depend on how they were learnt. So searches
share what is known, and a seed gives the same result either way.
"""

from __future__ import annotations

import math

import numpy as np

from gas._backends.interface import Backend, Task
from gas._backends.simulated.in_memory import angle, limit_of
from gas._encoding.costs import Level
from gas._encoding.encoding import Encoding
from gas._enumeration.rows import INFEASIBLE, Ints, Progress, rows_of
from gas._enumeration.survey import enumerator_for, survey
from gas._enumeration.tabulation import ranking_of
from gas._model.polynomials.objectives import Bits

CANDIDATES_PER_DRAW = 1 << 14
_KEPT_DRAWS = 12
"""Keep all that beat this many of the best draws: about 200,000 candidates, however they tie."""
_BINS = 1 << 17


class CostCounts:
    """What passes over one space have found."""

    def __init__(self, encoding: Encoding) -> None:
        self.enumerator = enumerator_for(rows_of(encoding), ranking_of(encoding.space))
        self.passes = 0
        self.cutoff = -INFEASIBLE
        self.kept_ranks: Ints = np.zeros(0, np.int64)
        self._kept_costs: Ints = np.zeros(0, np.int64)
        self._counts: dict[int, int] = {}
        self._edges: Ints = np.zeros(0, np.int64)
        self._below_edges: Ints = np.zeros(0, np.int64)

    def count(self, limit: int) -> tuple[int, int]:
        """Return the least and the most candidates that can be below ``limit``."""
        if limit <= self.cutoff:
            return (int(self._kept_costs.searchsorted(limit)),) * 2
        if limit in self._counts:
            return (self._counts[limit],) * 2
        after = int(self._edges.searchsorted(limit))
        most = int(self._below_edges[after]) if after < len(self._edges) else None
        if most is not None and self._edges[after] == limit:
            return most, most
        least = int(self._below_edges[after - 1]) if after else 0
        return least, self.enumerator.candidates if most is None else most

    def take(self, limits: list[int], cutoff: int, top: int, progress: Progress | None) -> None:
        """Make a pass. A second one means repeated searches, so it bins all costs up to ``top``."""
        bins = _BINS if self.passes and not len(self._edges) else 0
        origin = min(cutoff, top)
        shift = ((top - origin) // (_BINS - 3)).bit_length()
        found = survey(
            self.enumerator,
            limits=[INFEASIBLE, *limits] if bins else limits,
            cutoff=cutoff if cutoff > self.cutoff else -INFEASIBLE,
            origin=origin,
            shift=shift,
            bins=bins,
            progress=progress,
        )
        self.passes += 1
        self._counts |= found.counts
        if cutoff > self.cutoff:
            self._kept_costs, self.kept_ranks = found.kept_costs, found.kept_ranks
            self.cutoff = cutoff
        if bins:
            used = ((top - origin) >> shift) + 2
            self._below_edges = np.cumsum(found.histogram[:used])
            self._edges = origin + (np.arange(used) << shift)


class Streamed(Backend):
    """One search's draws."""

    def __init__(self, task: Task) -> None:
        encoding = task.encoding
        self.census = task.cache.get_or_build(
            "census", encoding.options, lambda: CostCounts(encoding)
        )
        self._enumerator = self.census.enumerator
        self._rng = task.rng
        self._progress = task.progress
        self._next: dict[int, int] = {}
        """Threshold -> the rank of the improvement that is waiting there."""
        self._tail = self._cutoff = self._top = -INFEASIBLE
        """At and below the tail, improvements come from the kept candidates."""

    def measure(self, level: Level, rotations: int) -> Bits:
        limit = limit_of(level)
        if limit > self._tail and limit not in self._next:
            self._draw_chain(limit)
        if limit <= self._tail and self.census.cutoff < limit:
            self._take_census()
        if not self._is_marked(limit, rotations):
            rank = self._unmarked(limit)
        elif limit > self._tail:
            rank = self._next.pop(limit)
        else:
            rank = int(self.census.kept_ranks[self._rng.integers(self.census.count(limit)[0])])
        return self._enumerator.bits(rank)

    def _draw(self, count: int) -> tuple[Ints, Ints]:
        ranks = self._rng.integers(self._enumerator.candidates, size=count)
        return ranks, self._enumerator.costs_at(ranks)

    def _draw_chain(self, limit: int) -> None:
        ranks, costs = self._draw(
            max(_KEPT_DRAWS, self._enumerator.candidates // CANDIDATES_PER_DRAW)
        )
        standing = np.minimum.accumulate(np.concatenate([[limit], costs]))
        records = np.flatnonzero(costs < standing[:-1])
        self._next = dict(zip(standing[records].tolist(), ranks[records].tolist(), strict=True))
        self._tail = int(standing[-1])
        self._cutoff = int(np.partition(costs, _KEPT_DRAWS - 1)[_KEPT_DRAWS - 1])
        self._top = int(costs[costs < INFEASIBLE].max(initial=min(self._cutoff, INFEASIBLE // 2)))

    def _take_census(self) -> None:
        self.census.take(list(self._next), self._cutoff, self._top, self._progress)

    def _is_marked(self, limit: int, rotations: int) -> bool:
        """Decide exactly. Bounds on the count are enough unless the draw falls between them."""
        draw, total = self._rng.random(), self._enumerator.candidates
        least, most = self.census.count(limit)
        low, high = angle(least, total, rotations), angle(most, total, rotations)
        # The slope of sin² is at most 1.
        if least < most and abs(draw - math.sin((low + high) / 2) ** 2) <= (high - low) / 2:
            self._take_census()
            least = most = self.census.count(limit)[0]
            low = high = angle(least, total, rotations)
        return least == total or draw < math.sin((low + high) / 2) ** 2

    def _unmarked(self, limit: int) -> int:
        """Draw by rejection. Where unmarked candidates are rare, so is the need for one."""
        count = 4
        while True:
            ranks, costs = self._draw(count)
            if (costs >= limit).any():
                return int(ranks[(costs >= limit).argmax()])
            count = min(4 * count, 1 << 18)
