"""The listing backend: the exact distribution at any size, from a list of the marked candidates.

A measurement depends only on the marked set's weight, and on a draw from it or from the rest. The
rest is drawn from the start by rejection.
"""

from __future__ import annotations

import math
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from _gas_base.errors import InputError
from gas._backends.interface import Backend, Opening, Task
from gas._backends.simulated.in_memory import angle, limit_of
from gas._encoding.costs import Level
from gas._enumeration.rows import INFEASIBLE
from gas._listing.own_lister import list_by_own
from gas._listing.shortlist import Request, Shortlist
from gas._listing.solver_lister import list_by_solvers
from gas._model.polynomials.objectives import Bits


class ListingBackend(Backend):
    """One search's draws, at thresholds that the list covers."""

    def __init__(self, task: Task, shortlist: Shortlist) -> None:
        self._list, self._rng, self._space = shortlist, task.rng, task.encoding.space
        self._idle, bias = list(shortlist.idle), self._space.bias
        self._used = np.setdiff1d(np.arange(self._space.size), self._idle)
        self._chances = np.full(self._space.size, 0.5) if bias is None else np.array(bias)
        rows = shortlist.rows[:, self._used]
        self._before = self._running_weights(shortlist.rows)
        self._places = {row.tobytes(): place for place, row in enumerate(rows)}
        self.notes = shortlist.notes
        self.opening = Opening(
            shortlist.solver,
            None if shortlist.limit >= INFEASIBLE else shortlist.limit,
            listed=len(rows) << len(self._idle),
            weight=float(self._before[-1]),
            weight_of_ties=float(self._running_weights(shortlist.ties)[-1]),
            gap=float(shortlist.slack * task.encoding.cost.step),
        )
        if len(shortlist.ties) and not len(rows):
            self.opening = self.opening._replace(
                optimum=self._with_idle_bits_drawn(shortlist.ties[0]),
                optima_seen=len(shortlist.ties) << len(self._idle),
            )

    def _running_weights(self, rows: Bits) -> NDArray[np.float64]:
        """Return the start's chance of the first 0, 1, 2... rows, with any idle bits."""
        if self._space.bias is None:
            return np.arange(len(rows) + 1) / (self._space.candidates >> len(self._idle))
        chances = self._chances[self._used]
        weights = np.where(rows[:, self._used], chances, 1 - chances).prod(axis=1)
        return np.concatenate([[0], np.cumsum(weights)])

    def _with_idle_bits_drawn(self, row: Bits) -> Bits:
        bits = row.copy()
        bits[self._idle] = self._rng.random(len(self._idle)) < self._chances[self._idle]
        return bits

    def measure(self, level: Level, rotations: int) -> Bits:
        marked = int(self._list.costs.searchsorted(limit_of(level)))
        weight = self._before[marked]
        everything = marked << len(self._idle) == self._space.candidates
        if everything or self._rng.random() < math.sin(angle(weight, 1, rotations)) ** 2:
            place = int(self._before.searchsorted(self._rng.random() * weight, side="right")) - 1
            return self._with_idle_bits_drawn(self._list.rows[min(place, marked - 1)])
        while True:
            bits = self._space.sample(self._rng)
            if self._places.get(bits[self._used].tobytes(), marked) >= marked:
                return bits


def open_listing(task: Task, has_fallback: bool = False) -> ListingBackend:
    encoding = task.encoding
    if encoding.cost.unrounded:
        raise InputError("the fejer encoding blurs the marked set, so it cannot be listed")
    budgets = task.time_limit, task.memory_limit
    request = Request(limit_of(task.level), *budgets, task.progress, has_fallback)
    known = task.cache.get("own list", encoding.options)
    if known is not None and known.limit < request.limit:
        return ListingBackend(task, known)
    if encoding.model.lister is not None:
        with suppress(NotImplementedError):
            shortlist = list_by_own(encoding, encoding.model.lister, request)
            if shortlist.limit < request.limit:
                # It ended at its own length, so it serves any later search from further up.
                task.cache.put("own list", encoding.options, shortlist)
            return ListingBackend(task, shortlist)
    return ListingBackend(task, list_by_solvers(encoding, request, task.cache))
