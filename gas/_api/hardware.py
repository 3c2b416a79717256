"""A fault-tolerant machine, and what a search is predicted to cost on it."""

from __future__ import annotations

from dataclasses import dataclass

from _gas_base import defaults
from _gas_base.errors import InputError
from _gas_base.validation import checked_probability, checked_real

# The error rate below which a longer surface code helps. It is qdk's default for SurfaceCode.
CODE_THRESHOLD = 0.01
# Derived: the shortest surface code that corrects an error.
MIN_DISTANCE = 3
# Tuned: from an error rate of 0.0028, qdk's estimator never returns.
_MAX_ERROR_RATE = 0.002


@dataclass(frozen=True, kw_only=True)
class Hardware:
    """A gate-based machine with the surface code, and T states from 15-to-1 distillation.

    Attributes:
        error_rate: The chance that a physical gate or measurement fails; at most 0.002.
        gate_time: Seconds for a physical gate, taken to the nanosecond.
        measurement_time: Likewise for a measurement.
        error_budget: The chance of any logical error that is allowed for the whole search.

    >>> print(Hardware(error_rate=1e-3))
    surface code, error rate 0.001, 50 ns gates, 100 ns measurements, error budget 0.01
    """

    error_rate: float = defaults.PHYSICAL_ERROR_RATE
    gate_time: float = defaults.GATE_TIME
    measurement_time: float = defaults.MEASUREMENT_TIME
    error_budget: float = defaults.LOGICAL_ERROR_BUDGET

    def __post_init__(self) -> None:
        checked_probability(self.error_budget, "error_budget")
        if checked_probability(self.error_rate, "error_rate") > _MAX_ERROR_RATE:
            raise InputError(
                f"error_rate must be at most {_MAX_ERROR_RATE}, beyond which the estimator's "
                f"factories nearly always fail; got {self.error_rate}"
            )
        _check_time(self.gate_time, "gate_time")
        _check_time(self.measurement_time, "measurement_time")

    def __str__(self) -> str:
        return (
            f"surface code, error rate {self.error_rate:g}, {nanoseconds(self.gate_time):,} ns "
            f"gates, {nanoseconds(self.measurement_time):,} ns measurements, "
            f"error budget {self.error_budget:g}"
        )


@dataclass(frozen=True, kw_only=True)
class PhysicalEstimate:
    """A whole search on `Hardware`, in the quickest layout that the estimator finds.

    Attributes:
        qubits: Physical qubits, factories included.
        seconds: The run time of all circuits, with no classical work between them.
        code_distance: That of the qubits that compute.
        hardware: The assumptions.
    """

    qubits: int
    seconds: float
    code_distance: int
    hardware: Hardware


def nanoseconds(seconds: float) -> int:
    return round(seconds * 1e9)


def _check_time(seconds: float, name: str) -> None:
    if not 1e-9 <= checked_real(seconds, name) <= 1:
        raise InputError(f"{name} is in seconds, from 1e-9 to 1; got {seconds}")
