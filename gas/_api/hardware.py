"""From a search's logical counts to physical qubits and run time, by Microsoft's qdk estimator."""

from __future__ import annotations

import contextlib
import io
import math
import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from _gas_base.environment import missing_extra
from _gas_base.errors import InputError, LimitError
from _gas_base.validation import checked_probability, checked_real

if TYPE_CHECKING:
    from qdk.qre import EstimationTableEntry

_THRESHOLD = 0.01
_MAX_ERROR_RATE = 0.002
"""From 0.0028 the estimator never returns."""
_MAX_DISTANCE = 199
_FACTORY_DISTANCES = 14
_MOST_GATES = 1e6
"""The estimator counts nanoseconds in 64 bits, so it is given a slice of a long search."""
_SUMMED_TRIALS = 1000
"""Below this many trials, the estimator finds a binomial quantile by summing chances."""
_SUMMED_FROM_THE_TOP = 0.6
"""Derived: from this chance of success up, a sum of many trials starts where all succeed."""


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

    error_rate: float = 1e-4
    gate_time: float = 50e-9
    measurement_time: float = 100e-9
    error_budget: float = 0.01

    def __post_init__(self) -> None:
        checked_probability(self.error_budget, "error_budget")
        if checked_probability(self.error_rate, "error_rate") > _MAX_ERROR_RATE:
            raise InputError(
                f"error_rate must be at most {_MAX_ERROR_RATE}, beyond which the estimator's "
                f"factories nearly always fail; got {self.error_rate}"
            )
        for name in ("gate_time", "measurement_time"):
            if not 1e-9 <= checked_real(getattr(self, name), name) <= 1:
                raise InputError(f"{name} is in seconds, from 1e-9 to 1; got {getattr(self, name)}")

    def __str__(self) -> str:
        return (
            f"surface code, error rate {self.error_rate:g}, {_nanoseconds(self.gate_time):,} ns "
            f"gates, {_nanoseconds(self.measurement_time):,} ns measurements, "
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


def _nanoseconds(seconds: float) -> int:
    return round(seconds * 1e9)


def physical_estimate(
    hardware: Hardware, qubits: int, toffolis: float, t: float, measurements: float
) -> PhysicalEstimate:
    """Price a search by its totals. ``t`` counts only the T gates outside its Toffolis."""
    slices = max(1.0, (toffolis + t + measurements) / _MOST_GATES)
    counts = {"cczCount": toffolis, "tCount": t, "measurementCount": measurements}
    layouts = []
    if math.isfinite(slices):
        sliced = {name: math.ceil(count / slices) for name, count in counts.items()}
        layouts = _layouts(hardware, {"numQubits": max(3, qubits), **sliced}, slices)
    if not layouts:
        raise LimitError(
            f"the estimator finds no code up to distance {_MAX_DISTANCE} and no factory of three "
            f"rounds that keep this search within the error budget at an error rate of "
            f"{hardware.error_rate:g}; lower the rate, or leave out the hardware"
        )
    from qdk.qre.instruction_ids import LATTICE_SURGERY

    best = min(layouts, key=lambda layout: (layout.runtime, layout.qubits))
    return PhysicalEstimate(
        qubits=best.qubits,
        seconds=best.runtime * 1e-9 * slices,
        code_distance=best.source[LATTICE_SURGERY].transform.distance,
        hardware=hardware,
    )


def _layouts(
    hardware: Hardware, counts: dict[str, int], slices: float
) -> list[EstimationTableEntry]:
    # Unless told otherwise, importing qdk reports its use to Microsoft.
    os.environ.setdefault("QDK_PYTHON_TELEMETRY", "none")
    try:
        from qdk import qre
        from qdk.estimator import LogicalCounts
        from qdk.qre import application, models
    except ImportError as missing:
        raise missing_extra("a physical estimate", "qdk") from missing

    error = hardware.error_budget / slices
    # No factory needs a longer code than one whose every gate could run the whole slice.
    operations = 100 * counts["numQubits"] * sum(counts.values())
    halves = math.log(error / operations) / math.log(hardware.error_rate / _THRESHOLD)
    longest = min(_MAX_DISTANCE, 2 * math.ceil(halves) + 3)
    distances = list(range(3, longest + 1, 2))
    sparse = distances[:: -math.ceil(len(distances) / _FACTORY_DISTANCES)][::-1]
    factories = models.RoundBasedFactory.q(
        code_query=models.SurfaceCode.q(distance=sparse), use_cache=False
    )
    quiet = contextlib.redirect_stdout(io.StringIO())  # It prints when it finds nothing.
    with quiet, _quantiles_that_end():
        table = qre.estimate(
            application.QSharpApplication(LogicalCounts(counts)),
            models.GateBased(
                error_rate=hardware.error_rate,
                gate_time=_nanoseconds(hardware.gate_time),
                measurement_time=_nanoseconds(hardware.measurement_time),
            ),
            models.SurfaceCode.q(distance=distances) * factories,
            qre.PSSPC.q(num_ts_per_rotation=1, ccx_magic_states=False) * qre.LatticeSurgery.q(),
            max_error=error,
        )
    return list(table)


@contextlib.contextmanager
def _quantiles_that_end() -> Iterator[None]:
    """Let SciPy answer where the binomial quantile that sizes qdk's factories never returns.

    Its sum may start at the chance that all trials fail, and never grows if a float holds that as
    0. One factory meets this at an error rate of 0.002. Other quantiles stay qdk's own.
    """
    factories: Any = sys.modules.get("qdk.qre.models.factories._round_based")
    own_quantile = getattr(factories, "_binom_ppf", None)
    if own_quantile is None:  # It is private, so a later qdk may not have it.
        yield
        return

    def quantile(level: float, trials: int, success: float) -> int:
        may_start_at_none = trials < _SUMMED_TRIALS and success < _SUMMED_FROM_THE_TOP
        if may_start_at_none and (1 - success) ** trials == 0:
            from scipy.stats import binom  # Slow to import, and few rates need it.

            return int(binom.ppf(level, trials, success))
        return own_quantile(level, trials, success)

    factories._binom_ppf = quantile
    try:
        yield
    finally:
        factories._binom_ppf = own_quantile
