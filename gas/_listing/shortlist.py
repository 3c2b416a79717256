"""What a lister is asked for, the list that it returns, and when a proof is good enough."""

from __future__ import annotations

import time
from dataclasses import dataclass, field

from gas._circuits.workload import can_be_estimated
from gas._encoding.encoding import Encoding
from gas._enumeration.rows import INFEASIBLE, Ints, Progress
from gas._errors import ListingUnfinished
from gas._model.polynomials.candidates import Bits

ENOUGH_TIES = 256
"""Ties are counted no further than this. Arbitrary: a prediction is then within 2% of a search."""

# More optima are not listed. Arbitrary: to reach one of this many takes under 0.5% of a search's
# queries.
_MAX_OPTIMA = 1 << 14
# The memory that a listed candidate takes in all its copies: so much, and so much for each bit.
# Tuned: measured on lists of 100 bits.
_BYTES_PER_ROW = 256
_BYTES_PER_BIT = 24

# A list may take whichever of the next three is longest.
# Seconds. Arbitrary: the public benchmarks in docs/listing.md have their lists within this.
_MIN_LIST_SECONDS = 12.0
# A share of the time limit. Arbitrary.
_LIST_SHARE_OF_LIMIT = 0.2
# A multiple of the time that the optimum took. Arbitrary.
_LIST_MULTIPLE_OF_PROOF = 2.5

# Rounding may leave this share of an optimum's value unproven. Arbitrary: a usual tolerance of MIP
# solvers.
_NEGLIGIBLE_GAP = 1e-6


@dataclass(frozen=True)
class ListingRequest:
    """What a lister is asked for, and its budgets. The clock runs from when this is made."""

    level: int
    """No candidate that costs this much or more is needed."""
    seconds: float
    memory: int
    """In bytes."""
    progress: Progress | None = None
    has_fallback: bool = False
    """Whether a pass will follow if no list comes. An unproven candidate is then of no use."""
    began: float = field(default_factory=time.monotonic)

    def elapsed(self) -> float:
        return time.monotonic() - self.began

    def list_deadline(self) -> float:
        """Return the elapsed seconds at which to stop listing, if the optimum has just been found.

        The list only lets more of the queries be counted, so it is not worth all of the time limit.
        """
        seconds = max(
            _MIN_LIST_SECONDS,
            _LIST_SHARE_OF_LIMIT * self.seconds,
            _LIST_MULTIPLE_OF_PROOF * self.elapsed(),
        )
        return min(seconds, self.seconds)

    def max_optima(self, size: int) -> int:
        """Return how many optima of this many bits are worth listing, and fit in memory."""
        fitting = self.memory // (_BYTES_PER_ROW + _BYTES_PER_BIT * size)
        return max(1, min(_MAX_OPTIMA, fitting))

    def show_progress(self) -> None:
        if self.progress:
            done = int(min(self.elapsed(), self.seconds))
            self.progress("listing", done, max(1, round(self.seconds)))


@dataclass(frozen=True, eq=False)
class Shortlist:
    """Every feasible candidate whose cost is below ``level``, best first.

    If there are no rows but there are ``ties``, those are optima: too many to list them all.
    """

    solver: str
    rows: Bits
    costs: Ints
    level: int
    ties: Bits
    """Some of the candidates that come next after the list, all of one cost."""
    idle: tuple[int, ...] = ()
    """The bits that nothing depends on. A row is zero there, and stands for all their values."""
    notes: tuple[str, ...] = ()
    gap: int = 0
    """The solver's rounding leaves room for costs this far below the level, if none is listed."""


def is_as_good_as_proven(encoding: Encoding, level: int, bound: int) -> bool:
    """Say whether a bound on the cost settles that nothing beats a level.

    Real coefficients are rounded in any case, and their results state a gap. So for them a gap may
    remain that is negligible beside the value, and that the problem tolerates.
    """
    if bound >= level:
        return True
    cost = encoding.cost
    is_exact = not cost.gap
    if is_exact or level >= INFEASIBLE:
        return False
    gap = level - bound
    if not is_tolerated(encoding, gap):
        return False
    return float(gap * cost.step) <= _NEGLIGIBLE_GAP * abs(float(cost.value(level)))


def is_tolerated(encoding: Encoding, gap: int) -> bool:
    """Say whether the problem accepts a proof that falls short by so many units of cost."""
    tolerance = encoding.model.tolerance
    if tolerance is None:
        return True
    return encoding.cost.gap + float(gap * encoding.cost.step) <= tolerance


def unfinished(
    encoding: Encoding, reason: str, *, advice: str, best: Bits | None
) -> ListingUnfinished:
    """Return the error for a lister that has no list, with the best candidate that it has."""
    if can_be_estimated(encoding):
        advice += ", or predict the search's cost with gas estimate"
    return ListingUnfinished(
        f"listing is unfinished, so no search can be simulated: {reason}", advice=advice, bits=best
    )
