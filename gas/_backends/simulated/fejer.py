"""The exact backend for unrounded coefficients (Norimoto, Mori and Ishikawa, 2023).

A real value leaves the register in a Fejér distribution, so each candidate is marked with a
weight: the chance that the sign qubit reads 1. The state still turns in one plane.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from _gas_base.errors import LimitError
from gas._backends.interface import Backend, Task
from gas._backends.simulated.in_memory import angle, string_weights
from gas._encoding.costs import Level, SumCost
from gas._encoding.form import Form
from gas._enumeration.rows import INFEASIBLE, SUM, Row, constraint_rows
from gas._enumeration.tabulation import all_costs, ranking_of
from gas._model.polynomials.objectives import Bits

MAX_AMPLITUDES = 1 << 30
MAX_CANDIDATES = 1 << 22


def negative_weight(values: NDArray[np.float64], width: int) -> NDArray[np.float64]:
    """Return the chance that a register of ``width`` qubits, given each value, reads negative.

    Summed over the negative half, the Fejér kernel leaves only its odd harmonics.
    """
    size = 1 << width
    odd = np.arange(1, size, 2)
    harmonics = -4 * (size - odd) / (size**2 * (1 - np.exp(-2j * np.pi * odd / size)))
    turn = np.exp(2j * np.pi * values / size)
    series = turn * np.polynomial.polynomial.polyval(turn**2, harmonics)
    return np.clip(0.5 + series.real, 0.0, 1.0)


class FejerBackend(Backend):
    """Samples candidates in proportion to their marked or unmarked weights."""

    def __init__(self, task: Task) -> None:
        cost, space = task.encoding.cost, task.encoding.space
        assert isinstance(cost, SumCost)
        if space.candidates > MAX_CANDIDATES or space.candidates << cost.width > MAX_AMPLITUDES:
            raise LimitError(
                "the fejer encoding is simulated up to 2^22 candidates, and 2^30 candidates times "
                "register values; use the integer encoding, or within 2^22 candidates fewer "
                "value_qubits"
            )
        # The kernels add integers, so they work in fixed point, finer than a float resolves.
        exponent = 60 - math.frexp(cost.magnitude)[1]
        fixed = {m: round(math.ldexp(c, exponent)) for m, c in cost.forms[0].terms.items()}
        objective = Row(SUM, Form(fixed, parity=cost.forms[0].parity).products())
        self.ranking = ranking_of(space)
        costs = all_costs([objective, *constraint_rows(task.encoding)], self.ranking)
        self._feasible = np.flatnonzero(costs < INFEASIBLE)
        self._values = np.ldexp(costs[self._feasible].astype(float), -exponent)
        self._start = np.ones(len(costs)) if space.bias is None else string_weights(space.bias)
        self._cost = cost
        self._rng = task.rng
        self._weights: tuple[Level, NDArray[np.float64]] | None = None

    def distribution(self, level: Level, rotations: int) -> NDArray[np.float64]:
        """Return each rank's probability."""
        if self._weights is None or self._weights[0] != level:
            weights = np.zeros_like(self._start)
            shifted = self._values - self._cost.clamp(level)
            weights[self._feasible] = negative_weight(shifted, self._cost.width)
            self._weights = level, weights
        marked = self._weights[1] * self._start
        chance = math.sin(angle(marked.sum(), self._start.sum(), rotations)) ** 2
        parts = (chance, marked), (1 - chance, self._start - marked)
        mixture = np.sum([share * w / w.sum() for share, w in parts if w.any()], axis=0)
        return mixture / mixture.sum()

    def measure(self, level: Level, rotations: int) -> Bits:
        chances = self.distribution(level, rotations)
        return self.ranking.bits(int(self._rng.choice(len(chances), p=chances)))
