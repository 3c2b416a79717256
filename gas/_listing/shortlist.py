"""A list that is whole below a level, and what a lister is asked for."""

from __future__ import annotations

import time
from dataclasses import dataclass, field

import numpy as np

from gas._enumeration.rows import INFEASIBLE, Ints, Progress
from gas._errors import Unfinished
from gas._model.objectives import Bits


@dataclass(frozen=True)
class Request:
    """No candidate at or above ``limit`` is needed. The budgets are in seconds and bytes."""

    limit: int
    seconds: float
    memory: int
    progress: Progress | None = None
    began: float = field(default_factory=time.monotonic)

    def left(self, share: float = 1.0) -> float:
        """Return the seconds that remain of a share of the budget."""
        return self.began + share * self.seconds - time.monotonic()


@dataclass(frozen=True, eq=False)
class Shortlist:
    """Every feasible candidate whose cost is below ``limit``, best first.

    A row is zero on the ``idle`` bits, which nothing depends on, and stands for all their values.
    """

    solver: str
    rows: Bits
    costs: Ints
    limit: int
    idle: tuple[int, ...] = ()
    notes: tuple[str, ...] = ()


def ranked(rows: Bits, costs: Ints, limit: int = INFEASIBLE) -> tuple[Bits, Ints]:
    """Keep the rows below a limit, once each, in an order that depends only on their content."""
    rows, costs = rows[costs < limit], costs[costs < limit]
    if len(rows) < 2 or not rows.shape[1]:
        return rows[:1], costs[:1]
    packed = np.ascontiguousarray(np.packbits(rows, axis=1))
    _, once = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), return_index=True)
    order = once[np.argsort(costs[once], kind="stable")]
    return rows[order], costs[order]


def unfinished(what: str, best: Bits | None, advice: str) -> Unfinished:
    return Unfinished(
        f"listing is unfinished, so no search can be simulated: {what}; {advice}, or predict the "
        "search's cost with gas estimate",
        best,
    )
