"""Listing by the general solvers: prove the optimum, list its ties, and then lengthen the list.

The list is defined by the problem alone, so it is the same whichever solver finishes first:

- If at most MAX_FULL_LIST feasible candidates lie below the request's level, it holds them all.
- Otherwise it is truncated. It holds those that beat the next after the LIST_LENGTH best, or else
  all that tie for best.
- If even those ties are too many, it is empty, and some of them are supplied beside it.

Only the proof must succeed. If a budget runs out later, the list is merely shorter.
"""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, replace

from gas._cache import Cache
from gas._encoding.encoding import Encoding
from gas._enumeration.rows import INFEASIBLE
from gas._errors import BackendError, ListingUnfinished
from gas._listing.candidates.heuristic import LocalSearchTurns
from gas._listing.candidates.neighbours import explore_neighbours
from gas._listing.prover import Prover
from gas._listing.shortlist import (
    ENOUGH_TIES,
    ListingRequest,
    Shortlist,
    is_as_good_as_proven,
    unfinished,
)
from gas._listing.solvers.portfolio import Portfolio, installed_portfolio
from gas._listing.solvers.race import NoAnswer, NoSolver, OutOfTime

SOLVER_NAME = "toulbar2 or CP-SAT"
"""Results name no winner, since that may differ between runs."""
MAX_FULL_LIST = 4096
"""Up to this many candidates are all listed. Arbitrary: that takes about a second."""
LIST_LENGTH = 32
"""The length of a truncated list. Arbitrary: a search from there skips about 3% of its queries."""

# A stage aims to make the list this many times as long. Arbitrary: two stages reach LIST_LENGTH.
_STAGE_GROWTH = 8
# A stage stops at this many candidates. Arbitrary: room for a list and the ties that follow it.
_MAX_IN_STAGE = 2 * ENOUGH_TIES
# Before each stage, neighbours are explored for this many seconds and this share of the time so
# far, but for at most that share of the time that is left. Arbitrary: both.
_EXPLORING_SECONDS = 1
_EXPLORING_SHARE = 1 / 4


@dataclass
class _SavedListing:
    """What a Problem's cache keeps of one listing, for the next to go on from."""

    prover: Prover
    cut_short: tuple[ListingRequest, Shortlist] | None = None
    """A list that ran out of its request's budget, which is not worth spending again."""

    def reusable_list(self, request: ListingRequest) -> Shortlist | None:
        """Return the list that was cut short, if this request could get no further."""
        if self.cut_short is None:
            return None
        earlier, shortlist = self.cut_short
        has_larger_budget = request.seconds > earlier.seconds or request.memory > earlier.memory
        if has_larger_budget or shortlist.level >= min(request.level, earlier.level):
            return None
        return shortlist


def list_by_solvers(
    encoding: Encoding, request: ListingRequest, cache: Cache, portfolio: Portfolio | None = None
) -> Shortlist:
    """Return the list that this module's docstring defines, by default from the installed solvers.

    Raises:
        ListingUnfinished: The optimum was not proven within the request's budgets.
        BackendError: Every solver failed before it was.
    """
    saved = _resume(encoding, request, cache, portfolio)
    shortlist = saved.reusable_list(request)
    if shortlist is not None:
        return shortlist

    prover = saved.prover
    deadline = _prove_optimum(encoding, prover)
    if prover.complete_below < prover.level_past_best:
        shortlist = _only_some_optima(prover)
    else:
        try:
            while prover.complete_below < _level_needed(prover):
                _lengthen(prover, deadline)
            return _shortlist(prover, _list_level(prover))
        except (NoAnswer, BackendError):
            shortlist = _cut_short(prover)
    saved.cut_short = (request, shortlist)
    return shortlist


def _resume(
    encoding: Encoding, request: ListingRequest, cache: Cache, portfolio: Portfolio | None
) -> _SavedListing:
    """Go on from what earlier searches have learnt. No list depends on how it was learnt."""
    earlier = cache.get("solver listing", encoding.options)
    if earlier is None:
        saved = _SavedListing(Prover(encoding, request, portfolio or installed_portfolio()))
    else:
        saved = _SavedListing(earlier.prover.resumed(request), earlier.cut_short)
    cache.put("solver listing", encoding.options, saved)
    return saved


def _prove_optimum(encoding: Encoding, prover: Prover) -> float:
    """Prove the optimum and try to list its ties. Return the deadline for the rest of the list."""
    request = prover.request
    local_search = LocalSearchTurns(encoding, request)
    try:
        if encoding.space.candidates <= MAX_FULL_LIST and prover.complete_below < request.level:
            # The list is sure to be full, so one subproblem does everything.
            prover.list_below(request.level, MAX_FULL_LIST + 1, request.seconds)
        prover.optimise(local_search)
        deadline = request.list_deadline()
        # The ties come before the exact proof, because a complete list of them is such a proof.
        with suppress(NoAnswer, BackendError):
            _list_optima(prover, deadline)
        if not is_as_good_as_proven(encoding, prover.level_to_beat, prover.complete_below):
            prover.prove()
    except NoAnswer as cause:
        local_search.finish(prover.pool, bound=prover.complete_below)
        if not prover.is_proven():
            raise _unfinished(encoding, prover, cause) from None
        return 0  # The local search met the bound, but nothing is left for a longer list.
    return deadline


def _list_optima(prover: Prover, deadline: float) -> None:
    """List all that tie for best, or stop at more than are worth listing."""
    max_optima = prover.request.max_optima(prover.pool.size)
    while prover.complete_below < prover.level_past_best:
        if prover.pool.count_below(prover.level_past_best) > max_optima:
            return
        prover.list_below(prover.level_past_best, max_optima + 1, deadline)


def _is_truncated(prover: Prover) -> bool:
    """Say whether too many candidates are known for a full list."""
    return prover.pool.count_below(prover.request.level) > MAX_FULL_LIST


def _list_level(prover: Prover) -> int:
    """Return the list's level, if the pool held all candidates. It falls as the pool grows."""
    if not _is_truncated(prover):
        return prover.request.level
    pool = prover.pool
    optima = pool.count_below(pool.best_cost + 1)
    if optima >= ENOUGH_TIES:
        return pool.best_cost + 1
    return int(pool.costs[max(LIST_LENGTH, optima)])


def _level_needed(prover: Prover) -> int:
    """Return the level below which all must be known: the list, and the ties that follow it."""
    level = _list_level(prover)
    if _is_truncated(prover) and prover.pool.count_below(level + 1) < ENOUGH_TIES:
        return level + 1
    return level


def _lengthen(prover: Prover, deadline: float) -> None:
    """Grow the list by one stage.

    The pool only suggests where the list ends. A guess that is too high admits far too many
    candidates, so each stage goes a short way, and tries half as far if that was still too far.
    """

    def is_long_enough() -> bool:
        return prover.complete_below >= _level_needed(prover)

    _explore(prover, deadline)
    level = _level_needed(prover)
    max_solutions = MAX_FULL_LIST + 1
    if _is_truncated(prover):
        level = min(level, _level_of_next_stage(prover))
        max_solutions = _MAX_IN_STAGE
    if prover.complete_below >= level:
        return
    if prover.list_below(level, max_solutions, deadline, is_long_enough):
        return
    halfway = (prover.complete_below + min(level, _level_needed(prover))) // 2
    if prover.complete_below < halfway:
        prover.list_below(halfway, _MAX_IN_STAGE, deadline, is_long_enough)


def _level_of_next_stage(prover: Prover) -> int:
    """Return a level that takes in at least one more of the pool's candidates, if it has one."""
    pool = prover.pool
    listed = pool.count_below(prover.complete_below)
    aim = max(listed, min(LIST_LENGTH, _STAGE_GROWTH * listed))
    place = min(aim, len(pool.costs) - 1)
    return int(pool.costs[place]) + 1


def _explore(prover: Prover, deadline: float) -> None:
    """Add good neighbours to the pool for a while, which improves the guess of the list's level."""

    def level_worth_keeping() -> int:
        return _level_needed(prover) if _is_truncated(prover) else INFEASIBLE

    began = prover.request.elapsed()
    wanted_seconds = _EXPLORING_SECONDS + _EXPLORING_SHARE * began
    spare_seconds = _EXPLORING_SHARE * (deadline - began)
    stop_at = began + min(wanted_seconds, spare_seconds)
    listed = prover.pool.count_below(prover.complete_below)
    centres = max(LIST_LENGTH, min(listed, ENOUGH_TIES)) + 1
    for _ in explore_neighbours(prover.pool, centres, level_worth_keeping):
        if prover.request.elapsed() > stop_at:
            return


def _shortlist(prover: Prover, level: int) -> Shortlist:
    pool = prover.pool
    count = pool.count_below(level)
    # Only what every run is sure to know of the ties may count, or the prediction would vary.
    ties_wanted = max(0, ENOUGH_TIES - count) if count else 0
    return Shortlist(
        solver=SOLVER_NAME,
        rows=pool.rows[:count],
        costs=pool.costs[:count],
        level=level,
        ties=pool.tied_from(count)[:ties_wanted],
        idle=tuple(sorted(set(range(pool.size)) - set(pool.used))),
    )


def _cut_short(prover: Prover) -> Shortlist:
    """Return as much of the list as is complete."""
    note = (
        "A budget cut the list short. It is complete below its threshold, so the search is exact, "
        "but this seed may give other counts on another machine."
    )
    level = min(prover.complete_below, _list_level(prover))
    return replace(_shortlist(prover, level), notes=(note,))


def _only_some_optima(prover: Prover) -> Shortlist:
    """Return an empty list: nothing beats the best cost, but not all that tie with it are known."""
    pool = prover.pool
    count = min(pool.count_below(prover.level_past_best), prover.request.max_optima(pool.size))
    gap = max(0, prover.level_to_beat - prover.complete_below)
    return replace(_shortlist(prover, prover.level_to_beat), ties=pool.rows[:count], gap=gap)


def _unfinished(encoding: Encoding, prover: Prover, cause: NoAnswer) -> ListingUnfinished:
    request = prover.request
    if isinstance(cause, NoSolver):
        who = "with no solver installed for it, a local search"
        advice = "pip install ortools"
    elif isinstance(cause, OutOfTime):
        who = f"within {request.seconds:g} s the solver"
        advice = "raise time_limit"
    else:
        who = f"within {request.memory >> 20:,} MiB the solver"
        advice = "raise memory_limit"
    reason = f"{who} {_how_far(encoding, prover)}"
    return unfinished(encoding, reason, advice=advice, best=prover.pool.best)


def _how_far(encoding: Encoding, prover: Prover) -> str:
    """Describe the best value and the bound that were reached."""
    best = prover.pool.best
    if best is None:
        return "had not found a candidate to list, nor ruled one out"
    reached = f"had reached {_in_full(encoding.model.value(best))}, without a proof"
    # The solvers bound the rounded costs, and a true value may be better by the gap.
    gap = math.ceil(encoding.cost.gap / encoding.cost.step)
    bound = encoding.threshold(prover.complete_below - gap)
    if bound is not None and math.isfinite(bound):
        reached += f" (nothing beats {_in_full(bound)})"
    return reached


def _in_full(value: int | float) -> str:
    """Write a value with all the digits that a float is sure of, to tell it from its bound."""
    return str(value) if isinstance(value, int) else f"{value:.15g}"
