"""Puts subproblems to the solvers, checks their claims, and keeps what has been proven.

A solver sends solutions and claims. A solution is easy to check: it is evaluated again in exact
integers. A claim says that the solver has sent everything below some level, which is a threshold in
integer costs. That cannot be checked in full. But it is refuted if a candidate below that level is
known and the solver did not send it.
"""

from __future__ import annotations

import copy
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from gas._encoding.encoding import Encoding
from gas._enumeration.rows import INFEASIBLE
from gas._listing.candidates.heuristic import LocalSearchTurns
from gas._listing.candidates.pool import CandidatePool
from gas._listing.penalties.lifting import with_squares_lifted
from gas._listing.shortlist import ENOUGH_TIES, ListingRequest
from gas._listing.solvers.messages import Finished, Subproblem, Update
from gas._listing.solvers.portfolio import Portfolio
from gas._listing.solvers.process import Solver
from gas._listing.solvers.program import lower_bound, rounded, without_costly_terms
from gas._listing.solvers.race import Tick
from gas._listing.solvers.translation import program_of
from gas._model.polynomials.candidates import Bits

# The optimum is sought again if a lower level lets the costs be rounded this many bits finer.
# Arbitrary: a solve is not worth repeating for a bit or two.
_BITS_WORTH_ANOTHER_SOLVE = 4


class Answer(NamedTuple):
    """The end of a race: who won it, and with what last message."""

    solver: Solver
    finished: Finished


@dataclass
class _SolverOutput:
    """What one solver has sent in the current race."""

    solutions: bytearray = field(default_factory=bytearray)
    refuted: bool = False
    """Whether one of its claims has turned out false."""


class Prover:
    """The candidates known so far, and the level below which they are all that exist.

    Each method that runs the solvers may raise `NoAnswer`, or `BackendError` if they all fail. What
    was learnt until then is kept.
    """

    def __init__(self, encoding: Encoding, request: ListingRequest, portfolio: Portfolio) -> None:
        self.request = request
        self._portfolio = portfolio
        self._program, used = program_of(encoding)
        self._lifted = with_squares_lifted(encoding, self._program, used)
        self._strongest = self._lifted or self._program
        self.pool = CandidatePool(encoding, used)
        self.complete_below = max(map(lower_bound, self._strongest.objectives))
        """By the claims accepted so far, every feasible candidate that costs less is in the pool.

        It never falls, since a claim is tested only when it is made.
        """
        self.answers: list[Answer] = []

    def resumed(self, request: ListingRequest) -> Prover:
        """Return a copy that goes on from here for another request, perhaps in another thread."""
        prover = copy.copy(self)
        prover.request = request
        prover.pool = copy.copy(self.pool)
        prover.answers = []
        return prover

    @property
    def level_to_beat(self) -> int:
        """The best cost known, unless the request asks for better still."""
        return min(self.pool.best_cost, self.request.level)

    @property
    def level_past_best(self) -> int:
        """The level that just admits the best known, under which an empty answer is refuted."""
        return min(self.pool.best_cost + 1, self.request.level)

    def is_proven(self) -> bool:
        """Say whether nothing unknown beats the best candidate, or the request's level."""
        return self.complete_below >= self.level_to_beat

    def optimise(self, local_search: LocalSearchTurns) -> None:
        """Find the optimum of the solvers' costs. Unless those are rounded, that proves it."""

        def local_search_ends_it() -> bool:
            if not local_search.is_due():
                return False
            local_search.take_turn(self.pool)
            return self.is_proven()

        while not self.is_proven():
            level = self.level_past_best
            self._solve(level, None, self.request.seconds, local_search_ends_it)
            bits_gained = self._bits_dropped(level) - self._bits_dropped(self.level_past_best)
            if bits_gained < _BITS_WORTH_ANOTHER_SOLVE:
                return

    def prove(self) -> None:
        """Ask for a better candidate, in exact arithmetic, until there is none."""
        while not self.is_proven():
            # A solver that rounds offers the best one's ties too, so it must be let past them.
            self.list_below(self.level_to_beat, ENOUGH_TIES, self.request.seconds)

    def list_below(
        self,
        level: int,
        max_solutions: int,
        deadline: float,
        should_stop: Callable[[], bool] = lambda: False,
    ) -> bool:
        """Add the candidates below a level to the pool, and return whether that was all of them.

        Args:
            level: Only candidates that cost less are sought.
            max_solutions: The solvers stop once this many are known.
            deadline: In seconds since the request began.
            should_stop: Asked many times a second, and may end the listing early.
        """
        return self._solve(level, max_solutions, deadline, should_stop)

    def _bits_dropped(self, level: int) -> int:
        """Return how many bits of the costs a solver would round away, under this level."""
        return rounded(without_costly_terms(self._strongest, level).objectives).shift

    def _solve(
        self,
        level: int,
        max_solutions: int | None,
        deadline: float,
        should_stop: Callable[[], bool],
    ) -> bool:
        """Race the solvers on one subproblem, and return whether the winner exhausted it."""
        if not self.pool.used:
            # No bit matters, so one candidate stands for all.
            self.pool.add(np.zeros((1, self.pool.size), np.uint8))
            self.complete_below = max(self.complete_below, level)
            return True

        known = self.pool.rows[: self.pool.count_below(level), self.pool.used]
        subproblem = Subproblem(
            self._program,
            level=None if level >= INFEASIBLE else level,
            max_solutions=max_solutions,
            seconds=deadline - self.request.elapsed(),
            known=tuple(row.tobytes() for row in known),
            lifted=self._lifted,
        )
        # Listing all that the request admits is a matter of bulk. It says little about which solver
        # is best near the optimum, so it does not change the starting order.
        is_bulk_listing = not subproblem.seeks_optimum and level == self.request.level
        portfolio = self._portfolio
        if is_bulk_listing:
            portfolio = portfolio.with_slow_listers_last()

        began = time.monotonic()
        answer = self._first_valid_answer(portfolio, subproblem, should_stop)
        if answer is None:
            return False
        self.answers.append(answer)
        if not is_bulk_listing:
            self._portfolio = portfolio.after_win(
                answer.solver, time.monotonic() - began, demote_losers=subproblem.seeks_optimum
            )
        return answer.finished.exhausted

    def _first_valid_answer(
        self, portfolio: Portfolio, subproblem: Subproblem, should_stop: Callable[[], bool]
    ) -> Answer | None:
        """Follow a race until a solver finishes with an answer, and return that.

        A solver has an answer if its claim to have exhausted the subproblem stands, or if the pool
        holds ``max_solutions`` by then, whoever sent them.

        Return None if ``should_stop`` ends the race first. However the race ends, every solution
        that any solver has sent goes into the pool.
        """
        outputs: dict[Solver, _SolverOutput] = defaultdict(_SolverOutput)
        try:
            with closing(portfolio.race(subproblem, self.request.memory)) as events:
                for event in events:
                    if isinstance(event, Tick):
                        self.request.show_progress()
                        if should_stop():
                            return None
                    elif isinstance(event.message, Update):
                        self._take_update(event.message, outputs[event.solver], subproblem)
                    else:
                        # It is taken out, since the next step pools its solutions.
                        output = outputs.pop(event.solver, _SolverOutput())
                        finished = self._take_last_message(event.message, output, subproblem)
                        if finished.exhausted or self._has_enough(subproblem):
                            return Answer(event.solver, finished)
        finally:
            for output in outputs.values():
                self.pool.add(self._rows_of(output))
        return None

    def _take_update(self, update: Update, output: _SolverOutput, subproblem: Subproblem) -> None:
        """Collect a solver's solutions. They are evaluated in bulk, when a claim rests on them."""
        output.solutions += update.solutions
        if update.bound is not None:
            self._check_claim(min(update.bound, _level_of(subproblem)), output, subproblem)

    def _take_last_message(
        self, finished: Finished, output: _SolverOutput, subproblem: Subproblem
    ) -> Finished:
        """Pool a solver's solutions, and return its message with ``exhausted`` only if believed."""
        # To have exhausted the subproblem is to claim all below its level. The exception is an
        # optimum that was found: its claim is the bound that came with it.
        found_optimum = subproblem.seeks_optimum and len(output.solutions) > 0
        if finished.exhausted and not found_optimum:
            self._check_claim(_level_of(subproblem), output, subproblem)
        else:
            self.pool.add(self._rows_of(output))
        return finished._replace(exhausted=finished.exhausted and not output.refuted)

    def _check_claim(self, level: int, output: _SolverOutput, subproblem: Subproblem) -> None:
        """Pool a solver's solutions, and test its claim that they include all below a level.

        If the claim stands, ``complete_below`` rises to that level. If not, the solver is refuted.
        """
        rows = self._rows_of(output)
        if subproblem.seeks_optimum and len(rows):
            # In seeking the optimum it skips ties, so it can only claim that nothing is better.
            level = min(level, int(self.pool.evaluator.costs(rows).min()))
        sent_costs = self.pool.add(rows)
        sent_below = np.count_nonzero(sent_costs < level)
        if sent_below < self.pool.count_below(level):
            output.refuted = True
        else:
            self.complete_below = max(self.complete_below, level)

    def _has_enough(self, subproblem: Subproblem) -> bool:
        """Say whether the pool holds as many solutions as the subproblem asks to have listed."""
        if subproblem.max_solutions is None:
            return False
        return self.pool.count_below(_level_of(subproblem)) >= subproblem.max_solutions

    def _rows_of(self, output: _SolverOutput) -> Bits:
        used_bits = np.frombuffer(output.solutions, np.uint8).reshape(-1, len(self.pool.used))
        return self.pool.widened(used_bits)


def _level_of(subproblem: Subproblem) -> int:
    return INFEASIBLE if subproblem.level is None else subproblem.level
