"""Solving a problem by trying everything."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from gas._api.encoding import encoding_of
from gas._api.search_report import result_of
from gas._backends.choice import check_enumerable
from gas._enumeration.rows import INFEASIBLE, rows_of
from gas._enumeration.tabulation import all_costs, is_small, ranking_of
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
    encoded = encoding_of(problem, space=space, wide=True)
    check_enumerable(encoded)
    rows, ranking = rows_of(encoded), ranking_of(encoded.space)
    if is_small(rows, ranking):
        costs = all_costs(rows, ranking)
        least, rank, optima = costs.min(), int(costs.argmin()), int((costs == costs.min()).sum())
    else:
        from gas._enumeration.survey import enumerator_for, survey

        found = survey(enumerator_for(rows, ranking), progress=progress)
        least, rank, optima = found.least, found.least_rank, found.least_count
    bits = ranking.bits(rank)
    best = (bits, encoded.model.value(bits)) if least < INFEASIBLE else None
    return result_of(
        encoded,
        best,
        True,
        status="converged" if best else "infeasible",
        failure_probability=0.0,
        optima=optima if best else 0,
        trace=(Step(0, ranking.candidates, 0, best and best[1]),),
    )
