"""Solving a problem, by Grover adaptive search or by trying everything."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from gas._adapters.conversion import as_problem
from gas._backends.choice import open_backend
from gas._backends.interface import Task
from gas._encoding.encoding import encode
from gas._enumeration.rows import rows_of
from gas._enumeration.survey import check_enumerable, enumerator_for, survey
from gas._enumeration.tally_kernel import INFEASIBLE
from gas._errors import BackendError, InputError, SearchInterrupted, lookup
from gas._model.numbers import whole
from gas._model.objectives import Bits
from gas._model.problem import Problem
from gas._search.loop import Search
from gas._search.pacing import Pacing
from gas._search.result import Result, Step


def solve(
    problem: Any,
    *,
    backend: Any = "exact",
    schedule: str = "default",
    failure_probability: float = 1e-3,
    max_queries: int | None = None,
    seed: int | np.random.Generator | None = None,
    start: Any = None,
    threshold: float | None = None,
    precision: float | None = None,
    value_qubits: int | None = None,
    encoding: str = "integer",
    construction: str = "auto",
    progress: Callable[[str, int, int | None], None] | None = None,
) -> Result:
    """Optimise by Grover adaptive search.

    Args:
        problem: A `Problem`; a bare objective, which is minimised; a ``QuadraticProgram`` or
            ``OptimizationProblem``; a dimod model; or a square QUBO matrix Q, for bᵀQb.
        backend: "exact", "aer", or a Qiskit ``SamplerV2`` or ``BackendV2``.
        schedule: "default", or "paper" for Algorithm 2 of Rou et al.
        failure_probability: Stop once the chance of stopping short is at most this.
        max_queries: Never spend more Grover rotations than this.
        seed: Fixes everything that is random.
        start: The first candidate, as bits or as name -> value. By default a random one.
        threshold: Accept only candidates strictly better than this value.
        precision: Round coefficients to multiples of this.
        value_qubits: Force the value register's width. One that may overflow is an error.
        encoding: "integer", or "fejer" to leave real coefficients unrounded.
        construction: "auto", "parity" or "phase": how circuits write the register.
        progress: Called with a stage's name, the work done, and the total if it is known.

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
    problem = as_problem(problem)
    if construction != "auto":
        from gas._circuits.grover import CONSTRUCTIONS

        lookup("construction", construction, CONSTRUCTIONS)
    if max_queries is not None:
        whole(max_queries, "max_queries")
    if not (seed is None or isinstance(seed, np.random.Generator)):
        whole(seed, "seed")
    rng = np.random.default_rng(seed)
    tabulated = isinstance(backend, str) and backend == "exact"
    if tabulated:
        check_enumerable(problem._space)
    first = problem._space.sample(rng) if start is None else problem._bits_of(start)
    if not problem._space.contains(first):
        raise InputError("the starting candidate lies outside the problem's search space")
    random_start = start is None and threshold is None and problem._admits(first)
    pacing = Pacing(
        problem.candidates, schedule, failure_probability, rng, random_start=random_start
    )
    encoded = encode(
        problem, precision=precision, value_qubits=value_qubits, encoding=encoding, wide=tabulated
    )
    search = Search(problem, encoded, threshold)
    search.observe(first, 0)
    device = open_backend(backend, Task(encoded, construction, rng, progress))

    def result(status: str, bound: float | None = None) -> Result:
        return _result(problem, status, search.best, search.trace, bound, encoded.cost.gap)

    def measure(level: Any, rotations: int) -> Bits:
        try:
            return device.measure(level, rotations)
        except InputError:
            raise
        except Exception as error:
            raise _carrying(BackendError, f"the backend failed ({error})", result) from error

    try:
        converged = search.run(measure, pacing, rng, max_queries, progress)
    except KeyboardInterrupt:
        raise _carrying(SearchInterrupted, "interrupted", result) from None
    if not converged:
        return result("budget")
    bounded = device.ideal and not encoded.cost.unrounded
    status = "infeasible" if search.best is None else "converged"
    return result(status, float(failure_probability) if bounded else None)


def exhaustive(
    problem: Any, *, progress: Callable[[str, int, int | None], None] | None = None
) -> Result:
    """Optimise by evaluating every candidate, in one compiled pass.

    >>> import gas
    >>> result = gas.exhaustive(gas.Polynomial({(0,): -1, (1,): -1, (0, 1): 2}))
    >>> result.value, result.optima, result.measurements
    (-1, 2, 4)
    """
    problem = as_problem(problem)
    check_enumerable(problem._space)
    encoded = encode(problem, wide=True)
    enumerator = enumerator_for(rows_of(encoded), problem._space)
    found = survey(enumerator, progress=progress)
    if found.least == INFEASIBLE:
        trace = [Step(0, problem.candidates, 0, None)]
        return _result(problem, "infeasible", None, trace, 0.0, encoded.cost.gap, 0)
    bits = enumerator.bits(found.least_rank)
    value = problem.evaluate(bits)
    trace = [Step(0, problem.candidates, 0, value)]
    gap = encoded.cost.gap
    return _result(problem, "converged", (bits, value), trace, 0.0, gap, found.least_count)


def _result(
    problem: Problem,
    status: str,
    best: tuple[Bits, int | float] | None,
    trace: list[Step],
    failure_probability: float | None,
    gap: float,
    optima: int | None = None,
) -> Result:
    assignment = None if best is None else problem.assignment(best[0])
    certain = failure_probability is not None
    return Result(
        status=status,
        value=None if best is None else best[1],
        bits=None if best is None else tuple(best[0].tolist()),
        assignment=assignment,
        solution=None if assignment is None else problem._decode(assignment, certain),
        queries=trace[-1].queries,
        measurements=trace[-1].measurements,
        candidates=problem.candidates,
        failure_probability=failure_probability,
        rounding_gap=gap,
        optima=optima,
        trace=tuple(trace),
    )


def _carrying(
    kind: type[BackendError | SearchInterrupted], what: str, result: Callable[[str], Result]
) -> BaseException:
    partial = result("interrupted")
    error = kind(f"{what}; the best value so far is {partial.value}, kept in this error's .result")
    error.result = partial
    return error
