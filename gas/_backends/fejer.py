"""The exact backend for unrounded coefficients (Norimoto, Mori and Ishikawa, 2023).

A real value leaves the register in a Fejér distribution, so each candidate is marked with a
weight: the chance that the sign qubit reads 1. The state still turns in one plane.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gas._backends.exact import angle
from gas._backends.interface import Task
from gas._encoding.costs import SumCost
from gas._encoding.form import Form
from gas._enumeration.rows import Row, constraint_rows
from gas._enumeration.survey import enumerator_for, survey
from gas._enumeration.tally_kernel import INFEASIBLE, SUM
from gas._errors import LimitError
from gas._model.objectives import Bits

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


class Fejer:
    """Samples candidates in proportion to their marked or unmarked weights."""

    ideal = True

    def __init__(self, task: Task) -> None:
        cost, space = task.encoding.cost, task.encoding.space
        assert isinstance(cost, SumCost)
        if space.candidates > MAX_CANDIDATES or space.candidates << cost.width > MAX_AMPLITUDES:
            raise LimitError(
                "the fejer encoding is simulated up to 2^22 candidates, and 2^30 candidates times "
                "register values; lower value_qubits, or use the integer encoding"
            )
        # The kernels add integers, so they work in fixed point, finer than a float resolves.
        exponent = 60 - math.frexp(cost.form.magnitude)[1]
        fixed = {m: round(math.ldexp(c, exponent)) for m, c in cost.form.terms.items()}
        objective = Row(SUM, Form(fixed, parity=cost.form.parity).products())
        self.enumerator = enumerator_for([objective, *constraint_rows(task.encoding)], space)
        found = survey(self.enumerator, cutoff=INFEASIBLE)
        self._feasible = found.kept_ranks
        self._values = np.ldexp(found.kept_costs.astype(float), -exponent)
        self._cost = cost
        self._rng = task.rng
        self._weights: tuple[Any, NDArray[np.float64]] | None = None

    def distribution(self, level: Any, rotations: int) -> NDArray[np.float64]:
        """Return each rank's probability."""
        total = self.enumerator.candidates
        if self._weights is None or self._weights[0] != level:
            weights = np.zeros(total)
            shifted = self._values - self._cost.clamp(level)
            weights[self._feasible] = negative_weight(shifted, self._cost.width)
            self._weights = level, weights
        weights = self._weights[1]
        chance = math.sin(angle(weights.sum(), total, rotations)) ** 2
        parts = (chance, weights), (1 - chance, 1 - weights)
        mixture = np.sum([share * w / w.sum() for share, w in parts if w.any()], axis=0)
        return mixture / mixture.sum()

    def measure(self, level: Any, rotations: int) -> Bits:
        chances = self.distribution(level, rotations)
        return self.enumerator.bits(int(self._rng.choice(len(chances), p=chances)))
