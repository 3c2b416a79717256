"""A model of noise on the exact backend, driven by the circuit's own gate counts."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from _gas_base.errors import InputError
from _gas_base.validation import checked_real
from gas._backends.interface import Backend, Task
from gas._backends.simulated.exact import open_exact
from gas._encoding.costs import Level
from gas._model.polynomials.candidates import Bits

_ERROR_SHARE = 15 / 16
"""Derived: of the 16 two-qubit Paulis that a depolarising channel draws from, one does nothing."""


@dataclass(frozen=True)
class Depolarising:
    """A backend that models noise: one error anywhere in a circuit leaves uniformly random bits.

    A circuit of G CX gates, a Toffoli counting as six, is free of errors with probability
    (1 − 15p/16)^G, and is then sampled exactly. The result claims no failure probability.

    Args:
        error_rate: p, the depolarising parameter of a CX, as in Aer's ``depolarizing_error(p, 2)``.

    >>> import gas
    >>> objective = gas.Polynomial({(0,): 1, (0, 1): -2})
    >>> result = gas.solve(objective, backend=gas.Depolarising(1e-3), seed=1)
    >>> result.value, result.failure_probability
    (-1, None)
    """

    error_rate: float

    def __post_init__(self) -> None:
        if not 0 <= checked_real(self.error_rate, "error_rate") <= 1:
            raise InputError(f"error_rate must be from 0 to 1, got {self.error_rate}")


class _CxCounts(NamedTuple):
    start: int
    rotation: int


class DepolarisingBackend(Backend):
    """Mixes exact measurements with random strings, which may lie outside the start."""

    ideal = False

    def __init__(self, task: Task, model: Depolarising) -> None:
        from gas._circuits.grover import Compiler  # A search without circuits does not load this.

        self._task = task
        self._rate = float(model.error_rate)
        self._compiler = Compiler(task.encoding)
        self._counts_by_level: dict[Level, _CxCounts] = {}
        counts = self._cx_counts(task.level)
        self._exact = open_exact(task)
        self.list_summary = self._exact.list_summary
        self.notes = (
            *self._exact.notes,
            f"Noise model, not a simulation of gates: each CX depolarises at the rate "
            f"{self._rate:g} ({counts.start:,} in the start, {counts.rotation:,} in a rotation), "
            "and any error leaves random bits. No failure probability is claimed.",
        )

    def _cx_counts(self, level: Level) -> _CxCounts:
        if level not in self._counts_by_level:
            parts = self._compiler.parts(level)
            self._counts_by_level[level] = _CxCounts(parts.start.price(), parts.iterate().price())
        return self._counts_by_level[level]

    def survival(self, level: Level, rotations: int) -> float:
        """Return the chance that a circuit runs without an error."""
        counts = self._cx_counts(level)
        gates = counts.start + rotations * counts.rotation
        return math.exp(gates * math.log1p(-_ERROR_SHARE * self._rate))

    def measure(self, level: Level, rotations: int) -> Bits:
        rng = self._task.rng
        if rng.random() < self.survival(level, rotations):
            return self._exact.measure(level, rotations)
        return rng.integers(2, size=self._task.encoding.space.size, dtype=np.uint8)
