"""The numbers of a comparison. Users' pickles name this module, so its classes stay here."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

MethodName = Literal["gas", "exhaustive", "classical"]


@dataclass(frozen=True, kw_only=True)
class Method:
    """One method's answer and cost.

    Attributes:
        method: "gas", "exhaustive" or "classical".
        name: What it is called, as in "sphere decoder".
        value: The best value that it found; None if it found none or was not run.
        finished: Whether it ran to its end, so that ``value`` is its answer.
        steps: Grover rotations, candidates or the solver's own steps; None if it counts none.
        predicted_steps: How many of those are predicted. The rest were simulated or measured.
        seconds: The time that it takes, or had taken when it was stopped; None if unknown.
        measured: Whether ``seconds`` are CPU time on this machine. If not, they are predicted.
        qubits: For GAS, the logical qubits; predicted, as are the next two.
        toffolis: Its Toffoli gates over the whole search.
        t_gates: Its T gates over the whole search, those in Toffolis included.
        note: How the figures came about.
    """

    method: MethodName
    name: str
    value: int | float | None
    finished: bool
    steps: int | None
    predicted_steps: int = 0
    seconds: float | None
    measured: bool
    qubits: int | None = None
    toffolis: float | None = None
    t_gates: float | None = None
    note: str = ""


def was_stopped(row: Method) -> bool:
    """Say whether a method ran and was cut short, so that it needs more than its ``seconds``."""
    return row.measured and not row.finished


@dataclass(frozen=True, kw_only=True)
class Growth:
    """A method's time, fitted as a multiple of S^exponent · size^degree for S candidates.

    Attributes:
        method: As in `Method`.
        exponent: 1 for exhaustive search, about 0.5 for GAS, and 0 if a polynomial fits better.
        error: The standard error of the exponent.
        degree: The degree of the polynomial factor.
        sizes: The sizes that it was fitted to.
    """

    method: MethodName
    exponent: float
    error: float
    degree: float
    sizes: tuple[int, ...]


@dataclass(frozen=True, kw_only=True)
class BreakEven:
    """Where GAS is predicted to draw level with another method, if the fits go on holding.

    Attributes:
        method: The other method.
        size: The least size from which GAS is no slower; None if there is none.
        seconds: What GAS takes there.
        clear: Whether the two exponents are more than two standard errors apart.
    """

    method: MethodName
    size: int | None
    seconds: float | None
    clear: bool


@dataclass(frozen=True, kw_only=True, repr=False)
class ComparisonData:
    """The fields of a `Comparison`, which describes them.

    Tables, figures and the report are made from these alone, so that they need not import the class
    whose methods call them.
    """

    value: int | float | None
    methods: tuple[Method, ...]
    agree: bool | None
    assignment: dict[str, int | float] | None
    problem: str
    candidates: int
    assumptions: tuple[str, ...]
    size: int | None = None
    by_size: tuple[ComparisonData, ...] = ()
    growth: tuple[Growth, ...] = ()
    break_even: tuple[BreakEven, ...] = ()
