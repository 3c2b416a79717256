"""An estimate's figures, and how they are shown."""

from __future__ import annotations

from dataclasses import dataclass

from _gas_base.formatting import describe_count, describe_duration
from gas._api.hardware import PhysicalEstimate
from gas._circuits.counts import GateCounts
from gas._search.result import aligned, as_html


@dataclass(frozen=True, kw_only=True, repr=False)
class Estimate:
    """What a search is predicted to cost on an ideal device. Nothing here was measured.

    Attributes:
        qubits: All qubits.
        registers: Qubits by register.
        preparation: The `GateCounts` of the state preparation.
        rotation: The `GateCounts` of one Grover rotation.
        queries_to_optimum: Expected rotations until an optimum is first seen.
        queries: Expected rotations until the search stops.
        measurements: Expected classical evaluations until then.
        total_cx: Expected CX gates over the whole search; likewise ``total_toffoli``, ``total_t``.
        candidates: The evaluations that exhaustive search takes.
        rounding_gap: What this encoding's rounding can cost in the objective.
        construction: The oracle that was priced.
        schedule: The name of the schedule that was assumed.
        optima: The number of optima that was assumed. No other values are taken to tie.
        precision: The step that coefficients were rounded to, if any was. With it, `solve` marks
            what the priced oracle marks.
        resolution: With a biased start, the weight that each optimum was assumed to have in it.
        synthesis_error: The error of each synthesised rotation gate, if there are any.
        t_per_rotation: The T gates charged for each of those.
        physical: Physical qubits and run time, if `Hardware` was given.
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
    construction: str = "auto"
    schedule: str = "default"
    optima: int = 1
    precision: float | None = None
    resolution: float | None = None
    synthesis_error: float | None = None
    t_per_rotation: int = 0
    physical: PhysicalEstimate | None = None

    def _rows(self) -> list[tuple[str, str]]:
        registers = ", ".join(f"{name} {size}" for name, size in self.registers.items())
        rows = [
            ("qubits", f"{self.qubits} ({registers})"),
            ("state preparation", _gates(self.preparation)),
            ("one Grover rotation", _gates(self.rotation)),
        ]
        if self.synthesis_error is not None:
            synthesis = f"{self.t_per_rotation} T a gate, within {self.synthesis_error:.2g}"
            rows.append(("rotation synthesis", synthesis))

        queries = f"{self.queries:.3g} ({self.queries_to_optimum:.3g} to the optimum)"
        totals = f"{self.total_cx:.3g} CX, {self.total_toffoli:.3g} Toffoli, {self.total_t:.3g} T"
        rows += [
            ("rounding gap", self._rounding()),
            ("assumed", self._assumptions()),
            ("predicted queries", queries),
            ("predicted measurements", f"{self.measurements:.0f}"),
            ("predicted totals", totals),
            ("exhaustive search", f"{describe_count(self.candidates)} evaluations"),
        ]

        physical = self.physical
        if physical is not None:
            qubits = f"{physical.qubits:,} (code distance {physical.code_distance})"
            rows += [
                ("hardware", str(physical.hardware)),
                ("physical qubits", qubits),
                ("predicted run time", describe_duration(physical.seconds)),
            ]
        return rows

    def _rounding(self) -> str:
        text = f"at most {self.rounding_gap:.2g}" if self.rounding_gap else "none"
        if self.precision:
            text += f", at precision {self.precision:.3g}"
        return text

    def _assumptions(self) -> str:
        noun = "optimum" if self.optima == 1 else "optima"
        text = f"{self.schedule} schedule, {describe_count(self.optima)} {noun}"
        if self.resolution:
            text += f" of weight {self.resolution:.3g} in the biased start"
        return text

    def __repr__(self) -> str:
        return aligned(self._rows())

    def _repr_html_(self) -> str:
        return as_html(self._rows())


def _gates(counts: GateCounts) -> str:
    return (
        f"{counts.cx:,} CX, {counts.toffoli:,} Toffoli, {counts.rotation_gates:,} rotation gates, "
        f"depth {counts.depth:,}, {counts.t:,} T"
    )
