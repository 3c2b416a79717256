"""The local search's share of the time, while no proof comes."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING

import numpy as np

from gas._encoding.encoding import Encoding
from gas._listing.candidates.pool import CandidatePool
from gas._listing.shortlist import ListingRequest

if TYPE_CHECKING:
    from gas._local_search.search import LocalSearch

# The solvers have this share of the time limit to themselves, so that easy models never pay for the
# local search. Arbitrary.
_SHARE_BEFORE_START = 1 / 6
# It then runs for this share of the limit. Arbitrary.
_SHARE_OF_LIMIT = 1 / 2
# But it runs no longer than this. Arbitrary: beside three solvers on two cores, that leaves it
# several times what simulated annealing is usually given.
_MAX_SECONDS = 15.0
# Between two turns the caller reads the solvers' messages, and shows its progress. Arbitrary.
_TURN_SECONDS = 0.2
# A turn that compiles the kernels takes far longer, and is charged only this much. Arbitrary.
_MAX_CHARGE_FOR_TURN = 2 * _TURN_SECONDS


class LocalSearchTurns:
    """Runs the local search in short turns, and adds its best candidate to a pool after each."""

    def __init__(self, encoding: Encoding, request: ListingRequest) -> None:
        self._encoding = encoding
        self._request = request
        self._search: LocalSearch | None = None
        self._seconds_left = min(_SHARE_OF_LIMIT * request.seconds, _MAX_SECONDS)
        if request.has_fallback:
            self._seconds_left = 0

    def is_due(self) -> bool:
        """Say whether the solvers have had their time alone."""
        return self._request.elapsed() > _SHARE_BEFORE_START * self._request.seconds

    def take_turn(self, pool: CandidatePool) -> None:
        """Run for a moment, if any of the local search's time is left."""
        if self._seconds_left <= 0:
            return
        if self._search is None:
            from gas._local_search.search import LocalSearch  # Slow to load, and rarely needed.

            # A fixed seed, since a list is shared by searches with any seed.
            self._search = LocalSearch(self._encoding, np.random.default_rng(0))
        began = time.monotonic()
        can_go_on = self._search.run(min(_TURN_SECONDS, self._seconds_left))
        if can_go_on:
            self._seconds_left -= min(time.monotonic() - began, _MAX_CHARGE_FOR_TURN)
        else:
            self._seconds_left = 0
        if self._search.best is not None:
            used_bits = self._search.best[np.newaxis, pool.used]
            pool.add(pool.widened(used_bits))

    def finish(self, pool: CandidatePool, bound: int) -> None:
        """Use the time that is left, or stop on reaching ``bound``, a cost that nothing beats."""
        while self._seconds_left > 0 and pool.best_cost > bound:
            self._request.show_progress()
            self.take_turn(pool)
