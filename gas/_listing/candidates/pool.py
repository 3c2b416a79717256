"""The feasible candidates that are known so far."""

from __future__ import annotations

import numpy as np

from gas._encoding.encoding import Encoding
from gas._enumeration.rows import INFEASIBLE, Ints
from gas._listing.candidates.evaluation import Evaluator
from gas._model.polynomials.candidates import Bits


class CandidatePool:
    """Distinct candidates that are feasible in exact integers, best first, with their costs.

    The arrays are replaced and never changed in place, so a shallow copy is a pool of its own.
    """

    def __init__(self, encoding: Encoding, used: list[int]) -> None:
        self.evaluator = Evaluator(encoding)
        self.size = encoding.model.size
        self.used = used
        """The bits on which something depends. All others are 0 in every row."""
        self.rows: Bits = np.zeros((0, self.size), np.uint8)
        self.costs: Ints = np.zeros(0, np.int64)

    @property
    def best(self) -> Bits | None:
        return self.rows[0] if len(self.rows) else None

    @property
    def best_cost(self) -> int:
        return int(self.costs[0]) if len(self.costs) else INFEASIBLE

    def count_below(self, level: int) -> int:
        return int(self.costs.searchsorted(max(level, -INFEASIBLE)))

    def tied_from(self, place: int) -> Bits:
        """Return the rows from this place on that have the same cost."""
        if place >= len(self.costs):
            return self.rows[:0]
        end = self.count_below(int(self.costs[place]) + 1)
        return self.rows[place:end]

    def add(self, rows: Bits) -> Ints:
        """Keep the feasible rows, and return their costs: one for each distinct row, new or not."""
        rows, costs = _ranked(rows, self.evaluator.costs(rows))
        all_rows = np.concatenate([self.rows, rows])
        all_costs = np.concatenate([self.costs, costs])
        self.rows, self.costs = _ranked(all_rows, all_costs)
        return costs

    def widened(self, used_bits: Bits) -> Bits:
        """Turn rows that hold only the used bits into rows of all bits."""
        rows = np.zeros((len(used_bits), self.size), np.uint8)
        rows[:, self.used] = used_bits
        return rows


def _ranked(rows: Bits, costs: Ints) -> tuple[Bits, Ints]:
    """Keep the feasible rows, once each, ordered by cost and then by their bits.

    So the order does not depend on which solver found a row, or when.
    """
    is_feasible = costs < INFEASIBLE
    rows = rows[is_feasible]
    costs = costs[is_feasible]
    if len(rows) < 2 or not rows.shape[1]:
        return rows[:1], costs[:1]
    packed = np.ascontiguousarray(np.packbits(rows, axis=1))
    byte_strings = packed.view(f"V{packed.shape[1]}").ravel()
    _, distinct = np.unique(byte_strings, return_index=True)
    order = distinct[np.argsort(costs[distinct], kind="stable")]
    return rows[order], costs[order]
