"""The feasible candidates that are known so far."""

from __future__ import annotations

import numpy as np

from gas._encoding.encoding import Encoding
from gas._enumeration.rows import INFEASIBLE
from gas._listing.candidates.evaluation import Evaluator
from gas._listing.shortlist import ranked
from gas._model.polynomials.objectives import Bits


class CandidatePool:
    """``rows`` are feasible by the exact integers, and best first. They are 0 off ``used``."""

    def __init__(self, encoding: Encoding, used: list[int]) -> None:
        self.evaluator, self.used = Evaluator(encoding), used
        self.rows: Bits = np.zeros((0, encoding.model.size), np.uint8)
        self.costs = np.zeros(0, np.int64)

    @property
    def best(self) -> Bits | None:
        return self.rows[0] if len(self.rows) else None

    @property
    def best_cost(self) -> int:
        return int(self.costs[0]) if len(self.costs) else INFEASIBLE

    def count(self, limit: int) -> int:
        """Return how many are below a limit."""
        return int(self.costs.searchsorted(max(limit, -INFEASIBLE)))

    def tied_at(self, place: int) -> Bits:
        """Return the rows from this place on that have the same cost."""
        end = self.count(int(self.costs[place]) + 1) if place < len(self.costs) else place
        return self.rows[place:end]

    def learn(self, rows: Bits, limit: int = INFEASIBLE) -> int:
        """Keep the feasible rows, and return how many of them are below ``limit``."""
        rows, costs = ranked(rows, self.evaluator.costs(rows))
        self.rows, self.costs = ranked(
            np.concatenate([self.rows, rows]), np.concatenate([self.costs, costs])
        )
        return int(costs.searchsorted(limit))

    def widened(self, given: Bits) -> Bits:
        """Turn rows that hold only the used bits into whole ones."""
        rows = np.zeros((len(given), self.rows.shape[1]), np.uint8)
        rows[:, self.used] = given
        return rows
