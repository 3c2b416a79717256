"""From a Result to qiskit-optimization's result."""

from __future__ import annotations

import copy
import warnings
from typing import Any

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
from gas._encoding.options import checked_options
from gas._search.result import Result

# A rounding gap up to this share of the value gets no warning. Arbitrary.
_NEGLIGIBLE_GAP = 1e-9
# The gates of a larger rotation are not counted, since that would take longer than most searches.
# Arbitrary.
_MAX_GATES_COUNTED = 2_000_000
# A rough size of the oracle, for that limit alone. Arbitrary: a CX and a phase, done and undone.
_GATES_PER_TERM_AND_QUBIT = 4


def warn_if_maybe_not_optimal(result: Result) -> None:
    """Qiskit's status says only whether the answer is feasible."""
    if result.status == "budget":
        warnings.warn("the budget ended the search, so a better answer may exist", stacklevel=3)
    if result.rounding_gap > _NEGLIGIBLE_GAP * max(1, abs(result.value or 0)):
        warnings.warn(
            f"coefficients were rounded to fit the register, so the optimum may be better by "
            f"{result.rounding_gap:.2g}; raise num_value_qubits, or leave out the sampler",
            stacklevel=3,
        )


def to_qiskit_result(
    result: Result,
    problem: Problem,
    *,
    value_qubits: int | None,
    program: QuadraticProgram,
    converters: list[QuadraticProgramConverter],
) -> GroverOptimizationResult:
    """Return Qiskit's result for ``program``. ``problem`` is that program after its converters.

    As in Qiskit, the raw values are those of the converted program, as a minimisation.
    """
    assignment = result.assignment
    if not assignment:  # Nothing feasible was found, and Qiskit needs an x all the same.
        assignment = problem.assignment(result.samples[-1].bits)
    x = np.array(list(assignment.values()), float)
    raw_value = None
    raw_samples = []
    if result.value is not None:
        raw_value = -result.value if problem.maximize else result.value
        raw_samples.append(
            SolutionSample(
                x.copy(), raw_value, probability=1.0, status=OptimizationResultStatus.SUCCESS
            )
        )
    for converter in reversed(converters):
        x = converter.interpret(x)

    padded = _padded(program)
    # Qiskit would judge feasibility again, by another tolerance and by a binary's bounds.
    is_known_feasible = result.value is not None and not converters
    if is_known_feasible or padded.is_feasible(x):
        status = OptimizationResultStatus.SUCCESS
    else:
        status = OptimizationResultStatus.INFEASIBLE
    output_qubits, operation_counts = _width_and_gate_counts(problem, value_qubits, result)
    answer = GroverOptimizationResult(
        x=x,
        fval=padded.objective.evaluate(x),
        variables=program.variables,
        status=status,
        raw_samples=raw_samples,
        operation_counts=operation_counts,
        n_input_qubits=problem.size,
        n_output_qubits=output_qubits,
        intermediate_fval=raw_value,
        threshold=raw_value,
    )
    answer._raw_results = result  # Qiskit's constructor has no argument for it.
    return answer


def _padded(program: QuadraticProgram) -> QuadraticProgram:
    """Return the program, or a copy in which each expression has a place for every variable.

    Qiskit cannot evaluate an expression that was written before the last variable was added.
    """
    if not _short_expressions(program):
        return program
    padded = copy.deepcopy(program)
    for row, attribute in _short_expressions(padded):
        # Qiskit's setter builds the expression again, at the program's present size.
        setattr(row, attribute, getattr(row, attribute).to_dict())
    return padded


def _short_expressions(program: QuadraticProgram) -> list[tuple[Any, str]]:
    """Return each such expression as its objective or constraint, and its attribute there."""
    size = program.get_num_vars()
    short = []
    for row in [program.objective, *program.linear_constraints, *program.quadratic_constraints]:
        for attribute in ("linear", "quadratic"):
            expression = getattr(row, attribute, None)
            if expression is not None and expression.coefficients.shape[1] != size:
                short.append((row, attribute))
    return short


def _width_and_gate_counts(
    problem: Problem, value_qubits: int | None, result: Result
) -> tuple[int, dict[int, dict[str, int]]]:
    """Return the value qubits, and the gates of each circuit that ran or was stood in for.

    The exact backend needs no circuit, so one past a limit gives no counts rather than an error.
    """
    width = 0
    try:
        encoding = encoding_of(problem, checked_options(problem.size, value_qubits=value_qubits))
        width = encoding.cost.width
        term_qubits = sum(len(check.form.terms) * check.width for check in encoding.checks(None))
        check_gate_count(_GATES_PER_TERM_AND_QUBIT * term_qubits, _MAX_GATES_COUNTED)
        parts = Compiler(encoding).parts(None)
        start_gates = parts.start.by_name()
        rotation_gates = parts.iterate().by_name()
    except LimitError:
        return width, {}
    counts = {}
    for number, step in enumerate(result.trace[1:]):  # The first sample is drawn classically.
        counts[number] = {
            name: start_gates[name] + step.rotations * rotation_gates[name] for name in start_gates
        }
    return width, counts
