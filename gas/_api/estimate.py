"""Predicted costs, for problems of any size."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from _gas_base.errors import InputError
from _gas_base.formatting import describe_count
from _gas_base.validation import checked_integer, checked_probability
from gas._api.estimate_result import Estimate
from gas._api.hardware import Hardware, physical_estimate
from gas._api.priced_encoding import priced_encoding
from gas._api.search_report import extent_of
from gas._circuits.counts import synthesis_cost
from gas._circuits.grover import Compiler
from gas._search.prediction import predict
from gas._search.schedules import load

if TYPE_CHECKING:
    import numpy as np

    from gas._api.problem import ProblemLike, SpaceName
    from gas._search.baselines import Schedule


def estimate(
    problem: ProblemLike,
    *,
    threshold: float | None = None,
    failure_probability: float = 1e-3,
    synthesis_error: float | None = None,
    precision: float | None = None,
    value_qubits: int | None = None,
    encoding: str = "integer",
    construction: str = "auto",
    space: SpaceName | None = None,
    bias: Sequence[float] | np.ndarray | None = None,
    resolution: float = 1e-9,
    schedule: str | Schedule = "default",
    optima: int = 1,
    gap: float | None = None,
    error_budget: float = 1e-3,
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
    optima, paced = checked_integer(optima, "optima", 1), load(schedule)
    encoded = priced_encoding(
        problem,
        gap,
        precision=precision,
        value_qubits=value_qubits,
        encoding=encoding,
        construction=construction,
        space=space,
        bias=bias,
    )
    if optima > encoded.space.candidates:
        candidates = describe_count(encoded.space.candidates)
        raise InputError(f"optima={optima} is more than the {candidates} candidates")
    extent, _ = extent_of(encoded.space, checked_probability(resolution, "resolution"))
    level = encoded.cost.dearest_level if threshold is None else encoded.level(threshold)
    parts = Compiler(encoded).parts(level)
    preparation, rotation = parts.preparation_counts(), parts.rotation_counts()
    expected = predict(extent, failure_probability, paced, min(optima, extent), bias is not None)

    def total(name: str) -> float:
        each = getattr(rotation, name)
        preparing = (expected.measurements - 1) * getattr(preparation, name)
        return preparing + (expected.queries * each if each else 0)

    qubits, synthesised = sum(parts.registers.values()), total("synthesised")
    if synthesis_error is not None:
        bits = -math.log2(synthesis_error)
    elif math.isfinite(synthesised):
        bits = math.log2(max(1, synthesised)) - math.log2(error_budget)
    else:  # Too many for a float, though their logarithm is not.
        bits = math.log2(5 * math.isqrt(extent) * rotation.synthesised) - math.log2(error_budget)
    each = synthesis_cost(bits) if rotation.synthesised or preparation.synthesised else 0
    preparation, rotation = (
        replace(c, t=c.t + each * c.synthesised) for c in (preparation, rotation)
    )
    physical = None
    if hardware is not None:
        readings = total("undone_ands") + expected.measurements * encoded.space.size
        others = each * synthesised + total("eighth_turns")
        physical = physical_estimate(hardware, qubits, total("toffoli"), others, readings)
    return Estimate(
        qubits=qubits,
        registers=parts.registers,
        preparation=preparation,
        rotation=rotation,
        **expected._asdict(),
        total_cx=total("cx"),
        total_toffoli=total("toffoli"),
        total_t=total("t"),
        candidates=encoded.space.candidates,
        rounding_gap=encoded.cost.gap,
        construction=construction,
        schedule=schedule if isinstance(schedule, str) else getattr(paced, "__name__", "your"),
        optima=optima,
        precision=float(encoded.cost.step) if encoded.cost.gap else None,
        resolution=None if bias is None else 1 / extent,
        synthesis_error=(synthesis_error or 2.0**-bits) if each else None,
        t_per_rotation=each,
        physical=physical,
    )
