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
from gas._backends.simulated.amplification import angle, chance_of_marked, integer_level
from gas._encoding.costs import Level
from gas._encoding.encoding import Encoding
from gas._enumeration.passes import enumerator_for, run_pass
from gas._enumeration.rows import INFEASIBLE, Ints, Progress, rows_of
from gas._enumeration.tabulation import ranking_of
from gas._model.polynomials.candidates import Bits

CANDIDATES_PER_DRAW = 1 << 14
"""The stream has one draw for this many candidates. Arbitrary: it costs little beside a pass."""
# A pass keeps all that beat this many of the best draws: about 200,000 candidates, however they
# tie. Arbitrary.
_KEPT_DRAWS = 12
# The bins of the histogram that bounds the count below any level. Arbitrary: 1 MB of counts.
_BINS = 1 << 17
# Derived: a bin for the costs below the range, one that its end may fill in part, and one above it.
_SPARE_BINS = 3

# Unmarked candidates are drawn by rejection, in batches. Arbitrary: all three.
_FIRST_BATCH = 4
_BATCH_GROWTH = 4
_LARGEST_BATCH = 1 << 18


class CostCounts:
    """What passes over one space have learnt of how many candidates lie below a level.

    The count is exact at the levels that a pass was asked about, and up to the ``cutoff``, below
    which all candidates are kept. Elsewhere a histogram may bound it.
    """

    def __init__(self, encoding: Encoding) -> None:
        self.enumerator = enumerator_for(rows_of(encoding), ranking_of(encoding.space))
        self.passes = 0
        self.cutoff = -INFEASIBLE
        self.kept_ranks: Ints = np.zeros(0, np.int64)
        """The candidates below the cutoff, best first."""
        self._kept_costs: Ints = np.zeros(0, np.int64)
        self._count_by_level: dict[int, int] = {}
        self._bin_edges: Ints = np.zeros(0, np.int64)
        self._count_below_edge: Ints = np.zeros(0, np.int64)

    def bounds_below(self, level: int) -> tuple[int, int]:
        """Return the least and the most candidates that can be below a level."""
        if level <= self.cutoff:
            count = int(self._kept_costs.searchsorted(level))
            return count, count
        if level in self._count_by_level:
            count = self._count_by_level[level]
            return count, count

        next_edge = int(self._bin_edges.searchsorted(level))
        least = int(self._count_below_edge[next_edge - 1]) if next_edge else 0
        if next_edge == len(self._bin_edges):
            return least, self.enumerator.candidates
        most = int(self._count_below_edge[next_edge])
        if self._bin_edges[next_edge] == level:
            return most, most
        return least, most

    def make_pass(
        self, levels: list[int], cutoff: int, top_cost: int, progress: Progress | None
    ) -> None:
        """Count the candidates below each of the levels, and keep those below the cutoff.

        A second pass means that searches are being repeated. It also makes a histogram of the costs
        up to ``top_cost``, which spares most later searches a pass of their own.
        """
        makes_histogram = self.passes > 0 and not len(self._bin_edges)
        keeps_more = cutoff > self.cutoff
        origin = min(cutoff, top_cost)
        shift = ((top_cost - origin) // (_BINS - _SPARE_BINS)).bit_length()
        found = run_pass(
            self.enumerator,
            levels=[INFEASIBLE, *levels] if makes_histogram else levels,
            cutoff=cutoff if keeps_more else -INFEASIBLE,
            origin=origin,
            shift=shift,
            bins=_BINS if makes_histogram else 0,
            progress=progress,
        )
        self.passes += 1
        self._count_by_level |= found.counts
        if cutoff > self.cutoff:  # Not keeps_more: another thread's pass may have ended meanwhile.
            self._kept_costs, self.kept_ranks = found.kept_costs, found.kept_ranks
            self.cutoff = cutoff
        if makes_histogram:
            edges = ((top_cost - origin) >> shift) + 2  # From the origin to the first past the top.
            self._count_below_edge = np.cumsum(found.histogram[:edges])
            self._bin_edges = origin + (np.arange(edges) << shift)


class Streamed(Backend):
    """One search's draws."""

    def __init__(self, task: Task) -> None:
        encoding = task.encoding
        self._counts = task.cache.get_or_build(
            "cost counts", encoding.options, lambda: CostCounts(encoding)
        )
        self._enumerator = self._counts.enumerator
        self._rng = task.rng
        self._progress = task.progress
        self._improvement_at: dict[int, int] = {}
        """The stream's records: by level, the rank of the improvement that is waiting there."""
        self._last_record = -INFEASIBLE
        """The stream's best cost. From this level down, improvements are among those kept."""
        self._cutoff = -INFEASIBLE
        """The level below which a pass should keep all candidates."""
        self._top_cost = -INFEASIBLE
        """The stream's worst feasible cost."""

    def measure(self, level: Level, rotations: int) -> Bits:
        level = integer_level(level)
        if level > self._last_record and level not in self._improvement_at:
            self._draw_stream(level)
        is_past_stream = level <= self._last_record
        if is_past_stream and self._counts.cutoff < level:
            self._make_pass()

        if not self._draw_is_marked(level, rotations):
            rank = self._draw_unmarked(level)
        elif is_past_stream:
            marked, _ = self._counts.bounds_below(level)
            rank = int(self._counts.kept_ranks[self._rng.integers(marked)])
        else:
            rank = self._improvement_at.pop(level)
        return self._enumerator.bits(rank)

    def _draw_uniformly(self, count: int) -> tuple[Ints, Ints]:
        """Return the ranks and the costs of some random candidates."""
        ranks = self._rng.integers(self._enumerator.candidates, size=count)
        return ranks, self._enumerator.costs_at(ranks)

    def _draw_stream(self, level: int) -> None:
        """Draw the first improvements on a level, as the records of a stream of uniform draws."""
        length = max(_KEPT_DRAWS, self._enumerator.candidates // CANDIDATES_PER_DRAW)
        ranks, costs = self._draw_uniformly(length)
        best_before = np.minimum.accumulate(np.concatenate([[level], costs]))
        records = np.flatnonzero(costs < best_before[:-1])
        levels_beaten = best_before[records].tolist()
        self._improvement_at = dict(zip(levels_beaten, ranks[records].tolist(), strict=True))
        self._last_record = int(best_before[-1])
        self._cutoff = int(np.partition(costs, _KEPT_DRAWS - 1)[_KEPT_DRAWS - 1])
        # The cutoff is INFEASIBLE if few draws were feasible, and no bin may reach that far.
        lowest_top = min(self._cutoff, INFEASIBLE // 2)
        self._top_cost = int(costs[costs < INFEASIBLE].max(initial=lowest_top))

    def _make_pass(self) -> None:
        levels = list(self._improvement_at)
        self._counts.make_pass(levels, self._cutoff, self._top_cost, self._progress)

    def _draw_is_marked(self, level: int, rotations: int) -> bool:
        """Decide exactly whether a measurement is marked, with a pass only if that needs one.

        The uniform number is drawn first. Bounds on the count of marked candidates give bounds on
        the chance, and those settle it unless the number falls between them.
        """
        uniform = self._rng.random()
        total = self._enumerator.candidates
        least, most = self._counts.bounds_below(level)
        if least < most:
            low = angle(least, total, rotations)
            high = angle(most, total, rotations)
            rough_chance = math.sin((low + high) / 2) ** 2
            largest_error = (high - low) / 2  # The slope of sin² is at most 1.
            if abs(uniform - rough_chance) > largest_error:
                return uniform < rough_chance
            self._make_pass()
            least, _ = self._counts.bounds_below(level)
        return least == total or uniform < chance_of_marked(least, total, rotations)

    def _draw_unmarked(self, level: int) -> int:
        """Draw by rejection. Where unmarked candidates are rare, so is the need for one."""
        batch = _FIRST_BATCH
        while True:
            ranks, costs = self._draw_uniformly(batch)
            is_unmarked = costs >= level
            if is_unmarked.any():
                return int(ranks[is_unmarked.argmax()])
            batch = min(_BATCH_GROWTH * batch, _LARGEST_BATCH)
