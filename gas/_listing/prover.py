"""The candidates known so far, and the questions to the solvers that add to them."""

from __future__ import annotations

import copy
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import closing

import numpy as np

from gas._cache import Cache
from gas._encoding.costs import SumCost
from gas._encoding.encoding import Encoding
from gas._enumeration.rows import INFEASIBLE
from gas._listing.candidates.heuristic import LocalSearchTurns
from gas._listing.candidates.pool import CandidatePool
from gas._listing.penalties.lifting import lifted
from gas._listing.penalties.recovery import penalties_of
from gas._listing.shortlist import ENOUGH_TIES, Request, Shortlist
from gas._listing.solvers.program import (
    Program,
    Report,
    Subproblem,
    lower_bound,
    rounded,
    tightened,
)
from gas._listing.solvers.race import Solver, installed, race
from gas._listing.solvers.translation import program_of
from gas._model.polynomials.objectives import Bits

# The seconds that the first solver has to itself. Most easy questions are answered by then.
_LEAD = 0.7
# The optimum is sought again if a lower limit lets the costs be rounded this many bits finer.
_FINER = 4


class Prover(CandidatePool):
    """Facts about a problem, by its exact integers. Any question may raise `NoAnswer`."""

    def __init__(self, encoding: Encoding, request: Request) -> None:
        self._program, used = program_of(encoding)
        super().__init__(encoding, used)
        self.request = request
        self._lifted = _with_squares_lifted(encoding, self._program, used)
        self._solvers, self._lead = installed(), _LEAD
        self.whole = max(map(lower_bound, (self._lifted or self._program).objectives))
        """Every candidate below this is known."""
        self.answers: list[tuple[Solver, Report]] = []
        self.cut_short: tuple[Request, Shortlist] | None = None
        """A list that ran out of its budget, which is not worth spending again."""

    @property
    def to_beat(self) -> int:
        """The best cost known, unless the search asks for better still."""
        return min(self.best_cost, self.request.limit)

    @property
    def past_the_best(self) -> int:
        """A limit that lets in the best candidate. With it, an empty answer is plainly wrong."""
        return min(self.best_cost + 1, self.request.limit)

    def is_proven(self) -> bool:
        return self.whole >= self.to_beat

    def optimise(self, heuristic: LocalSearchTurns) -> None:
        """Find the optimum of the solvers' costs. Unless those are rounded, that proves it."""

        def help_and_check() -> bool:
            return heuristic.take_turn(self) and self.is_proven()

        while not self.is_proven():
            limit = self.past_the_best
            self._ask(limit, None, self.request.seconds, help_and_check)
            if self._rounding(self.past_the_best) > self._rounding(limit) - _FINER:
                return

    def prove(self) -> None:
        """Ask for a better candidate, in exact arithmetic, until there is none."""
        while not self.is_proven():
            # A solver that rounds offers the best one's ties too, so it must be let past them.
            self.list_below(self.to_beat, ENOUGH_TIES, self.request.seconds)

    def list_below(
        self, limit: int, most: int, until: float, is_enough: Callable[[], bool] = lambda: False
    ) -> bool:
        """Learn all rows below a limit and return True, or enough of them and return False.

        Enough is ``most``, or what ``is_enough`` accepts. Time ends ``until`` seconds after the
        request began.
        """
        return self._ask(limit, most, until, is_enough)

    def _rounding(self, limit: int) -> int:
        """Return how many bits of the costs a solver would drop, under this limit."""
        return rounded(tightened(self._lifted or self._program, limit).objectives).shift

    def _ask(
        self, limit: int, most: int | None, until: float, is_enough: Callable[[], bool]
    ) -> bool:
        if not self.used:
            self.learn(np.zeros((1, self.rows.shape[1]), np.uint8))
            self.whole = max(self.whole, limit)
            return True
        subproblem = Subproblem(
            self._program,
            limit=None if limit >= INFEASIBLE else limit,
            most=most,
            seconds=until - self.request.spent(),
            known=tuple(row.tobytes() for row in self.rows[: self.count(limit), self.used]),
            lifted=self._lifted,
        )
        # To list whatever is feasible says little about who is best near the optimum.
        is_loose = most is not None and limit == self.request.limit
        solvers, asked = self._solvers, time.monotonic()
        if is_loose:
            solvers = sorted(solvers, key=lambda solver: solver.one_by_one)
        answer = self._hear(solvers, subproblem, limit, is_enough)
        if answer is None:
            return False
        self.answers.append(answer)
        winner, report = answer
        if not is_loose:
            self._lead = max(self._lead, min(time.monotonic() - asked, 3 * self._lead))
            self._promote(winner, past_losers=most is None)
        return bool(report.complete)

    def _promote(self, winner: Solver, past_losers: bool) -> None:
        """Start the winner first. One that lost the optimum with a head start goes last."""
        place = self._solvers.index(winner)
        earlier, later = self._solvers[:place], self._solvers[place + 1 :]
        self._solvers = [winner, *later, *earlier] if past_losers else [winner, *earlier, *later]

    def _hear(
        self,
        solvers: list[Solver],
        subproblem: Subproblem,
        limit: int,
        is_enough: Callable[[], bool],
    ) -> tuple[Solver, Report] | None:
        """Return the first last report that holds up, or None if enough was learnt before it."""
        found: dict[Solver, bytearray] = defaultdict(bytearray)
        refuted: set[Solver] = set()
        try:
            with closing(race(solvers, subproblem, self._lead, self.request.memory)) as events:
                for event in events:
                    if event is None:
                        self.request.show_progress()
                        if is_enough():
                            return None
                        continue
                    solver, report = event
                    found[solver] += report.solutions
                    whole = _claimed(subproblem, report, limit, found[solver])
                    if whole is not None and not self._accept(found[solver], whole, subproblem):
                        refuted.add(solver)
                    if report.complete is None:
                        continue
                    self._learn_bytes(found.pop(solver))
                    complete = report.complete and solver not in refuted
                    if complete or (subproblem.most and self.count(limit) >= subproblem.most):
                        return solver, report._replace(solutions=b"", complete=complete)
        finally:
            for solutions in found.values():
                self._learn_bytes(solutions)
        return None

    def _accept(self, solutions: bytearray, whole: int, subproblem: Subproblem) -> bool:
        """Believe that a solver has found all below ``whole``, unless it left out a known row."""
        if subproblem.most is None and solutions:
            # In seeking the best it skips ties, so it can only claim that nothing is better.
            whole = min(whole, int(self.evaluator.costs(self._rows_of(solutions)).min()))
        if self._learn_bytes(solutions, whole) < self.count(whole):
            return False
        self.whole = max(self.whole, whole)
        return True

    def _learn_bytes(self, solutions: bytearray, limit: int = INFEASIBLE) -> int:
        return self.learn(self._rows_of(solutions), limit)

    def _rows_of(self, solutions: bytearray) -> Bits:
        return self.widened(np.frombuffer(solutions, np.uint8).reshape(-1, len(self.used)))


def _claimed(subproblem: Subproblem, report: Report, limit: int, found: bytearray) -> int | None:
    """Return the cost below which a report says that all candidates have been found."""
    if report.complete and (subproblem.most is not None or not found):
        return limit
    return None if report.whole is None else min(report.whole, limit)


def _with_squares_lifted(encoding: Encoding, program: Program, used: list[int]) -> Program | None:
    if not isinstance(encoding.cost, SumCost) or len(program.objectives) > 1:
        return None
    penalties = penalties_of(encoding, program.objectives[0], used)
    return lifted(program, penalties) if penalties else None


def resumed_prover(encoding: Encoding, request: Request, cache: Cache) -> Prover:
    """Go on from what earlier searches have learnt. No list depends on how it was learnt."""
    inquiry = copy.copy(cache.get("inquiry", encoding.options)) or Prover(encoding, request)
    inquiry.request = request
    cache.put("inquiry", encoding.options, inquiry)
    return inquiry
