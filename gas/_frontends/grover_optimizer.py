"""GroverOptimizer, with qiskit-optimization's constructor arguments and result."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
from qiskit.primitives import BaseSamplerV2
from qiskit.providers import BackendV2
from qiskit_optimization import QuadraticProgram
from qiskit_optimization.algorithms import (
    GroverOptimizationResult,
    OptimizationAlgorithm,
    OptimizationResultStatus,
    SolutionSample,
)
from qiskit_optimization.utils import algorithm_globals

from gas._adapters.qiskit_models import DOCPLEX_HINT
from gas._api.encoding import encoding_of
from gas._api.problem import Problem
from gas._api.solving import solve
from gas._backends.device import WithPassManager
from gas._circuits.grover import Compiler
from gas._encoding.encoding import Encoding
from gas._errors import InputError, LimitError
from gas._model.numbers import whole
from gas._search.result import Result

_NEGLIGIBLE_GAP = 1e-9


class GroverOptimizer(OptimizationAlgorithm):
    """Grover adaptive search on a ``QuadraticProgram``, to a stated failure probability.

    Args:
        num_value_qubits: The value register's width. By default it sizes itself; one that may
            overflow is widened, with a warning.
        num_iterations: Accepted and unused: the stop rule decides when to stop.
        converters: Applied to the program first. By default there are none, since integers and
            constraints are handled in the oracle.
        penalty: Accepted and unused: constraints need no penalty.
        sampler: A ``SamplerV2`` to run circuits on. By default the exact backend is used.
        pass_manager: Transpiles each circuit. By default that is done for the sampler.
        failure_probability: As for `gas.solve`.
        seed: By default it is drawn from ``algorithm_globals.random``.
    """

    def __init__(
        self,
        num_value_qubits: int | None = None,
        num_iterations: int = 3,
        converters: Any = None,
        penalty: float | None = None,
        sampler: Any = None,
        pass_manager: Any = None,
        *,
        failure_probability: float = 1e-3,
        seed: int | None = None,
    ) -> None:
        self._width = (
            None if num_value_qubits is None else whole(num_value_qubits, "num_value_qubits")
        )
        self._converters = (
            [] if converters is None else self._prepare_converters(converters, penalty)
        )
        if not isinstance(sampler, BaseSamplerV2 | BackendV2 | None):
            raise InputError(
                f"sampler must be a SamplerV2, such as qiskit_aer.primitives.SamplerV2; got a "
                f"{type(sampler).__name__}, and V1 samplers are not supported"
            )
        self._backend = "exact" if sampler is None else sampler
        if sampler is not None and pass_manager is not None:
            self._backend = WithPassManager(sampler, pass_manager)
        self._failure_probability = failure_probability
        self._seed = seed

    def get_compatibility_msg(self, problem: Any) -> str:
        """Return why a program cannot be solved, or an empty string."""
        if not isinstance(problem, QuadraticProgram):
            return DOCPLEX_HINT
        try:
            Problem(self._convert(problem, self._converters))
        except InputError as error:
            return str(error)
        return ""

    def solve(self, problem: Any) -> GroverOptimizationResult:
        """Solve a program. The result's ``raw_results`` is the `gas.Result`."""
        self._verify_compatibility(problem)
        ours = Problem(self._convert(problem, self._converters))
        width = self._safe_width(ours)
        result = solve(
            ours,
            backend=self._backend,
            # The exact backend has no register to pay for, so a width would only make it round.
            value_qubits=None if isinstance(self._backend, str) else width,
            failure_probability=self._failure_probability,
            seed=algorithm_globals.random if self._seed is None else self._seed,
        )
        if result.rounding_gap > _NEGLIGIBLE_GAP * max(1, abs(result.value or 0)):
            warnings.warn(
                f"coefficients were rounded to fit the register, so the optimum may be better by "
                f"{result.rounding_gap:.2g}; raise num_value_qubits, or leave out the sampler",
                stacklevel=2,
            )
        encoding = encoding_of(ours, value_qubits=width)
        values = np.array(
            list((result.assignment or ours.assignment([0] * ours.size)).values()), float
        )
        raw = SolutionSample(values, result.value, 1.0, OptimizationResultStatus.SUCCESS)
        minimised = None if result.value is None else encoding.sign * result.value
        answer = self._interpret(
            x=values,
            converters=self._converters,
            problem=problem,
            result_class=GroverOptimizationResult,
            raw_samples=[] if result.value is None else [raw],
            operation_counts=_operation_counts(encoding, result),
            n_input_qubits=ours.size,
            n_output_qubits=encoding.cost.width,
            intermediate_fval=minimised,
            threshold=minimised,
        )
        answer._raw_results = result  # The result's constructor has no argument for it.
        if result.value is not None and not self._converters:
            # Qiskit judges feasibility again in floats, where 0.1 + 0.2 exceeds 0.3.
            answer._status = answer.samples[0].status = OptimizationResultStatus.SUCCESS
        return answer

    def _safe_width(self, problem: Problem) -> int | None:
        if self._width is None:
            return None
        needed = encoding_of(problem).cost.width
        if self._width < needed:
            warnings.warn(
                f"num_value_qubits={self._width} is too narrow for this problem; using {needed}",
                stacklevel=3,
            )
            return None
        return self._width


def _operation_counts(encoding: Encoding, result: Result) -> dict[int, dict[str, int]]:
    """Count the gates of each circuit that the search ran, or stood in for."""
    try:
        parts = Compiler(encoding).parts(None)
    except LimitError:
        return {}
    start, iterate = parts.start.by_name(), parts.iterate().by_name()
    return {
        number: {name: start[name] + step.rotations * iterate[name] for name in start}
        for number, step in enumerate(result.trace[1:])
    }
