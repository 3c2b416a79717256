"""Solving a problem by Grover adaptive search."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from _gas_base.errors import InputError, LimitError
from _gas_base.validation import checked_integer, checked_probability, checked_real
from gas._api.encoding import encoding_of
from gas._api.problem import as_problem, cache_of
from gas._api.search_report import Outcome, extent_of
from gas._backends.choice import WITHOUT_CIRCUITS, open_backend
from gas._backends.interface import Opening, Task
from gas._circuits.workload import can_be_estimated
from gas._encoding.costs import Level
from gas._errors import BackendError, JobsSpent, ListingUnfinished, SearchBlocked, SearchInterrupted
from gas._model.polynomials.objectives import Bits
from gas._search import near_misses
from gas._search.loop import Search
from gas._search.pacing import MAX_CANDIDATES, Pacing, check_searchable
from gas._search.result import Result

if TYPE_CHECKING:
    from qiskit import QuantumCircuit
    from qiskit.primitives import BaseSamplerV2
    from qiskit.providers import BackendV2

    from gas._api.problem import ProblemLike, SpaceName
    from gas._backends.simulated.depolarising import Depolarising
    from gas._search.baselines import Schedule

    CircuitFunction = Callable[[QuantumCircuit], Sequence[int] | Bits]

_FLOAT_UNITS = 2.0**52


def solve(
    problem: ProblemLike,
    *,
    backend: str | BaseSamplerV2 | BackendV2 | Depolarising | CircuitFunction = "exact",
    schedule: str | Schedule = "default",
    failure_probability: float = 1e-3,
    max_queries: int | None = None,
    seed: int | np.random.Generator | None = None,
    start: Sequence[int] | Bits | Mapping[Any, float] | None = None,
    threshold: float | None = None,
    precision: float | None = None,
    value_qubits: int | None = None,
    encoding: str = "integer",
    construction: str = "auto",
    progress: Callable[[str, int, int | None], None] | None = None,
    space: SpaceName | None = None,
    bias: Sequence[float] | np.ndarray | None = None,
    resolution: float = 1e-9,
    max_jobs: int | None = None,
    time_limit: float = 60.0,
    memory_limit: int = 1 << 30,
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
        BackendError: A job failed. Its ``result`` is the best candidate so far.
        SearchInterrupted: Ctrl-C was pressed. It has a ``result`` too.

    >>> import gas
    >>> x = gas.binaries("x", 3)
    >>> result = gas.solve(-x[0] + 2.5 * x[1] - 3 * x[0] * x[1] * x[2], seed=1)
    >>> result.value, result.bits
    (-1.5, (1, 1, 1))
    """
    for name, budget in (("max_queries", max_queries), ("max_jobs", max_jobs)):
        if budget is not None:
            checked_integer(budget, name)
    if (
        checked_real(time_limit, "time_limit") <= 0
        or checked_real(memory_limit, "memory_limit") <= 0
    ):
        raise InputError(
            f"time_limit and memory_limit must be positive, got {time_limit} and {memory_limit}"
        )
    if not (seed is None or isinstance(seed, np.random.Generator)):
        checked_integer(seed, "seed")
    if start is not None and type(start).__module__.startswith("qiskit"):
        raise InputError(
            "start is the first candidate, as bits or as name -> value, and not a circuit; the "
            "start state follows from the constraints, space= and bias="
        )
    failure_probability = checked_probability(failure_probability, "failure_probability")
    problem = as_problem(problem)
    encoded = encoding_of(
        problem,
        precision=precision,
        value_qubits=value_qubits,
        encoding=encoding,
        construction=construction,
        space=space,
        bias=bias,
        wide=isinstance(backend, str) and backend in WITHOUT_CIRCUITS,
    )
    model, cost, rng = encoded.model, encoded.cost, np.random.default_rng(seed)
    first = encoded.space.sample(rng) if start is None else model.bits_of(start)
    if model.fixed is not None and start is not None and not model.fixed.contains(first):
        raise InputError("the starting candidate lies outside the problem's search space")
    # Rounding that a float of the value would not show leaves no near misses to speak of.
    blurred = threshold is not None and cost.gap > 0 and cost.magnitude < _FLOAT_UNITS
    extent, resolved = extent_of(encoded.space, checked_probability(resolution, "resolution"))
    if extent > MAX_CANDIDATES:
        check_searchable(extent, advise_estimate=can_be_estimated(encoded))
    pacing = Pacing(
        extent,
        schedule,
        failure_probability * (1 - near_misses.SHARE * blurred),
        rng,
        random_start=start is None and threshold is None and model.admits(first),
        biased=bias is not None,
    )
    search = Search(
        encoded, threshold, near_misses.NearMisses(failure_probability) if blurred else None
    )
    search.observe(first, 0)
    if encoded.space.candidates == 1 and not encoded.space.contains(first):
        search.observe(encoded.space.sample(rng), 0)  # No rotation is needed to find it.
    outcome = Outcome(encoded, search, resolved)

    def measure(level: Level, rotations: int) -> Bits:
        try:
            return device.measure(level, rotations)
        except (InputError, JobsSpent):
            raise
        except Exception as error:
            raise outcome.carried(BackendError(f"the backend failed ({error})")) from error

    try:
        reach = math.isqrt(extent if max_queries is None else min(extent, max_queries**2))
        budgets = max_jobs, time_limit, int(memory_limit)
        task = Task(encoded, rng, progress, search.level, *budgets, reach, cache_of(problem))
        device = outcome.backend = open_backend(backend, task)
        if device.opening is not None and _begin_at(device.opening, search):
            outcome.skipped = True
            pacing.restart()
        converged = search.run(measure, pacing, max_queries, max_jobs, progress)
    except KeyboardInterrupt:
        raise outcome.carried(SearchInterrupted("interrupted")) from None
    except SearchBlocked as error:
        if error.bits is not None and model.admits(error.bits):
            search.consider(error.bits)
        kind = ListingUnfinished if isinstance(error, ListingUnfinished) else LimitError
        raise outcome.carried(kind(error.reason, advice=error.advice)) from error
    return outcome.finished(failure_probability) if converged else outcome.result("budget")


def _begin_at(opening: Opening, search: Search) -> bool:
    """Move a search down to where a solver's list begins, and say whether that skips any of it."""
    skips = search.lower_to(opening.level)
    if skips and opening.optimum is not None:
        search.adopt(opening.optimum)
    # An answer can carry a gap, but "infeasible" cannot.
    if opening.gap and search.best is None:
        raise SearchBlocked(
            "the solver found nothing that beats the threshold, but its rounding leaves room for "
            f"a candidate that does by up to {opening.gap:.2g}; move the threshold by more than "
            "that, or leave it out"
        )
    return skips
