"""The candidates known so far, and the questions to the solvers that add to them."""

from __future__ import annotations

import copy
import time
from collections import defaultdict
from contextlib import closing
from weakref import WeakKeyDictionary

import numpy as np

from gas._encoding.encoding import Encoding
from gas._enumeration.rows import INFEASIBLE
from gas._listing.evaluation import Judge
from gas._listing.program import program_of
from gas._listing.question import Question, Report, coarse
from gas._listing.race import Solver, installed, race
from gas._listing.shortlist import Request, ranked
from gas._model.objectives import Bits

WHOLE = 4096
"""Up to this many candidates below the first threshold are all listed."""
LENGTH = 32
_LEAD = 0.7


class Inquiry:
    """Facts about a problem, by its exact integers. ``rows`` are feasible, and best first."""

    def __init__(self, encoding: Encoding, request: Request) -> None:
        self.request = request
        self._program, self.used = program_of(encoding)
        self.judge, self._solvers, self._lead = Judge(encoding), installed(), _LEAD
        self.rows: Bits = np.zeros((0, encoding.core.size), np.uint8)
        self.costs = np.zeros(0, np.int64)
        self.whole = -INFEASIBLE
        """Every candidate below this is known."""
        self.bound: int | None = None
        """No cost is below this."""
        self.optimised = False
        self.answers: list[tuple[Solver, Report]] = []

    def count(self, limit: int) -> int:
        return int(self.costs.searchsorted(limit))

    def is_long(self) -> bool:
        return self.count(self.request.limit) > WHOLE

    def end(self) -> int:
        """Return where the list would end if no other candidates existed. It can only fall."""
        costs = self.costs
        return int(max(costs[LENGTH], costs[0] + 1)) if self.is_long() else self.request.limit

    def is_exact(self) -> bool:
        """Return whether the solvers optimise the costs unrounded."""
        return not coarse(self._program.objectives)[1]

    def learn(self, rows: Bits, limit: int = INFEASIBLE) -> int:
        """Keep the feasible rows, and return how many of them are below ``limit``."""
        rows, costs = ranked(rows, self.judge.costs(rows))
        self.rows, self.costs = ranked(
            np.concatenate([self.rows, rows]), np.concatenate([self.costs, costs])
        )
        return int(costs.searchsorted(limit))

    def ask(self, limit: int, most: int | None, share: float = 1.0) -> bool:
        """Learn all rows below a limit and return True, or enough of them and return False.

        Enough is ``most``, or all that a long list needs. Without ``most``, learn the best.
        `Spent` is raised once ``share`` of the time has gone.
        """
        if self.used:
            known = self.rows[: self.count(limit), self.used]
            seconds = self.request.left(share)
            ceiling = None if limit >= INFEASIBLE else limit
            given = tuple(row.tobytes() for row in known)
            complete = self._hear(Question(self._program, ceiling, most, seconds, given), limit)
        else:
            self.learn(np.zeros((1, self.rows.shape[1]), np.uint8))
            complete = True
        self.optimised |= most is None
        if complete and (most is not None or not len(self.rows)):
            self.whole = max(self.whole, limit)
        return complete

    def _hear(self, question: Question, limit: int) -> bool:
        solvers, asked, most = self._solvers, time.monotonic(), question.most
        # To list whatever is feasible says little about who is best near the optimum.
        if loose := most is not None and limit == self.request.limit:
            solvers = sorted(solvers, key=lambda solver: solver.one_by_one)
        found: dict[Solver, bytearray] = defaultdict(bytearray)
        heard = race(solvers, question, self._lead, self.request.memory, self._tick)
        try:
            with closing(heard):
                for solver, report in heard:
                    found[solver] += report.solutions
                    self.bound = self.bound if report.bound is None else report.bound
                    if report.whole is not None:
                        self.learn(self._unpacked(found[solver]))
                        self.whole = max(self.whole, report.whole)
                        if self.is_long() and self.whole >= self.end():
                            return False
                    if report.complete is None:
                        continue
                    count = self.learn(self._unpacked(found.pop(solver)), limit)
                    # An answer that leaves out a known row is wrong, so another is awaited.
                    complete = report.complete and (most is None or count == self.count(limit))
                    if complete or (most is not None and self.count(limit) >= most):
                        break
        finally:
            for solutions in found.values():
                self.learn(self._unpacked(solutions))
        self.answers.append((solver, report._replace(solutions=b"")))
        if not loose:
            self._lead = max(self._lead, min(time.monotonic() - asked, 3 * self._lead))
            self._solvers = sorted(self._solvers, key=lambda other: other != solver)
        return complete

    def _unpacked(self, solutions: bytearray) -> Bits:
        given = np.frombuffer(solutions, np.uint8).reshape(-1, len(self.used))
        rows = np.zeros((len(given), self.rows.shape[1]), np.uint8)
        rows[:, self.used] = given
        return rows

    def _tick(self) -> None:
        if self.request.progress:
            spent, seconds = time.monotonic() - self.request.began, self.request.seconds
            self.request.progress("listing", int(min(spent, seconds)), max(1, round(seconds)))


_INQUIRIES: WeakKeyDictionary[Encoding, Inquiry] = WeakKeyDictionary()


def inquiry_into(encoding: Encoding, request: Request) -> Inquiry:
    """Go on from what earlier searches have learnt. No list depends on how it was learnt."""
    inquiry = copy.copy(_INQUIRIES.get(encoding)) or Inquiry(encoding, request)
    inquiry.request = request
    _INQUIRIES[encoding] = inquiry
    return inquiry
