"""Listing by a problem's own lister, which works in floats and in the user's units."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np

from _gas_base.errors import InputError
from gas._encoding.costs import WorstCost
from gas._encoding.encoding import Encoding
from gas._enumeration.rows import INFEASIBLE
from gas._listing.candidates.heuristic import LocalSearchTurns
from gas._listing.candidates.neighbours import explore
from gas._listing.candidates.pool import CandidatePool
from gas._listing.shortlist import ENOUGH_TIES, Request, Shortlist, is_tolerated, unfinished
from gas._model.own_methods import name_of
from gas._model.polynomials.objectives import Bits

_FLOAT_ERROR = 1e-11
"""How far a lister's values may be off, relative to the sum of the objective's coefficients."""
_LENGTH = 256
"""The candidates that are asked for. A search that begins below them skips 3% of its cost."""
# An own lister gives its candidates in bulk, so it may list this many times as many optima as the
# general solvers. Arbitrary: it allows one further call.
_MORE_TIES = 4
# Each further call asks for this many times as many, and a row is held in about this many copies.
_GROWTH, _COPIES = 8, 4
# Ties are sought among the list's neighbours in a fixed number of steps, so that counts repeat.
_STEPS_FOR_TIES = 16


class Units:
    """Converts between limits on the cost and bounds on the value, always to the safe side."""

    def __init__(self, encoding: Encoding) -> None:
        self._cost, self._sign = encoding.cost, encoding.sign
        self._error = Fraction(0)
        if not isinstance(cost := encoding.cost, WorstCost):
            scale = float(abs(cost.offset) + cost.step * cost.magnitude)
            self._error = Fraction(_FLOAT_ERROR * scale + cost.gap)
        self.doubt = math.floor(2 * self._error / self._cost.step)
        """How far the limit of a bound may lie below the cost of a candidate with that value."""

    def threshold(self, limit: int) -> float | None:
        """Return a value that every candidate below the limit clearly beats."""
        if limit >= INFEASIBLE:
            return None
        return self._sign * float(self._cost.value(limit) + 2 * self._error)

    def limit(self, bound: float | None) -> int:
        """Return a limit below which every candidate clearly beats the bound."""
        value = math.inf if bound is None else self._sign * bound
        if math.isinf(value):
            return INFEASIBLE if value > 0 else -INFEASIBLE
        if isinstance(self._cost, WorstCost):
            return self._cost.level(value)
        return math.ceil((Fraction(value) - self._error - self._cost.offset) / self._cost.step)


def list_by_own(
    encoding: Encoding, lister: Callable[..., Any], request: Request, length: int = _LENGTH
) -> Shortlist:
    """Ask for more and more candidates, until the best level of ties is whole or too large."""
    name, units, size = name_of(lister), Units(encoding), encoding.model.size
    known = CandidatePool(encoding, list(range(size)))
    threshold, count = units.threshold(request.limit), length + 1
    only_optima: Shortlist | None = None
    until, timed_out = request.seconds, False
    while True:
        if request.spent() >= until:
            what, advice = f"{name} took over {request.seconds:g} s", "raise time_limit"
            break
        if request.progress:
            request.progress("listing", 0, None)
        try:
            given, bound = _checked(lister(threshold, count, until - request.spent()), name, size)
        except TimeoutError as error:
            said = f" ({error})" if str(error) else ""
            what, advice, timed_out = f"{name} gave up{said}", "raise time_limit", True
            break
        known.learn(given)
        limit = request.limit if bound == threshold else min(units.limit(bound), request.limit)
        if known.count(limit) or limit == request.limit:
            return _shortlist(name, known, limit, length if limit < request.limit else 0)
        slack = known.best_cost - limit
        meets_bound = slack <= units.doubt and is_tolerated(encoding, slack)
        if known.best_cost < request.limit and meets_bound:
            if only_optima is None:
                until = request.list_deadline()
            only_optima = _only_optima(name, known, limit)
            if len(only_optima.ties) > _MORE_TIES * request.most_ties(size):
                return only_optima
        if limit == -INFEASIBLE or len(given) < count:
            what = (
                f"{name} reached its budget with {len(known.rows):,} candidates, none proven best"
            )
            advice = "raise time_limit or the problem's own budget"
            break
        count = _GROWTH * max(count, len(given))
        if count * (size + 16) * _COPIES > request.memory:
            what = f"{name} found {len(given):,} candidates, none proven best"
            advice = "raise memory_limit"
            break
    if only_optima is not None:
        return only_optima
    # A lister that stops early at a budget of its own is not made to wait for the local search.
    if timed_out or request.spent() > request.seconds / 2:
        LocalSearchTurns(encoding, request).finish(known, -INFEASIBLE)
    raise unfinished(encoding, what, known.best, advice)


def _shortlist(name: str, known: CandidatePool, limit: int, length: int) -> Shortlist:
    """If the list is shorter than ``length``, ties may have cut it. Count some of them."""
    count = known.count(limit)
    wanted = max(0, min(length, ENOUGH_TIES) - count)

    def past_the_ties() -> int:
        return int(known.costs[count]) + 1 if count < len(known.costs) else INFEASIBLE

    if len(known.tied_at(count)) < wanted:
        for _ in islice(explore(known, ENOUGH_TIES, past_the_ties), _STEPS_FOR_TIES):
            if len(known.tied_at(count)) >= wanted:
                break
    count = known.count(limit)
    ties = known.tied_at(count)[:wanted]
    return Shortlist(name, known.rows[:count], known.costs[:count], limit, ties)


def _only_optima(name: str, known: CandidatePool, limit: int) -> Shortlist:
    best = known.best_cost
    return Shortlist(
        name, known.rows[:0], known.costs[:0], best, known.tied_at(0), slack=best - limit
    )


def _checked(answer: Any, name: str, size: int) -> tuple[Bits, float | None]:
    wrong = (
        f"the lister {name} must return (rows of {size} bits, the bound that they are complete to)"
    )
    try:
        given, bound = answer
        rows = np.asarray(given) if len(given) else np.zeros((0, size))
    except (TypeError, ValueError) as error:
        raise InputError(f"{wrong}: {error}") from error
    if rows.shape[1:] != (size,) or not ((rows == 0) | (rows == 1)).all():
        raise InputError(f"{wrong}; its rows have the shape {rows.shape}, and begin {rows[:1]}")
    if bound is not None and (not isinstance(bound, numbers.Real) or math.isnan(bound)):
        raise InputError(f"{wrong}; its bound is {bound!r}")
    return rows.astype(np.uint8), np.asarray(bound).item()
