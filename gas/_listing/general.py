"""Listing by the general solvers.

The list is defined by the problem alone, so it is the same whichever solver finishes first: all
feasible candidates if there are at most WHOLE, and otherwise those that beat the next after the
LENGTH best, or else all that tie for best.
"""

from __future__ import annotations

import time

import numpy as np

from gas._encoding.encoding import Encoding
from gas._enumeration.rows import INFEASIBLE
from gas._errors import Unfinished
from gas._listing.inquiry import LENGTH, WHOLE, Inquiry, inquiry_into
from gas._listing.neighbours import explore
from gas._listing.race import Spent
from gas._listing.shortlist import Request, Shortlist, unfinished

SOLVER = "toulbar2 or CP-SAT"
_SHARE_FOR_LENGTH = 0.5
_STAGE = 8
_SURPLUS = 16
_BYTES_PER_ROW, _BYTES_PER_BIT = 256, 24


def list_all(encoding: Encoding, request: Request) -> Shortlist | None:
    """Return all feasible candidates below the request's limit, unless they are over WHOLE."""
    inquiry = inquiry_into(encoding, request)
    try:
        if inquiry.whole < request.limit and not inquiry.is_long():
            inquiry.ask(request.limit, WHOLE + 1)
    except Spent as spent:
        raise _unfinished(encoding, inquiry, str(spent)) from None
    return None if inquiry.is_long() else _shortlist(inquiry, request.limit)


def list_best(encoding: Encoding, request: Request) -> Shortlist:
    """List the optima first, so that a spent budget may still leave a list that is whole."""
    if encoding.space.candidates <= WHOLE and (everything := list_all(encoding, request)):
        return everything
    inquiry = inquiry_into(encoding, request)
    try:
        _list_optima(inquiry)
    except Spent as spent:
        raise _unfinished(encoding, inquiry, str(spent)) from None
    try:
        while inquiry.whole < inquiry.end():
            _lengthen(inquiry)
    except Spent as spent:
        return _shortlist(
            inquiry,
            inquiry.whole,
            f"The {spent} budget cut the list short. It is whole below its threshold, so the "
            "search is exact, but this seed may give other counts on another machine.",
        )
    return _shortlist(inquiry, inquiry.end())


def _list_optima(inquiry: Inquiry) -> None:
    request, size = inquiry.request, inquiry.rows.shape[1]
    room = request.memory // (_BYTES_PER_ROW + _BYTES_PER_BIT * size) + 1
    if inquiry.whole < request.limit and not inquiry.count(inquiry.whole):
        inquiry.ask(request.limit, None)
    while inquiry.whole < request.limit and not inquiry.count(inquiry.whole):
        limit = min(request.limit, int(inquiry.costs.min(initial=INFEASIBLE)) + 1)
        if not inquiry.ask(limit, room) and inquiry.costs[0] + 1 == limit:
            raise Spent("memory")


def _lengthen(inquiry: Inquiry) -> None:
    """Grow the list by a stage. To guess its end too far is dear."""
    left = inquiry.request.left(_SHARE_FOR_LENGTH)
    explore(inquiry, LENGTH + 1, min(left / 4, 1 + (time.monotonic() - inquiry.request.began) / 4))
    end, most = inquiry.end(), WHOLE + 1
    if inquiry.is_long():
        stage = min(LENGTH, _STAGE * inquiry.count(inquiry.whole))
        end, most = min(end, int(inquiry.costs[stage]) + 1), _SURPLUS * LENGTH
    if inquiry.whole < end and not inquiry.ask(end, most, _SHARE_FOR_LENGTH):
        halfway = (inquiry.whole + min(end, inquiry.end())) // 2
        if inquiry.whole < halfway:
            inquiry.ask(halfway, _SURPLUS * LENGTH, _SHARE_FOR_LENGTH)


def _shortlist(inquiry: Inquiry, limit: int, *notes: str) -> Shortlist:
    count, size = inquiry.count(limit), inquiry.rows.shape[1]
    idle = tuple(sorted(set(range(size)) - set(inquiry.used)))
    return Shortlist(SOLVER, inquiry.rows[:count], inquiry.costs[:count], limit, idle, notes)


def _unfinished(encoding: Encoding, inquiry: Inquiry, budget: str) -> Unfinished:
    request = inquiry.request
    if not inquiry.optimised:
        # toulbar2 reports only at its end, and CP-SAT's first candidates can be poor.
        drawn = encoding.space.sample(np.random.default_rng(0))
        inquiry.learn(drawn[None] * np.isin(np.arange(len(drawn)), inquiry.used))
        explore(inquiry, 1, min(request.seconds / 10, 1))
    amount = f"{request.seconds:g} s" if budget == "time" else f"{request.memory / 2**20:,.0f} MiB"
    advice, best = f"raise {budget}_limit", inquiry.rows[0] if len(inquiry.rows) else None
    if best is None:
        reached = "had not found a candidate to list, nor ruled one out"
    elif inquiry.optimised:
        reached = (
            f"had proven the optimum, {encoding.core.value(best):.10g}, but not listed all that "
            f"tie with it ({inquiry.count(inquiry.costs[0] + 1):,} so far)"
        )
        advice += ", break the ties" * (inquiry.count(inquiry.costs[0] + 1) > LENGTH)
    else:
        reached = f"had reached {encoding.core.value(best):.10g}, without a proof"
        if inquiry.bound is not None:
            reached += f" (nothing beats {encoding.threshold(inquiry.bound):.10g})"
    return unfinished(f"within {amount} the solver {reached}", best, advice)
