"""Solving a problem by Grover adaptive search."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from _gas_base import defaults
from _gas_base.errors import InputError
from gas._api.encoding import encoding_of
from gas._api.problem import as_problem, cache_of
from gas._api.search_options import checked_search_options
from gas._api.search_run import SearchRun
from gas._backends.choice import WITHOUT_CIRCUITS
from gas._encoding.options import checked_options
from gas._model.binary_model import BinaryModel
from gas._model.polynomials.candidates import Bits
from gas._search.result import Result

if TYPE_CHECKING:
    from qiskit import QuantumCircuit
    from qiskit.primitives import BaseSamplerV2
    from qiskit.providers import BackendV2

    from gas._api.problem import ProblemLike, SpaceName
    from gas._backends.simulated.depolarising import Depolarising
    from gas._search.baselines import Schedule

    CircuitFunction = Callable[[QuantumCircuit], Sequence[int] | Bits]


def solve(
    problem: ProblemLike,
    *,
    backend: str | BaseSamplerV2 | BackendV2 | Depolarising | CircuitFunction = defaults.BACKEND,
    schedule: str | Schedule = defaults.SCHEDULE,
    failure_probability: float = defaults.FAILURE_PROBABILITY,
    max_queries: int | None = None,
    seed: int | np.random.Generator | None = None,
    start: Sequence[int] | Bits | Mapping[Any, float] | None = None,
    threshold: float | None = None,
    precision: float | None = None,
    value_qubits: int | None = None,
    encoding: str = defaults.ENCODING,
    construction: str = defaults.CONSTRUCTION,
    progress: Callable[[str, int, int | None], None] | None = None,
    space: SpaceName | None = None,
    bias: Sequence[float] | np.ndarray | None = None,
    resolution: float = defaults.RESOLUTION,
    max_jobs: int | None = None,
    time_limit: float = defaults.TIME_LIMIT,
    memory_limit: int = defaults.MEMORY_LIMIT,
) -> Result:
    """Optimise by Grover adaptive search.

    Args:
        problem: A `Problem`; a bare objective, which is minimised; a dictionary of terms; a square
            QUBO matrix Q, for bᵀQb; Qiskit's ``QuadraticProgram``, ``OptimizationProblem`` or
            diagonal ``SparsePauliOp``; or a dimod model.
        backend: "exact", which turns to listing where a pass would be slow; "listing" or
            "enumeration", to force either; "aer"; a Qiskit ``SamplerV2`` or ``BackendV2``; a
            `Depolarising` model; or a function from a measured circuit to its key bits, bit 0
            first.
        schedule: A name from `gas.schedules`, a generator function, or ``file.py:function``.
        failure_probability: Stop once the chance of stopping short is at most this.
        max_queries: Never spend more Grover rotations than this.
        seed: Fixes everything that is random.
        start: The first candidate, as bits or as name -> value. By default a random one.
        threshold: Accept only candidates strictly better than this value.
        precision: Round coefficients to multiples of this.
        value_qubits: Force the value register's width. One that may overflow is an error.
        encoding: "integer", or "fejer" to leave real coefficients unrounded.
        construction: "auto", "parity", "phase" or "arithmetic": how circuits compute the value.
        progress: Called with a stage's name, the work done, and the total if it is known.
        space: "feasible" or "all", in place of the problem's own choice of start.
        bias: Each bit's chance of being 1 in the start. All constraints then go to the oracle.
        resolution: With a bias, rule out better candidates down to this total chance in the start.
        max_jobs: Never run more circuits than this; on a device, retries count too.
        time_limit: The seconds that listing may take.
        memory_limit: The bytes that listing may take.

    Raises:
        InputError: The problem or an option is wrong, or past a limit (`LimitError`).
        ListingUnfinished: No solver listed the best candidates within ``time_limit`` and
            ``memory_limit``. This `LimitError` has the best candidate so far as its ``result``.
        BackendError: A job failed. Its ``result`` is the best candidate so far.
        SearchInterrupted: Ctrl-C was pressed. It has a ``result`` too.

    >>> import gas
    >>> x = gas.binaries("x", 3)
    >>> result = gas.solve(-x[0] + 2.5 * x[1] - 3 * x[0] * x[1] * x[2], seed=1)
    >>> result.value, result.bits
    (-1.5, (1, 1, 1))
    """
    search_options = checked_search_options(
        schedule=schedule,
        failure_probability=failure_probability,
        resolution=resolution,
        threshold=threshold,
        max_queries=max_queries,
        max_jobs=max_jobs,
        time_limit=time_limit,
        memory_limit=memory_limit,
        seed=seed,
        progress=progress,
    )
    problem = as_problem(problem)
    options = checked_options(
        problem.size,
        precision=precision,
        value_qubits=value_qubits,
        encoding=encoding,
        construction=construction,
        space=space,
        bias=bias,
        full_precision=isinstance(backend, str) and backend in WITHOUT_CIRCUITS,
    )
    encoded = encoding_of(problem, options)
    first = _first_candidate(encoded.model, start)
    run = SearchRun(encoded, search_options, first)
    return run.finish(backend, cache_of(problem))


def _first_candidate(model: BinaryModel, start: object) -> Bits | None:
    if start is None:
        return None
    if type(start).__module__.startswith("qiskit"):
        raise InputError(
            "start is the first candidate, as bits or as name -> value, and not a circuit",
            advice="the start state follows from the constraints, space= and bias=",
        )
    bits = model.bits_of(start)
    if model.fixed is not None and not model.fixed.contains(bits):
        raise InputError("the starting candidate lies outside the problem's search space")
    return bits
