"""The table of solvers, and the order in which they start. A new solver is a line in `SOLVERS`."""

from __future__ import annotations

import importlib.util
from collections.abc import Generator
from dataclasses import dataclass, replace
from functools import partial

from gas._listing.solvers import toulbar2
from gas._listing.solvers.messages import Subproblem
from gas._listing.solvers.process import Solver
from gas._listing.solvers.race import Received, Tick, race

# The seconds that the first solver has to itself, until a model has shown that it needs more.
# Arbitrary: most easy subproblems are answered by then.
_FIRST_HEAD_START = 0.7
# One slow answer lengthens the head start by at most this factor. Arbitrary.
_MAX_HEAD_START_STEP = 3

_TOULBAR2 = ("-m", "gas._listing.solvers.toulbar2")
_CP_SAT = ("-m", "gas._listing.solvers.cp_sat")


def _enumeration_accepts(subproblem: Subproblem) -> bool:
    """In seeking the optimum of a lifted program, a core is better spent on toulbar2."""
    return not subproblem.seeks_optimum or subproblem.lifted is None


SOLVERS = [
    Solver("toulbar2", "pytoulbar2", (*_TOULBAR2, "plain"), partial(toulbar2.accepts, "plain")),
    Solver("CP-SAT", "ortools", (*_CP_SAT, "exclusion"), lists_slowly=True),
    Solver("CP-SAT", "ortools", (*_CP_SAT, "enumeration"), _enumeration_accepts),
    Solver("toulbar2", "pytoulbar2", (*_TOULBAR2, "lifted"), partial(toulbar2.accepts, "lifted")),
]


@dataclass(frozen=True)
class Portfolio:
    """Solvers in their starting order. The order adapts to a model, and never changes a list."""

    solvers: tuple[Solver, ...]
    head_start: float = _FIRST_HEAD_START

    def race(
        self, subproblem: Subproblem, memory_limit: int
    ) -> Generator[Received | Tick, None, None]:
        return race(self.solvers, subproblem, head_start=self.head_start, memory_limit=memory_limit)

    def with_slow_listers_last(self) -> Portfolio:
        solvers = sorted(self.solvers, key=lambda solver: solver.lists_slowly)
        return replace(self, solvers=tuple(solvers))

    def after_win(self, winner: Solver, seconds: float, *, demote_losers: bool) -> Portfolio:
        """Put a race's winner first, with a head start as long as that race took.

        With ``demote_losers``, those that started before the winner and still lost go last.
        """
        place = self.solvers.index(winner)
        earlier = self.solvers[:place]
        later = self.solvers[place + 1 :]
        others = later + earlier if demote_losers else earlier + later
        needed = min(seconds, _MAX_HEAD_START_STEP * self.head_start)
        return replace(self, solvers=(winner, *others), head_start=max(self.head_start, needed))


def installed_portfolio() -> Portfolio:
    installed = [solver for solver in SOLVERS if importlib.util.find_spec(solver.package)]
    return Portfolio(tuple(installed))
