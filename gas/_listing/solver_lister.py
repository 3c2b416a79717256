"""Listing by the general solvers.

The list is defined by the problem alone, so it is the same whichever solver finishes first. It
holds all feasible candidates if there are at most WHOLE. Otherwise it holds those that beat the
next after the LENGTH best, or else all that tie for best. If those are too many, it is empty.
"""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace

from gas._cache import Cache
from gas._encoding.encoding import Encoding
from gas._enumeration.rows import INFEASIBLE
from gas._errors import BackendError, ListingUnfinished
from gas._listing.candidates.heuristic import LocalSearchTurns
from gas._listing.candidates.neighbours import explore
from gas._listing.prover import Prover, resumed_prover
from gas._listing.shortlist import (
    ENOUGH_TIES,
    Request,
    Shortlist,
    is_as_good_as_proven,
    unfinished,
)
from gas._listing.solvers.race import NoAnswer, NoSolver

SOLVER = "toulbar2 or CP-SAT"
MAX_COMPLETE_LIST = 4096
"""Up to this many candidates below the first threshold are all listed, in about a second."""
LIST_LENGTH = 32
"""A search that begins below this many candidates skips about 3% of its queries."""
# A stage makes the list this many times as long, and may bring in this many candidates.
_STAGE, _MOST_IN_STAGE = 8, 2 * ENOUGH_TIES


def list_by_solvers(encoding: Encoding, request: Request, cache: Cache) -> Shortlist:
    """Prove the optimum, list its ties, and lengthen the list. Only the first step must succeed."""
    inquiry = resumed_prover(encoding, request, cache)
    if inquiry.cut_short and _still_serves(*inquiry.cut_short, request):
        return inquiry.cut_short[1]

    heuristic = LocalSearchTurns(encoding, request)
    try:
        if encoding.space.candidates <= MAX_COMPLETE_LIST and inquiry.whole < request.limit:
            inquiry.list_below(
                request.limit, MAX_COMPLETE_LIST + 1, request.seconds
            )  # One question will do.
        inquiry.optimise(heuristic)
        until = request.list_deadline()
        with suppress(NoAnswer, BackendError):
            _list_optima(inquiry, until)
        if not is_as_good_as_proven(encoding, inquiry.to_beat, inquiry.whole):
            inquiry.prove()
    except NoAnswer as spent:
        heuristic.finish(inquiry, inquiry.whole)
        if not inquiry.is_proven():
            raise _unfinished(encoding, inquiry, spent) from None
        until = 0

    if inquiry.whole < inquiry.past_the_best:
        shortlist = _without_rows(inquiry)
    else:
        try:
            while inquiry.whole < _goal(inquiry):
                _lengthen(inquiry, until)
            return _shortlist(inquiry, _end(inquiry))
        except (NoAnswer, BackendError):
            shortlist = _cut_short(inquiry)
    inquiry.cut_short = request, shortlist
    return shortlist


def _still_serves(earlier: Request, shortlist: Shortlist, request: Request) -> bool:
    has_no_more = request.seconds <= earlier.seconds and request.memory <= earlier.memory
    return has_no_more and shortlist.limit < min(request.limit, earlier.limit)


def _is_long(inquiry: Prover) -> bool:
    return inquiry.count(inquiry.request.limit) > MAX_COMPLETE_LIST


def _end(inquiry: Prover) -> int:
    """Return where the list would end if no other candidates existed. It can only fall."""
    if not _is_long(inquiry):
        return inquiry.request.limit
    optima = inquiry.count(inquiry.best_cost + 1)
    if optima >= ENOUGH_TIES:
        return inquiry.best_cost + 1
    return int(inquiry.costs[max(LIST_LENGTH, optima)])


def _goal(inquiry: Prover) -> int:
    """Return the cost below which all must be known: the list, and the ties that follow it."""
    end = _end(inquiry)
    if _is_long(inquiry) and inquiry.count(end + 1) < ENOUGH_TIES:
        return end + 1
    return end


def _list_optima(inquiry: Prover, until: float) -> None:
    most = inquiry.request.most_ties(inquiry.rows.shape[1])
    while inquiry.whole < inquiry.past_the_best and inquiry.count(inquiry.past_the_best) <= most:
        inquiry.list_below(inquiry.past_the_best, most + 1, until)


def _lengthen(inquiry: Prover, until: float) -> None:
    """Grow the list by a stage. To guess its end too far is dear."""

    def is_enough() -> bool:
        return inquiry.whole >= _goal(inquiry)

    _explore(inquiry, until)
    limit, most = _goal(inquiry), MAX_COMPLETE_LIST + 1
    if _is_long(inquiry):
        listed = inquiry.count(inquiry.whole)
        stage = min(max(listed, min(LIST_LENGTH, _STAGE * listed)), len(inquiry.costs) - 1)
        limit, most = min(limit, int(inquiry.costs[stage]) + 1), _MOST_IN_STAGE
    if inquiry.whole < limit and not inquiry.list_below(limit, most, until, is_enough):
        halfway = (inquiry.whole + min(limit, _goal(inquiry))) // 2
        if inquiry.whole < halfway:
            inquiry.list_below(halfway, _MOST_IN_STAGE, until, is_enough)


def _explore(inquiry: Prover, until: float) -> None:
    """Give the neighbours a second and a quarter of the time spent, but leave most of the rest."""
    spent = inquiry.request.spent()
    deadline = spent + min(1 + spent / 4, (until - spent) / 4)
    length = max(LIST_LENGTH, min(inquiry.count(inquiry.whole), ENOUGH_TIES)) + 1
    for _ in explore(inquiry, length, lambda: _goal(inquiry) if _is_long(inquiry) else INFEASIBLE):
        if inquiry.request.spent() > deadline:
            return


def _shortlist(inquiry: Prover, limit: int) -> Shortlist:
    count, size = inquiry.count(limit), inquiry.rows.shape[1]
    # Only what every run is sure to know of the ties may count, or the prediction would vary.
    wanted = max(0, ENOUGH_TIES - count) if count else 0
    ties = inquiry.tied_at(count)[:wanted]
    idle = tuple(sorted(set(range(size)) - set(inquiry.used)))
    return Shortlist(SOLVER, inquiry.rows[:count], inquiry.costs[:count], limit, ties, idle)


def _cut_short(inquiry: Prover) -> Shortlist:
    note = (
        "A budget cut the list short. It is whole below its threshold, so the search is exact, but "
        "this seed may give other counts on another machine."
    )
    return replace(_shortlist(inquiry, min(inquiry.whole, _end(inquiry))), notes=(note,))


def _without_rows(inquiry: Prover) -> Shortlist:
    """Nothing beats the best cost, but not all that tie with it are known."""
    most = inquiry.request.most_ties(inquiry.rows.shape[1])
    optima = inquiry.rows[: min(inquiry.count(inquiry.past_the_best), most)]
    slack = max(0, inquiry.to_beat - inquiry.whole)
    return replace(_shortlist(inquiry, inquiry.to_beat), ties=optima, slack=slack)


def _unfinished(encoding: Encoding, inquiry: Prover, spent: NoAnswer) -> ListingUnfinished:
    request, best = inquiry.request, inquiry.best
    if isinstance(spent, NoSolver):
        who, advice = "with no solver installed for it, a local search", "pip install ortools"
    elif str(spent) == "time":
        who, advice = f"within {request.seconds:g} s the solver", "raise time_limit"
    else:
        who, advice = f"within {request.memory >> 20:,} MiB the solver", "raise memory_limit"
    if best is None:
        reached = "had not found a candidate to list, nor ruled one out"
    else:
        reached = f"had reached {_shown(encoding.model.value(best))}, without a proof"
        # The solvers bound the rounded costs, and a true value may be better by the gap.
        doubt = math.ceil(encoding.cost.gap / encoding.cost.step)
        bound = encoding.threshold(inquiry.whole - doubt)
        if bound is not None and math.isfinite(bound):
            reached += f" (nothing beats {_shown(bound)})"
    return unfinished(encoding, f"{who} {reached}", best, advice)


def _shown(value: int | float) -> str:
    """Keep the digits that tell a large value from its bound."""
    return str(value) if isinstance(value, int) else f"{value:.15g}"
