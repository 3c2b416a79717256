"""A list that is whole below a level, and what a lister is asked for."""

from __future__ import annotations

import time
from dataclasses import dataclass, field

import numpy as np

from gas._circuits.workload import can_be_estimated
from gas._encoding.encoding import Encoding
from gas._enumeration.rows import INFEASIBLE, Ints, Progress
from gas._errors import ListingUnfinished
from gas._model.polynomials.objectives import Bits

ENOUGH_TIES = 256
"""Ties are counted no further than this for a prediction, which is then within 2% of a search."""
# More optima are not listed. To reach one of them takes under 0.5% of a search's queries.
_MOST_TIES = 1 << 14
# What a listed candidate takes, in all its copies. Measured on lists of 100 bits.
_BYTES_PER_ROW, _BYTES_PER_BIT = 256, 24
# A list may take this many seconds, this share of the time limit, or this many times as long as the
# optimum took, whichever is most. The public benchmarks' lists are complete within the first.
_LEAST_PATIENCE, _PATIENCE_SHARE, _PROOFS = 12.0, 0.2, 2.5
# Rounding may leave this share of an optimum's value unproven: the usual gap of MIP solvers.
_NEGLIGIBLE = 1e-6


@dataclass(frozen=True)
class Request:
    """No candidate at or above ``limit`` is needed. The budgets are in seconds and bytes."""

    limit: int
    seconds: float
    memory: int
    progress: Progress | None = None
    has_fallback: bool = False
    """Whether a pass will follow if no list comes. An unproven candidate is then of no use."""
    began: float = field(default_factory=time.monotonic)

    def spent(self) -> float:
        return time.monotonic() - self.began

    def list_deadline(self) -> float:
        """Return the seconds from the start to give a list, if the optimum has just been found.

        The list only lets more of the queries be counted, so it is not worth the whole limit.
        """
        seconds = max(_LEAST_PATIENCE, _PATIENCE_SHARE * self.seconds, _PROOFS * self.spent())
        return min(seconds, self.seconds)

    def most_ties(self, size: int) -> int:
        """Return how many optima of this many bits are worth listing, and fit."""
        return max(1, min(_MOST_TIES, self.memory // (_BYTES_PER_ROW + _BYTES_PER_BIT * size)))

    def show_progress(self) -> None:
        if self.progress:
            done = int(min(self.spent(), self.seconds))
            self.progress("listing", done, max(1, round(self.seconds)))


@dataclass(frozen=True, eq=False)
class Shortlist:
    """Every feasible candidate whose cost is below ``limit``, best first.

    A row is zero on the ``idle`` bits, which nothing depends on, and stands for all their values.
    If there are no rows but there are ``ties``, those are optima: too many to list them all.
    """

    solver: str
    rows: Bits
    costs: Ints
    limit: int
    ties: Bits
    """Some of the candidates that come next after the list, all of one cost."""
    idle: tuple[int, ...] = ()
    notes: tuple[str, ...] = ()
    slack: int = 0
    """The solver's rounding leaves room for costs this far below the limit, if none is listed."""


def ranked(rows: Bits, costs: Ints, limit: int = INFEASIBLE) -> tuple[Bits, Ints]:
    """Keep the rows below a limit, once each, in an order that depends only on their content."""
    rows, costs = rows[costs < limit], costs[costs < limit]
    if len(rows) < 2 or not rows.shape[1]:
        return rows[:1], costs[:1]
    packed = np.ascontiguousarray(np.packbits(rows, axis=1))
    _, once = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), return_index=True)
    order = once[np.argsort(costs[once], kind="stable")]
    return rows[order], costs[order]


def is_as_good_as_proven(encoding: Encoding, level: int, bound: int) -> bool:
    """Say whether a bound on the cost settles that nothing beats a level.

    Real coefficients are rounded in any case, and their results state a gap. So for them a gap may
    remain that is negligible beside the value, and that the problem tolerates.
    """
    if bound >= level:
        return True
    cost = encoding.cost
    if not cost.gap or level >= INFEASIBLE or not is_tolerated(encoding, level - bound):
        return False
    gap = float((level - bound) * cost.step)
    return gap <= _NEGLIGIBLE * abs(float(cost.value(level)))


def is_tolerated(encoding: Encoding, slack: int) -> bool:
    """Say whether the problem accepts a proof that falls short by so many units of cost."""
    cost, tolerance = encoding.cost, encoding.model.tolerance
    return tolerance is None or cost.gap + float(slack * cost.step) <= tolerance


def unfinished(encoding: Encoding, what: str, best: Bits | None, advice: str) -> ListingUnfinished:
    if can_be_estimated(encoding):
        advice += ", or predict the search's cost with gas estimate"
    return ListingUnfinished(
        f"listing is unfinished, so no search can be simulated: {what}", advice=advice, bits=best
    )
