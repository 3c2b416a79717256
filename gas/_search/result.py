"""What every solver returns."""

from __future__ import annotations

import html
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from gas._model.numbers import describe_count

_MOST_SHOWN = 24


class Step(NamedTuple):
    """The state after one measurement: the totals, its rotations, and the best value so far."""

    queries: int
    measurements: int
    rotations: int
    value: int | float | None


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """The outcome of `solve` or `exhaustive`.

    Attributes:
        status: "converged", "budget" (``max_queries`` ran out) or "infeasible" (no candidate
            meets the constraints and beats the starting threshold). The result on a
            `BackendError` or `SearchInterrupted` has "interrupted".
        value: The true value of ``bits``, in the user's sense and units. It is None if no
            feasible candidate was found, as are ``bits``, ``assignment`` and ``solution``.
        bits: The best candidate.
        assignment: Name -> value.
        solution: The decoder's output; without a decoder, the assignment.
        queries: Grover rotations.
        measurements: Circuits run plus the starting sample, one classical evaluation each.
        candidates: The size of the search space.
        failure_probability: A bound on the chance that the search stopped short. None where the
            stop rule does not apply: a device that may be noisy, the unrounded encoding, or a
            search that ended early.
        rounding_gap: How much better than ``value`` the optimum can be owing to rounding.
        optima: How many candidates are optimal. Only `exhaustive` knows.
        trace: One `Step` for each measurement; `exhaustive` has one in all.
    """

    status: str
    value: int | float | None
    bits: tuple[int, ...] | None
    assignment: dict[str, int | float] | None
    solution: Any
    queries: int
    measurements: int
    candidates: int
    failure_probability: float | None
    rounding_gap: float
    optima: int | None = None
    trace: tuple[Step, ...] = field(default=())

    def _rows(self) -> list[tuple[str, str]]:
        rows = [("status", self.status)]
        if self.assignment is not None:
            rows.append(
                (
                    "value",
                    f"{self.value:.10g}" if isinstance(self.value, float) else str(self.value),
                )
            )
            if self.solution is self.assignment:
                rows.append(("assignment", _listed(self.assignment)))
            else:
                rows.append(("solution", str(self.solution)))
        rows += [
            ("queries", f"{self.queries:,}"),
            ("measurements", f"{self.measurements:,}"),
            ("candidates", describe_count(self.candidates)),
        ]
        if self.failure_probability is None:
            rows.append(("failure probability", "not bounded: the stop rule does not apply"))
        elif self.failure_probability:
            rows.append(("failure probability", f"at most {self.failure_probability:g}"))
        if self.rounding_gap:
            rows.append(("rounding gap", f"at most {self.rounding_gap:.2g}"))
        return rows

    def __str__(self) -> str:
        return aligned(self._rows())

    def __repr__(self) -> str:
        return (
            f"<Result: {self.status}, value {self.value}, {self.queries} queries, "
            f"{self.measurements} measurements>"
        )

    def _repr_html_(self) -> str:
        return as_html(self._rows())

    def plot(self, axes: Any = None) -> Any:
        """Draw the best value against queries on Matplotlib axes (by default new); return them."""
        if axes is None:
            import matplotlib.pyplot as plt

            axes = plt.subplots(layout="constrained")[1]
        steps = [step for step in self.trace if step.value is not None]
        axes.step([s.queries for s in steps], [s.value for s in steps], ".-", where="post")
        axes.set(xlabel="queries (Grover rotations)", ylabel="best value so far")
        return axes


def _listed(assignment: dict[str, int | float]) -> str:
    if len(assignment) <= _MOST_SHOWN:
        return " ".join(f"{name}={value}" for name, value in assignment.items())
    shown = " ".join(f"{name}={value}" for name, value in assignment.items() if value)
    return f"{shown} (all others 0)".strip() if 0 in assignment.values() else shown


def aligned(rows: list[tuple[str, str]]) -> str:
    """Lay out labelled values for a terminal."""
    width = max(len(label) for label, _ in rows) + 2
    return "\n".join(
        label.ljust(width) + text.replace("\n", "\n" + " " * width) for label, text in rows
    )


def as_html(rows: list[tuple[str, str]]) -> str:
    """Lay out labelled values for a notebook."""
    cell = "style='text-align:left;white-space:pre-wrap'"
    lines = (f"<tr><th {cell}>{a}</th><td {cell}>{html.escape(b)}</td></tr>" for a, b in rows)
    return f"<table>{''.join(lines)}</table>"
