"""GroverOptimizer, with qiskit-optimization's constructor arguments and result."""

from __future__ import annotations

import warnings
from typing import Any

from qiskit.passmanager import BasePassManager
from qiskit.primitives import BaseSamplerV2
from qiskit.providers import BackendV2
from qiskit_optimization import QiskitOptimizationError, QuadraticProgram
from qiskit_optimization.algorithms import GroverOptimizationResult, OptimizationAlgorithm
from qiskit_optimization.converters import QuadraticProgramConverter
from qiskit_optimization.utils import algorithm_globals

from _gas_base import defaults
from _gas_base.errors import InputError
from _gas_base.validation import checked_integer
from gas._adapters.qiskit_models import DOCPLEX_ADVICE
from gas._api.encoding import encoding_of
from gas._api.problem import Problem
from gas._api.solve import solve
from gas._backends.gate_level.samplers import WithPassManager
from gas._circuits.workload import can_be_estimated
from gas._encoding.options import Options
from gas._frontends.qiskit_errors import as_qiskit_errors
from gas._frontends.qiskit_result import to_qiskit_result, warn_if_maybe_not_optimal
from gas._search.controller import check_searchable
from gas._search.result import Result


class GroverOptimizer(OptimizationAlgorithm):
    """Grover adaptive search on a ``QuadraticProgram``, to a stated failure probability.

    Its errors are those of `gas.solve`, and each is a ``QiskitOptimizationError`` too.

    Args:
        num_value_qubits: The value register's width. By default it sizes itself; one that may
            overflow is widened, with a warning.
        num_iterations: Accepted and unused: the stop rule decides when to stop.
        converters: Applied to the program first. By default there are none, since integers and
            constraints are handled in the oracle.
        penalty: Accepted and unused: constraints need no penalty.
        sampler: A ``SamplerV2`` or ``BackendV2`` to run circuits on. By default the exact backend
            is used.
        pass_manager: Transpiles each circuit. By default that is done for the sampler.
        failure_probability: As for `gas.solve`, as are the budgets ``max_queries``, ``max_jobs``,
            ``time_limit`` and ``memory_limit``.
        seed: By default it is drawn from ``algorithm_globals.random``.
        grid: Continuous variables take multiples of this, as for `gas.Problem`.
    """

    def __init__(
        self,
        num_value_qubits: int | None = None,
        num_iterations: int = 3,
        converters: QuadraticProgramConverter | list[QuadraticProgramConverter] | None = None,
        penalty: float | None = None,
        sampler: BaseSamplerV2 | BackendV2 | None = None,
        pass_manager: BasePassManager | None = None,
        *,
        failure_probability: float = defaults.FAILURE_PROBABILITY,
        seed: int | None = None,
        max_queries: int | None = None,
        max_jobs: int | None = None,
        time_limit: float = defaults.TIME_LIMIT,
        memory_limit: int = defaults.MEMORY_LIMIT,
        grid: float | None = None,
    ) -> None:
        self._converters = []
        if converters is not None:
            self._converters = self._prepare_converters(converters, penalty)
        self._value_qubits = num_value_qubits
        self._seed = seed
        self._grid = grid
        self._options: dict[str, Any] = {
            "failure_probability": failure_probability,
            "max_queries": max_queries,
            "max_jobs": max_jobs,
            "time_limit": time_limit,
            "memory_limit": memory_limit,
        }
        with as_qiskit_errors():
            if num_value_qubits is not None:
                checked_integer(num_value_qubits, "num_value_qubits")
            # Solving a constant refuses a wrong option here, and not at each solve.
            solve(0, seed=seed, **self._options)
            self._device = _checked_device(sampler, pass_manager)

    def get_compatibility_msg(self, problem: QuadraticProgram) -> str:
        """Return why `solve` would refuse a program, or an empty string. No job is run."""
        try:
            self._check_solvable(self._problem_of(problem))
        except QiskitOptimizationError as error:  # From a converter. Its str is in quotes.
            return error.message
        except InputError as error:
            return str(error)
        return ""

    def solve(self, problem: QuadraticProgram) -> GroverOptimizationResult:
        """Solve a program. The result's ``raw_results`` is the `gas.Result`."""
        with as_qiskit_errors():
            converted = self._problem_of(problem)
            value_qubits = self._value_qubits_if_enough(converted)
            if self._value_qubits is not None and value_qubits is None:
                warnings.warn(
                    f"num_value_qubits={self._value_qubits} is too narrow for this problem; "
                    f"using {_least_value_qubits(converted)}",
                    stacklevel=2,
                )
            seed = algorithm_globals.random if self._seed is None else self._seed
            result = self._search(converted, value_qubits, seed=seed)
        warn_if_maybe_not_optimal(result)
        return to_qiskit_result(
            result,
            converted,
            value_qubits=value_qubits,
            program=problem,
            converters=self._converters,
        )

    def _problem_of(self, program: QuadraticProgram) -> Problem:
        if not isinstance(program, QuadraticProgram):
            raise InputError("expected a QuadraticProgram", advice=DOCPLEX_ADVICE)
        return Problem(self._convert(program, self._converters), grid=self._grid)

    def _check_solvable(self, problem: Problem) -> None:
        if self._device is None:
            encoding = encoding_of(problem, Options(full_precision=True))
            check_searchable(encoding.space.candidates, advise_estimate=can_be_estimated(encoding))
        else:  # A search that may run no job still meets the device's limits.
            self._search(problem, self._value_qubits_if_enough(problem), seed=0, max_jobs=0)

    def _search(self, problem: Problem, value_qubits: int | None, **overrides: Any) -> Result:
        options = self._options | overrides
        # The exact backend has no register to pay for, so a width would only make it round.
        if self._device is not None:
            options["backend"] = self._device
            options["value_qubits"] = value_qubits
        return solve(problem, **options)

    def _value_qubits_if_enough(self, problem: Problem) -> int | None:
        """Return the width that was asked for, or None if the register must size itself."""
        if self._value_qubits is None or self._value_qubits < _least_value_qubits(problem):
            return None
        return self._value_qubits


def _checked_device(sampler: object, pass_manager: BasePassManager | None) -> object:
    """Return the ``backend`` of `gas.solve` for a sampler, or None if there is no sampler."""
    if not isinstance(sampler, BaseSamplerV2 | BackendV2 | None):
        raise InputError(
            "sampler must be a SamplerV2, such as qiskit_aer.primitives.SamplerV2; got a "
            f"{type(sampler).__name__}, and V1 samplers are not supported"
        )
    if pass_manager is not None and not hasattr(pass_manager, "run"):
        raise InputError(f"pass_manager must be a Qiskit pass manager, got {pass_manager!r}")
    if sampler is None or pass_manager is None:
        return sampler
    return WithPassManager(sampler, pass_manager)


def _least_value_qubits(problem: Problem) -> int:
    return encoding_of(problem, Options()).cost.width
