"""From a search's logical counts to physical qubits and run time, by Microsoft's qdk estimator.

The estimator counts nanoseconds in 64 bits, which a long search overflows. So it is given one of
many equal slices of the search, with that slice's share of the error budget.
"""

from __future__ import annotations

import contextlib
import io
import math
import os
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from _gas_base.environment import missing_extra
from _gas_base.errors import LimitError
from gas._api.hardware import CODE_THRESHOLD, MIN_DISTANCE, Hardware, PhysicalEstimate, nanoseconds

if TYPE_CHECKING:
    from qdk.qre import EstimationTableEntry

# The operations in a slice. Arbitrary: few enough to stay far from the overflow.
_SLICE_OPERATIONS = 1e6
# Arbitrary: it ends the search for a code where none would do.
_MAX_DISTANCE = 199
# How many distances are tried for the factories. Arbitrary: each round of distillation tries all
# of them, so the estimator's time grows with a power of this number.
_FACTORY_DISTANCES = 14
# The places where a slice can fail, for each qubit and operation. Arbitrary, and generous.
_FAULT_LOCATIONS = 100
# Derived: a Toffoli acts on three.
_MIN_QUBITS = 3
# Below this many trials, qdk finds a binomial quantile by summing chances. The number is qdk's.
_SUMMED_TRIALS = 1000
# Derived: from this chance of success up, a sum of many trials starts where all succeed.
_SUMMED_FROM_THE_TOP = 0.6


def physical_estimate(
    hardware: Hardware, qubits: int, toffolis: float, t: float, measurements: float
) -> PhysicalEstimate:
    """Price a search by its totals. ``t`` counts only the T gates outside its Toffolis."""
    slices = max(1.0, (toffolis + t + measurements) / _SLICE_OPERATIONS)
    layouts = []
    if math.isfinite(slices):
        counts = {
            "numQubits": max(_MIN_QUBITS, qubits),
            "cczCount": math.ceil(toffolis / slices),
            "tCount": math.ceil(t / slices),
            "measurementCount": math.ceil(measurements / slices),
        }
        layouts = _layouts(hardware, counts, hardware.error_budget / slices)
    if not layouts:
        raise LimitError(
            f"the estimator finds no code up to distance {_MAX_DISTANCE} and no factory of three "
            f"rounds that keep this search within the error budget at an error rate of "
            f"{hardware.error_rate:g}",
            advice="lower the rate, or leave out the hardware",
        )
    from qdk.qre.instruction_ids import LATTICE_SURGERY

    quickest = min(layouts, key=lambda layout: (layout.runtime, layout.qubits))
    return PhysicalEstimate(
        qubits=quickest.qubits,
        seconds=quickest.runtime * 1e-9 * slices,
        code_distance=quickest.source[LATTICE_SURGERY].transform.distance,
        hardware=hardware,
    )


def _layouts(
    hardware: Hardware, counts: dict[str, int], error_budget: float
) -> list[EstimationTableEntry]:
    """Return the codes and factories that run one slice within its error budget."""
    # Unless told otherwise, importing qdk reports its use to Microsoft.
    os.environ.setdefault("QDK_PYTHON_TELEMETRY", "none")
    try:
        from qdk import qre
        from qdk.estimator import LogicalCounts
        from qdk.qre import application, models
    except ImportError as missing:
        raise missing_extra("a physical estimate", "qdk") from missing

    distances = _code_distances(hardware, counts, error_budget)
    stride = math.ceil(len(distances) / _FACTORY_DISTANCES)
    factory_distances = sorted(distances[::-stride])  # Counted from the end, to keep the longest.
    factories = models.RoundBasedFactory.q(
        code_query=models.SurfaceCode.q(distance=factory_distances), use_cache=False
    )
    machine = models.GateBased(
        error_rate=hardware.error_rate,
        gate_time=nanoseconds(hardware.gate_time),
        measurement_time=nanoseconds(hardware.measurement_time),
    )
    quiet = contextlib.redirect_stdout(io.StringIO())  # It prints when it finds nothing.
    with quiet, _quantiles_that_end():
        table = qre.estimate(
            application.QSharpApplication(LogicalCounts(counts)),
            machine,
            models.SurfaceCode.q(distance=distances) * factories,
            qre.PSSPC.q(num_ts_per_rotation=1, ccx_magic_states=False) * qre.LatticeSurgery.q(),
            max_error=error_budget,
        )
    return list(table)


def _code_distances(hardware: Hardware, counts: dict[str, int], error_budget: float) -> list[int]:
    """Return the odd distances worth trying: up to one at which the whole slice is surely safe."""
    locations = _FAULT_LOCATIONS * counts["numQubits"] * sum(counts.values())
    allowed_at_each = error_budget / locations
    # Each increase of the distance by two multiplies the logical error rate by this.
    suppression = hardware.error_rate / CODE_THRESHOLD
    increases = math.ceil(math.log(allowed_at_each) / math.log(suppression))
    longest = min(_MAX_DISTANCE, MIN_DISTANCE + 2 * increases)
    return list(range(MIN_DISTANCE, longest + 1, 2))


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
