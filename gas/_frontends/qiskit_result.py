"""From a Result to qiskit-optimization's result."""

from __future__ import annotations

import copy
import warnings

import numpy as np
from qiskit_optimization import QuadraticProgram
from qiskit_optimization.algorithms import (
    GroverOptimizationResult,
    OptimizationResultStatus,
    SolutionSample,
)
from qiskit_optimization.converters import QuadraticProgramConverter

from _gas_base.errors import LimitError
from gas._api.encoding import encoding_of
from gas._api.problem import Problem
from gas._circuits.gates import check_gate_count
from gas._circuits.grover import Compiler
from gas._search.result import Result

_NEGLIGIBLE_GAP = 1e-9
_MOST_GATES = 2_000_000
"""Counting a larger rotation would take longer than most searches."""


def warn_of_doubts(result: Result) -> None:
    """Qiskit's status says only whether the answer is feasible."""
    if result.status == "budget":
        warnings.warn("the budget ended the search, so a better answer may exist", stacklevel=3)
    if result.rounding_gap > _NEGLIGIBLE_GAP * max(1, abs(result.value or 0)):
        warnings.warn(
            f"coefficients were rounded to fit the register, so the optimum may be better by "
            f"{result.rounding_gap:.2g}; raise num_value_qubits, or leave out the sampler",
            stacklevel=3,
        )


def interpreted(
    result: Result,
    problem: Problem,
    width: int | None,
    program: QuadraticProgram,
    converters: list[QuadraticProgramConverter],
) -> GroverOptimizationResult:
    """``problem`` is the program after its converters. Raw values are those of a minimisation."""
    assignment = result.assignment or problem.assignment(result.samples[-1].bits)
    x = np.array(list(assignment.values()), float)
    minimised, raw_samples = None, []
    if result.value is not None:
        minimised = -result.value if problem.maximize else result.value
        raw_samples = [SolutionSample(x.copy(), minimised, 1.0, OptimizationResultStatus.SUCCESS)]
    for converter in reversed(converters):
        x = converter.interpret(x)
    padded = _padded(program)
    # Qiskit would judge feasibility again, by another tolerance and by a binary's bounds.
    feasible = (result.value is not None and not converters) or padded.is_feasible(x)
    value_qubits, operation_counts = _circuit_facts(problem, width, result)
    answer = GroverOptimizationResult(
        x=x,
        fval=padded.objective.evaluate(x),
        variables=program.variables,
        status=OptimizationResultStatus["SUCCESS" if feasible else "INFEASIBLE"],
        raw_samples=raw_samples,
        operation_counts=operation_counts,
        n_input_qubits=problem.size,
        n_output_qubits=value_qubits,
        intermediate_fval=minimised,
        threshold=minimised,
    )
    answer._raw_results = result  # Qiskit's constructor has no argument for it.
    return answer


def _padded(program: QuadraticProgram) -> QuadraticProgram:
    """Qiskit cannot evaluate an expression that was written before the last variable was added."""
    rows = [program.objective, *program.linear_constraints, *program.quadratic_constraints]
    size = program.get_num_vars()
    stale = [
        (place, name)
        for place, row in enumerate(rows)
        for name in ("linear", "quadratic")
        if hasattr(row, name) and getattr(row, name).coefficients.shape[1] != size
    ]
    if stale:
        program, rows = copy.deepcopy((program, rows))
    for place, name in stale:
        setattr(rows[place], name, getattr(rows[place], name).to_dict())
    return program


def _circuit_facts(
    problem: Problem, width: int | None, result: Result
) -> tuple[int, dict[int, dict[str, int]]]:
    """Return the value qubits, and the gates of each circuit that ran or was stood in for.

    The exact backend needs no circuit, so one past a limit gives no counts rather than an error.
    """
    qubits = 0
    try:
        encoding = encoding_of(problem, value_qubits=width)
        qubits = encoding.cost.width
        sizes = (4 * len(check.form.terms) * check.width for check in encoding.checks(None))
        check_gate_count(sum(sizes), _MOST_GATES)
        parts = Compiler(encoding).parts(None)
        start, iterate = parts.start.by_name(), parts.iterate().by_name()
    except LimitError:
        return qubits, {}
    return qubits, {
        number: {name: start[name] + step.rotations * iterate[name] for name in start}
        for number, step in enumerate(result.trace[1:])
    }
