"""Predicted costs, for problems of any size."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from _gas_base import defaults
from _gas_base.errors import InputError
from _gas_base.formatting import describe_count
from _gas_base.validation import checked_integer, checked_probability
from gas._api.coverage import coverage_of
from gas._api.estimate_result import Estimate
from gas._api.hardware import Hardware, PhysicalEstimate
from gas._api.priced_encoding import priced_encoding
from gas._api.problem import as_problem
from gas._api.qdk_estimator import physical_estimate
from gas._circuits.counts import GateCounts, synthesis_cost
from gas._circuits.grover import Compiler
from gas._encoding.options import checked_options
from gas._search.prediction import Prediction, predict
from gas._search.schedules import load

if TYPE_CHECKING:
    import numpy as np

    from gas._api.problem import ProblemLike, SpaceName
    from gas._search.baselines import Schedule

# Derived: the default schedule stops after about 4.6·√S queries, which this rounds up.
_QUERIES_PER_ROOT = 5


def estimate(
    problem: ProblemLike,
    *,
    threshold: float | None = None,
    failure_probability: float = defaults.FAILURE_PROBABILITY,
    synthesis_error: float | None = None,
    precision: float | None = None,
    value_qubits: int | None = None,
    encoding: str = defaults.ENCODING,
    construction: str = defaults.CONSTRUCTION,
    space: SpaceName | None = None,
    bias: Sequence[float] | np.ndarray | None = None,
    resolution: float = defaults.RESOLUTION,
    schedule: str | Schedule = defaults.SCHEDULE,
    optima: int = defaults.OPTIMA,
    gap: float | None = None,
    error_budget: float = defaults.ERROR_BUDGET,
    hardware: Hardware | None = None,
) -> Estimate:
    """Predict a search's qubits, gates and queries, without enumerating or simulating it.

    Gate counts are those of the circuit that `circuit` builds with the same options.

    Args:
        problem: As for `solve`, as are the options not named here.
        threshold: A bottleneck's gates depend on it; by default, the dearest threshold is taken.
        synthesis_error: The error of each rotation gate, in place of a share of ``error_budget``.
        resolution: With a bias, each optimum is taken to weigh this much in the start, or as much
            as the lightest candidate if that is more: the dearest case that the search covers.
        optima: The number of optimal candidates.
        gap: The most that rounding may cost in the objective. Past 10 bits the default is a
            sixteenth of the coefficients' lower quartile, or the problem's tolerance if less.
        error_budget: The errors of all the search's rotation gates add up to this.
        hardware: Also predict physical qubits and run time on this. It needs the qdk extra.

    >>> import gas
    >>> gas.estimate(gas.Polynomial({(0,): 1, (0, 1): -2})).registers
    {'key': 2, 'value': 3}
    """
    failure_probability = checked_probability(failure_probability, "failure_probability")
    error_budget = checked_probability(error_budget, "error_budget")
    if synthesis_error is not None:
        synthesis_error = checked_probability(synthesis_error, "synthesis_error")
    if not (hardware is None or isinstance(hardware, Hardware)):
        raise InputError(f"hardware must be a gas.Hardware, got {hardware!r}")
    optima = checked_integer(optima, "optima", 1)
    resolution = checked_probability(resolution, "resolution")
    schedule_function = load(schedule)
    problem = as_problem(problem)
    options = checked_options(
        problem.size,
        precision=precision,
        value_qubits=value_qubits,
        encoding=encoding,
        construction=construction,
        space=space,
        bias=bias,
    )

    # The gates of one circuit.
    encoded = priced_encoding(problem, options, gap)
    if optima > encoded.space.candidates:
        candidates = describe_count(encoded.space.candidates)
        raise InputError(f"optima={optima} is more than the {candidates} candidates")
    level = encoded.cost.costliest_level if threshold is None else encoded.level(threshold)
    parts = Compiler(encoded).parts(level)
    qubits = sum(parts.registers.values())

    # The circuits of one search.
    is_biased = options.bias is not None
    effective_candidates = coverage_of(encoded.space, resolution).effective_candidates
    marked = min(optima, effective_candidates)
    expected = predict(
        effective_candidates, failure_probability, schedule_function, marked, is_biased
    )
    gates = _SearchGates(parts.preparation_counts(), parts.rotation_counts(), expected)

    # The more rotation gates the search has, the more exact and so the dearer each must be.
    t_per_rotation = 0
    if gates.has_synthesised_gates:
        if synthesis_error is None:
            bits = gates.log2_synthesised(effective_candidates) - math.log2(error_budget)
            synthesis_error = 2.0**-bits
        else:
            bits = -math.log2(synthesis_error)
        t_per_rotation = synthesis_cost(bits)
        gates = gates.with_synthesis(t_per_rotation)
    else:
        synthesis_error = None

    physical = None
    if hardware is not None:
        physical = _on_hardware(hardware, gates, qubits, encoded.space.size, t_per_rotation)
    return Estimate(
        qubits=qubits,
        registers=parts.registers,
        preparation=gates.preparation,
        rotation=gates.rotation,
        queries_to_optimum=expected.queries_to_optimum,
        queries=expected.queries,
        measurements=expected.measurements,
        total_cx=gates.total("cx"),
        total_toffoli=gates.total("toffoli"),
        total_t=gates.total("t"),
        candidates=encoded.space.candidates,
        rounding_gap=encoded.cost.gap,
        construction=options.construction.value,
        schedule=schedule if isinstance(schedule, str) else getattr(schedule, "__name__", "your"),
        optima=optima,
        precision=float(encoded.cost.step) if encoded.cost.gap else None,
        resolution=1 / effective_candidates if is_biased else None,
        synthesis_error=synthesis_error,
        t_per_rotation=t_per_rotation,
        physical=physical,
    )


@dataclass(frozen=True)
class _SearchGates:
    """The gates of a search: a preparation for each circuit, and a rotation for each query."""

    preparation: GateCounts
    rotation: GateCounts
    expected: Prediction

    def total(self, field: str) -> float:
        """Return the expected total of one field of `GateCounts`."""
        circuits = self.expected.measurements - 1  # The first candidate is drawn classically.
        total = circuits * getattr(self.preparation, field)
        per_query = getattr(self.rotation, field)
        if per_query:  # The queries may be infinite, and infinity times zero is not a number.
            total += self.expected.queries * per_query
        return total

    @property
    def has_synthesised_gates(self) -> bool:
        return self.preparation.synthesised > 0 or self.rotation.synthesised > 0

    def log2_synthesised(self, candidates: int) -> float:
        total = self.total("synthesised")
        if math.isfinite(total):
            return math.log2(max(1, total))
        # They are too many for a float, but not for an integer.
        return math.log2(_QUERIES_PER_ROOT * math.isqrt(candidates) * self.rotation.synthesised)

    def with_synthesis(self, t_per_rotation: int) -> _SearchGates:
        """Add the T gates of the synthesised rotation gates to the counts."""

        def charged(counts: GateCounts) -> GateCounts:
            return replace(counts, t=counts.t + t_per_rotation * counts.synthesised)

        return _SearchGates(charged(self.preparation), charged(self.rotation), self.expected)


def _on_hardware(
    hardware: Hardware, gates: _SearchGates, qubits: int, key_qubits: int, t_per_rotation: int
) -> PhysicalEstimate:
    t_outside_toffolis = t_per_rotation * gates.total("synthesised") + gates.total("eighth_turns")
    # An AND is undone by measuring it, and each circuit ends by measuring the key.
    measurements = gates.total("undone_ands") + gates.expected.measurements * key_qubits
    return physical_estimate(
        hardware, qubits, gates.total("toffoli"), t_outside_toffolis, measurements
    )
