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
from gas._backends.simulated.amplification import chance_of_marked, string_weights
from gas._encoding.costs import Level, SumCost
from gas._encoding.encoding import Encoding
from gas._encoding.form import Form
from gas._enumeration.rows import INFEASIBLE, SUM, Ints, Row, constraint_rows
from gas._enumeration.tabulation import all_costs, ranking_of
from gas._model.polynomials.candidates import Bits

MAX_AMPLITUDES = 1 << 30
"""The most candidates times register values, which is the work at each level. Arbitrary."""
MAX_CANDIDATES = 1 << 22
"""Arbitrary: each array of weights then takes 32 MiB."""
# The kernels add integers, so they are given values in fixed point, of this many bits. Derived:
# finer than a float's 53, and short of the int64 that stands for an infeasible candidate.
_FIXED_POINT_BITS = 60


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
        cost = task.encoding.cost
        space = task.encoding.space
        assert isinstance(cost, SumCost)
        if space.candidates > MAX_CANDIDATES or space.candidates << cost.width > MAX_AMPLITUDES:
            raise LimitError(
                "the fejer encoding is simulated up to 2^22 candidates, and 2^30 candidates times "
                "register values",
                advice="use the integer encoding, or within 2^22 candidates fewer value_qubits",
            )
        self._cost = cost
        self._rng = task.rng
        self.ranking = ranking_of(space)
        self._feasible_ranks, self._feasible_values = self._evaluate_all(task.encoding)
        if space.bias is None:
            self._start_weights = np.ones(space.candidates)
        else:
            self._start_weights = string_weights(space.bias)
        self._marked_by_level: dict[Level, NDArray[np.float64]] = {}
        """Only the latest level's."""

    def _evaluate_all(self, encoding: Encoding) -> tuple[Ints, NDArray[np.float64]]:
        """Return the ranks of the feasible candidates, and their unrounded costs."""
        form = self._cost.forms[0]
        exponent = _FIXED_POINT_BITS - math.frexp(self._cost.magnitude)[1]
        terms = {bits: round(math.ldexp(c, exponent)) for bits, c in form.terms.items()}
        objective = Row(SUM, Form(terms, parity=form.parity).products())
        costs = all_costs([objective, *constraint_rows(encoding)], self.ranking)
        ranks = np.flatnonzero(costs < INFEASIBLE)
        return ranks, np.ldexp(costs[ranks].astype(float), -exponent)

    def _marked_weights(self, level: Level) -> NDArray[np.float64]:
        """Return the part of each rank's weight in the start that the oracle marks."""
        if level not in self._marked_by_level:
            shares = np.zeros_like(self._start_weights)
            register_values = self._feasible_values - self._cost.clamp(level)
            shares[self._feasible_ranks] = negative_weight(register_values, self._cost.width)
            self._marked_by_level = {level: shares * self._start_weights}
        return self._marked_by_level[level]

    def distribution(self, level: Level, rotations: int) -> NDArray[np.float64]:
        """Return each rank's probability."""
        marked = self._marked_weights(level)
        unmarked = self._start_weights - marked
        chance = chance_of_marked(marked.sum(), self._start_weights.sum(), rotations)
        mixture = np.zeros_like(marked)
        if marked.any():
            mixture += chance * marked / marked.sum()
        if unmarked.any():
            mixture += (1 - chance) * unmarked / unmarked.sum()
        return mixture / mixture.sum()

    def measure(self, level: Level, rotations: int) -> Bits:
        chances = self.distribution(level, rotations)
        rank = int(self._rng.choice(len(chances), p=chances))
        return self.ranking.bits(rank)
