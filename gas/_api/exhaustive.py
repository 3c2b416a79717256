"""Solving a problem by trying everything."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from gas._api.encoding import encoding_of
from gas._api.problem import as_problem
from gas._api.search_report import Answer, answer_of
from gas._backends.simulated.exact import check_enumerable
from gas._encoding.encoding import Encoding
from gas._encoding.options import checked_options
from gas._enumeration.rows import INFEASIBLE, Progress, rows_of
from gas._enumeration.tabulation import all_costs, is_small, ranking_of
from gas._model.polynomials.candidates import Bits
from gas._search.result import Result, Step

if TYPE_CHECKING:
    from gas._api.problem import ProblemLike, SpaceName


def exhaustive(
    problem: ProblemLike,
    *,
    progress: Callable[[str, int, int | None], None] | None = None,
    space: SpaceName | None = None,
) -> Result:
    """Optimise by evaluating every candidate, in one pass. The options are as for `solve`.

    >>> import gas
    >>> result = gas.exhaustive(gas.Polynomial({(0,): -1, (1,): -1, (0, 1): 2}))
    >>> result.value, result.optima, result.measurements
    (-1, 2, 4)
    """
    problem = as_problem(problem)
    encoded = encoding_of(problem, checked_options(problem.size, space=space, full_precision=True))
    check_enumerable(encoded)
    optima = _find_optima(encoded, progress)

    answer = Answer()
    if optima is not None:
        answer = answer_of(encoded.model, optima.first, is_promised=True)
    candidates = encoded.space.candidates
    return Result(
        **answer._asdict(),
        status="infeasible" if optima is None else "converged",
        failure_probability=0.0,
        optima=0 if optima is None else optima.ties,
        queries=0,
        measurements=candidates,
        candidates=candidates,
        rounding_gap=float(encoded.cost.gap),
        trace=(Step(0, candidates, 0, answer.value),),
        notes=encoded.model.notes,
    )


class _Optima(NamedTuple):
    first: Bits
    ties: int


def _find_optima(encoding: Encoding, progress: Progress | None) -> _Optima | None:
    """Return the first optimum and the number of them, or None if nothing is feasible."""
    rows = rows_of(encoding)
    ranking = ranking_of(encoding.space)
    if is_small(rows, ranking):
        costs = all_costs(rows, ranking)
        least = int(costs.min())
        rank = int(costs.argmin())
        ties = int((costs == least).sum())
    else:
        from gas._enumeration.passes import enumerator_for, run_pass  # This loads the compiler.

        found = run_pass(enumerator_for(rows, ranking), progress=progress)
        least = found.least
        rank = found.least_rank
        ties = found.least_count
    if least >= INFEASIBLE:
        return None
    return _Optima(ranking.bits(rank), ties)
