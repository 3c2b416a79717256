"""Predicted costs, for problems of any size."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from gas._api.encoding import encoding_of
from gas._api.outcome import extent_of
from gas._api.problem import ProblemLike, SpaceName
from gas._circuits.gates import GateCounts
from gas._circuits.grover import Compiler
from gas._errors import InputError
from gas._model.numbers import describe_count, finite, probability
from gas._search.prediction import predict
from gas._search.result import aligned, as_html


@dataclass(frozen=True, kw_only=True, repr=False)
class Estimate:
    """What a search is predicted to cost on an ideal device. Nothing here was measured.

    Attributes:
        qubits: All qubits.
        registers: Qubits by register.
        preparation: The `GateCounts` of the state preparation.
        rotation: The `GateCounts` of one Grover rotation.
        queries_to_optimum: Expected rotations until the optimum is first seen, with no ties.
        queries: Expected rotations until the default schedule stops, with no ties.
        measurements: Expected classical evaluations until then.
        total_cx: Expected CX gates over the whole search; likewise ``total_toffoli``, ``total_t``.
        candidates: The evaluations that exhaustive search takes.
        rounding_gap: What this encoding's rounding can cost in the objective.
    """

    qubits: int
    registers: dict[str, int]
    preparation: GateCounts
    rotation: GateCounts
    queries_to_optimum: float
    queries: float
    measurements: float
    total_cx: float
    total_toffoli: float
    total_t: float
    candidates: int
    rounding_gap: float

    def _rows(self) -> list[tuple[str, str]]:
        def gates(c: GateCounts) -> str:
            return (
                f"{c.cx:,} CX, {c.toffoli:,} Toffoli, {c.rotation_gates:,} rotation gates, "
                f"depth {c.depth:,}, {c.t:,} T"
            )

        registers = ", ".join(f"{name} {size}" for name, size in self.registers.items())
        totals = f"{self.total_cx:.3g} CX, {self.total_toffoli:.3g} Toffoli, {self.total_t:.3g} T"
        return [
            ("qubits", f"{self.qubits} ({registers})"),
            ("state preparation", gates(self.preparation)),
            ("one Grover rotation", gates(self.rotation)),
            ("rounding gap", f"at most {self.rounding_gap:.2g}" if self.rounding_gap else "none"),
            (
                "predicted queries",
                f"{self.queries:.3g} ({self.queries_to_optimum:.3g} to the optimum)",
            ),
            ("predicted measurements", f"{self.measurements:.0f}"),
            ("predicted totals", totals),
            ("exhaustive search", f"{describe_count(self.candidates)} evaluations"),
        ]

    def __repr__(self) -> str:
        return aligned(self._rows())

    def _repr_html_(self) -> str:
        return as_html(self._rows())


def estimate(
    problem: ProblemLike,
    *,
    threshold: float | None = None,
    failure_probability: float = 1e-3,
    synthesis_error: float = 1e-10,
    precision: float | None = None,
    value_qubits: int | None = None,
    encoding: str = "integer",
    construction: str = "auto",
    space: SpaceName | None = None,
    bias: Sequence[float] | None = None,
    resolution: float = 1e-9,
) -> Estimate:
    """Predict a search's qubits, gates and queries, without enumerating or simulating it.

    Gate counts are those of the circuit that `circuit` builds with the same options.

    Args:
        problem: As for `solve`, as are the options not named here.
        threshold: A bottleneck's gates depend on it; by default, the dearest threshold is taken.
        synthesis_error: The error ε allowed for each rotation gate in the T count.

    >>> import gas
    >>> gas.estimate(gas.Polynomial({(0,): 1, (0, 1): -2})).registers
    {'key': 2, 'value': 3}
    """
    failure_probability = probability(failure_probability, "failure_probability")
    if not 0 < finite(synthesis_error, "synthesis_error") < 1:
        raise InputError(f"synthesis_error must lie between 0 and 1, got {synthesis_error}")
    encoded = encoding_of(
        problem,
        precision=precision,
        value_qubits=value_qubits,
        encoding=encoding,
        construction=construction,
        space=space,
        bias=bias,
    )
    level = encoded.cost.dearest_level if threshold is None else encoded.level(threshold)
    parts = Compiler(encoded).parts(level)
    t_per_rotation = math.ceil(-3 * math.log2(synthesis_error))
    preparation = parts.preparation().counts(t_per_rotation)
    rotation = parts.grover_operator().counts(t_per_rotation)
    expected = predict(extent_of(encoded.space, resolution)[0], failure_probability)

    def total(name: str) -> float:
        each = getattr(rotation, name)
        preparing = (expected.measurements - 1) * getattr(preparation, name)
        return preparing + (expected.queries * each if each else 0)

    return Estimate(
        qubits=sum(parts.registers.values()),
        registers=parts.registers,
        preparation=preparation,
        rotation=rotation,
        **expected._asdict(),
        total_cx=total("cx"),
        total_toffoli=total("toffoli"),
        total_t=total("t"),
        candidates=encoded.space.candidates,
        rounding_gap=encoded.cost.gap,
    )
