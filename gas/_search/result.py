"""What every solver returns."""

from __future__ import annotations

import html
import textwrap
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from _gas_base.formatting import describe_count

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Arbitrary: an assignment of more variables than this is shown without its zeros.
_MAX_SHOWN_IN_FULL = 24
# Arbitrary: after the longest label, a line of a note then ends within 100 columns.
_NOTE_WIDTH = 78


class Step(NamedTuple):
    """The state after one measurement: the totals, its rotations, and the best value so far."""

    queries: int
    measurements: int
    rotations: int
    value: int | float | None


@dataclass(frozen=True)
class Sample:
    """One measurement: the ``bits`` that were read, and the ``threshold`` that they had to beat.

    The threshold is None for the starting sample, and while the oracle marks all that is feasible.
    """

    bits: tuple[int, ...]
    threshold: int | float | None


@dataclass(frozen=True, kw_only=True)
class Listing:
    """How a classical solver stood in for enumeration.

    Attributes:
        solver: Its name.
        listed: How many candidates it listed. If it supplied an optimum, how many of those it saw.
        threshold: Where the search began, if the list did not reach the search's own start.
        predicted_queries: What a search from a random start would take beyond `Result.queries`.
            If the solver supplied the optimum, it is an upper bound on the mean.
    """

    solver: str
    listed: int
    threshold: int | float | None
    predicted_queries: int


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """The outcome of `solve` or `exhaustive`.

    Attributes:
        status: "converged", "budget" (``max_queries`` or ``max_jobs`` ran out) or "infeasible" (no
            candidate meets the constraints and beats the starting threshold). The result on an
            error has "interrupted".
        value: The true value of ``bits``, in the user's sense and units. It is None if no
            feasible candidate was found, as are ``bits``, ``assignment`` and ``solution``.
        bits: The best candidate.
        assignment: Name -> value.
        solution: The decoder's output; without a decoder, the assignment.
        queries: Grover rotations.
        measurements: Circuits run plus the starting sample, one classical evaluation each.
        candidates: The size of the search space.
        failure_probability: A bound on the chance that the search stopped short. None where the
            stop rule does not apply: a device that may be noisy, a noise model, the unrounded
            encoding, a search that ended early, or a biased start with a ``resolution``.
        rounding_gap: How much better than ``value`` the optimum can be owing to rounding.
        optima: How many candidates are optimal. Only `exhaustive` knows.
        trace: One `Step` for each measurement; `exhaustive` has one in all.
        samples: One `Sample` for each step of a search.
        notes: Plain statements on what was modelled, listed or promised.
        listing: A `Listing`, if a classical solver supplied the marked set.
        resolution: With a biased start, better candidates of less total weight than this are not
            ruled out. None if the resolution covers every candidate.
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
    trace: tuple[Step, ...] = ()
    samples: tuple[Sample, ...] = ()
    notes: tuple[str, ...] = ()
    listing: Listing | None = None
    resolution: float | None = None

    def _rows(self) -> list[tuple[str, str]]:
        """Return the labels and texts that are shown, in a terminal and in a notebook alike."""
        rows = [("status", self.status)]
        if self.assignment is not None:
            rows.append(("value", _describe_value(self.value)))
            if self.solution is self.assignment:
                rows.append(("assignment", _describe_assignment(self.assignment)))
            else:
                rows.append(("solution", str(self.solution)))
        rows.append(("queries", f"{self.queries:,}"))
        rows.append(("measurements", f"{self.measurements:,}"))
        rows.append(("candidates", describe_count(self.candidates)))
        guarantee = self._describe_failure_probability()
        if guarantee is not None:
            rows.append(("failure probability", guarantee))
        if self.rounding_gap:
            rows.append(("rounding gap", f"at most {self.rounding_gap:.2g}"))
        for note in self.notes:
            rows.append(("note", textwrap.fill(note, _NOTE_WIDTH)))
        return rows

    def _describe_failure_probability(self) -> str | None:
        """Return None for a result that cannot be wrong."""
        if self.resolution is not None:
            return f"not bounded below a weight of {self.resolution:g}"
        if self.failure_probability is None:
            return "not bounded: the stop rule does not apply"
        if self.failure_probability == 0:
            return None
        return f"at most {self.failure_probability:g}"

    def __str__(self) -> str:
        return aligned(self._rows())

    def __repr__(self) -> str:
        return (
            f"<Result: {self.status}, value {self.value}, {self.queries} queries, "
            f"{self.measurements} measurements>"
        )

    def _repr_html_(self) -> str:
        return as_html(self._rows())

    def plot(self, axes: Axes | None = None) -> Axes:
        """Draw the best value against queries on Matplotlib axes (by default new); return them."""
        if axes is None:
            import matplotlib.pyplot as plt

            _, axes = plt.subplots(layout="constrained")
        queries = [float(step.queries) for step in self.trace if step.value is not None]
        values = [step.value for step in self.trace if step.value is not None]
        axes.step(queries, values, ".-", where="post")
        axes.set(xlabel="queries (Grover rotations)", ylabel="best value so far")
        return axes


def _describe_value(value: int | float | None) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    return str(value)


def _describe_assignment(assignment: dict[str, int | float]) -> str:
    """Write name=value for each variable. A long assignment leaves out its zeros."""
    if len(assignment) <= _MAX_SHOWN_IN_FULL:
        return " ".join(f"{name}={value}" for name, value in assignment.items())
    words = [f"{name}={value}" for name, value in assignment.items() if value]
    if len(words) < len(assignment):
        words.append("(all others 0)")
    return " ".join(words)


def aligned(rows: list[tuple[str, str]]) -> str:
    """Lay out labelled values for a terminal."""
    width = max(len(label) for label, _ in rows) + 2
    indented_break = "\n" + " " * width
    lines = [label.ljust(width) + text.replace("\n", indented_break) for label, text in rows]
    return "\n".join(lines)


def as_html(rows: list[tuple[str, str]]) -> str:
    """Lay out labelled values for a notebook."""
    style = "style='text-align:left;white-space:pre-wrap'"
    lines = [
        f"<tr><th {style}>{label}</th><td {style}>{html.escape(text)}</td></tr>"
        for label, text in rows
    ]
    return f"<table>{''.join(lines)}</table>"
