"""The local search's share of the time, while no proof comes."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING

import numpy as np

from gas._encoding.encoding import Encoding
from gas._listing.candidates.pool import CandidatePool
from gas._listing.shortlist import Request

if TYPE_CHECKING:
    from gas._local_search.search import LocalSearch

# The solvers have this share of the time limit to themselves, so easy models never pay for it.
_WAIT = 1 / 6
# It then runs for this share of the limit, but no longer than this. Beside three solvers on two
# cores, that leaves it several times what simulated annealing is usually given.
_SHARE, _MOST_SECONDS = 1 / 2, 15.0
# Between two slices the caller hears the solvers, and shows its progress.
_SLICE = 0.2


class LocalSearchTurns:
    """Adds the local search's best candidate to the known ones."""

    def __init__(self, encoding: Encoding, request: Request) -> None:
        self._encoding, self._request = encoding, request
        seconds = min(_SHARE * request.seconds, _MOST_SECONDS)
        self._seconds_left = 0 if request.has_fallback else seconds
        self._search: LocalSearch | None = None

    def take_turn(self, known: CandidatePool) -> bool:
        """Run for a moment if the solvers have had their start, and say whether they have."""
        is_due = self._request.spent() > _WAIT * self._request.seconds
        if is_due and self._seconds_left > 0:
            self._run_slice(known)
        return is_due

    def finish(self, known: CandidatePool, bound: int) -> None:
        """Use the time that is left to it, or stop on reaching a cost that nothing beats."""
        while self._seconds_left > 0 and known.best_cost > bound:
            self._request.show_progress()
            self._run_slice(known)

    def _run_slice(self, known: CandidatePool) -> None:
        if self._search is None:
            from gas._local_search.search import LocalSearch

            # A fixed seed, since a list is shared by searches with any seed.
            self._search = LocalSearch(self._encoding, np.random.default_rng(0))
        began = time.monotonic()
        can_go_on = self._search.run(min(_SLICE, self._seconds_left))
        # A slice that compiles takes far longer, and must not use up the share.
        spent = min(time.monotonic() - began, 2 * _SLICE)
        self._seconds_left = self._seconds_left - spent if can_go_on else 0
        if self._search.best is not None:
            known.learn(known.widened(self._search.best[None, known.used]))
