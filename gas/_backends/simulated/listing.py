"""The listing backend: the exact distribution at any size, from a list of the marked candidates.

A measurement depends only on the marked set's weight, and on a draw from it or from the rest. The
rest is drawn from the start by rejection.
"""

from __future__ import annotations

from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from _gas_base.errors import InputError
from gas._backends.interface import Backend, ListSummary, Task
from gas._backends.simulated.amplification import chance_of_marked, integer_level
from gas._encoding.costs import Level
from gas._enumeration.rows import INFEASIBLE
from gas._listing.own_lister import list_by_own_lister
from gas._listing.shortlist import ListingRequest, Shortlist
from gas._listing.solver_lister import list_by_solvers
from gas._model.polynomials.candidates import Bits


def open_listing(task: Task, has_fallback: bool = False) -> ListingBackend:
    """List the best candidates, and return a backend that draws from them.

    ``has_fallback`` says that the caller will enumerate if this raises `ListingUnfinished`.
    """
    if task.encoding.cost.unrounded:
        raise InputError("the fejer encoding blurs the marked set, so it cannot be listed")
    request = ListingRequest(
        level=integer_level(task.level),
        seconds=task.time_limit,
        memory=task.memory_limit,
        progress=task.progress,
        has_fallback=has_fallback,
    )
    return ListingBackend(task, _shortlist_for(task, request))


def _shortlist_for(task: Task, request: ListingRequest) -> Shortlist:
    """Return the list of the problem's own lister, or the solvers' if it has none or declines."""
    encoding = task.encoding
    earlier = task.cache.get("own list", encoding.options)
    if earlier is not None and earlier.level < request.level:
        return earlier
    if encoding.model.lister is not None:
        with suppress(NotImplementedError):
            shortlist = list_by_own_lister(encoding, encoding.model.lister, request)
            if shortlist.level < request.level:
                # It ended at its own length, so it serves any later search from further up.
                task.cache.put("own list", encoding.options, shortlist)
            return shortlist
    return list_by_solvers(encoding, request, task.cache)


class ListingBackend(Backend):
    """One search's draws, at levels that the list covers.

    A row of the list stands for all values of the idle bits, which are drawn as the start has them.
    """

    def __init__(self, task: Task, shortlist: Shortlist) -> None:
        space = task.encoding.space
        self._space = space
        self._rng = task.rng
        self._shortlist = shortlist
        self._idle = list(shortlist.idle)
        self._used = np.setdiff1d(np.arange(space.size), self._idle)
        self._chances_of_one = np.full(space.size, 0.5)
        if space.bias is not None:
            self._chances_of_one = np.array(space.bias)
        self._weight_before = self._running_weights(shortlist.rows)
        used_bits = shortlist.rows[:, self._used]
        self._place_of = {row.tobytes(): place for place, row in enumerate(used_bits)}
        self.notes = shortlist.notes
        self.list_summary = self._summary(task)

    def measure(self, level: Level, rotations: int) -> Bits:
        marked_rows = int(self._shortlist.costs.searchsorted(integer_level(level)))
        weight = self._weight_before[marked_rows]
        all_are_marked = self._candidates_in(marked_rows) == self._space.candidates
        if all_are_marked or self._rng.random() < chance_of_marked(weight, 1, rotations):
            return self._draw_marked(marked_rows)
        return self._draw_unmarked(marked_rows)

    def _draw_marked(self, marked_rows: int) -> Bits:
        weight = self._rng.random() * self._weight_before[marked_rows]
        place = int(self._weight_before.searchsorted(weight, side="right")) - 1
        place = min(place, marked_rows - 1)  # Rounding may have led past the end.
        return self._with_idle_bits_drawn(self._shortlist.rows[place])

    def _draw_unmarked(self, marked_rows: int) -> Bits:
        while True:
            bits = self._space.sample(self._rng)
            place = self._place_of.get(bits[self._used].tobytes())
            if place is None or place >= marked_rows:
                return bits

    def _summary(self, task: Task) -> ListSummary:
        shortlist = self._shortlist
        summary = ListSummary(
            solver=shortlist.solver,
            level=None if shortlist.level >= INFEASIBLE else shortlist.level,
            listed=self._candidates_in(len(shortlist.rows)),
            weight=float(self._weight_before[-1]),
            weight_of_ties=float(self._running_weights(shortlist.ties)[-1]),
            gap=float(shortlist.gap * task.encoding.cost.step),
        )
        ties_are_optima = len(shortlist.ties) and not len(shortlist.rows)
        if not ties_are_optima:
            return summary
        return summary._replace(
            optimum=self._with_idle_bits_drawn(shortlist.ties[0]),
            optima_seen=self._candidates_in(len(shortlist.ties)),
        )

    def _candidates_in(self, row_count: int) -> int:
        return row_count << len(self._idle)

    def _running_weights(self, rows: Bits) -> NDArray[np.float64]:
        """Return the start's chance of the first 0, 1, 2... rows, with any idle bits."""
        if self._space.bias is None:
            return np.arange(len(rows) + 1) / (self._space.candidates >> len(self._idle))
        chances = self._chances_of_one[self._used]
        weights = np.where(rows[:, self._used], chances, 1 - chances).prod(axis=1)
        return np.concatenate([[0], np.cumsum(weights)])

    def _with_idle_bits_drawn(self, row: Bits) -> Bits:
        bits = row.copy()
        bits[self._idle] = self._rng.random(len(self._idle)) < self._chances_of_one[self._idle]
        return bits
