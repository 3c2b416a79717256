"""Listing by a problem's own lister, which works in floats and in the user's units."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np

from _gas_base.errors import Explained, InputError
from gas._encoding.costs import BottleneckCost
from gas._encoding.encoding import Encoding
from gas._enumeration.rows import INFEASIBLE
from gas._listing.candidates.heuristic import LocalSearchTurns
from gas._listing.candidates.neighbours import explore_neighbours
from gas._listing.candidates.pool import CandidatePool
from gas._listing.shortlist import ENOUGH_TIES, ListingRequest, Shortlist, is_tolerated, unfinished
from gas._model.own_methods import ListerResult, name_of

# How far a lister's values may be off, relative to the sum of the objective's coefficients.
# Arbitrary: about 45,000 times a float's precision. docs/listing.md promises it to listers.
_FLOAT_ERROR = 1e-11
# The length of list that is asked for. Arbitrary: a search from there skips about 3% of its cost.
_LIST_LENGTH = 256
# An own lister gives its candidates in bulk, so it may list this many times as many optima as the
# general solvers. Arbitrary: it allows one further call.
_OPTIMA_FACTOR = 4
# Each further call asks for this many times as many candidates. Arbitrary.
_COUNT_GROWTH = 8
# A row is held in about this many copies while it is checked and sorted. Arbitrary: an estimate.
_COPIES_OF_ROW = 4
# The bytes that go with each row besides its bits. Arbitrary: room for a cost and an index.
_BYTES_BESIDE_ROW = 16
# Ties are sought among the list's neighbours in a fixed number of steps, and not by the clock, so
# that counts repeat. Arbitrary.
_STEPS_FOR_TIES = 16
# The local search follows a lister that has used this share of the time limit. One that stops
# sooner, at a budget of its own, is not made to wait for it. Arbitrary.
_SHARE_BEFORE_LOCAL_SEARCH = 1 / 2


class _Units:
    """Converts between levels and the lister's values, always to the safe side."""

    def __init__(self, encoding: Encoding) -> None:
        cost = encoding.cost
        self._cost = cost
        self._sign = encoding.sign
        self._error = Fraction(0)
        if not isinstance(cost, BottleneckCost):
            scale = float(abs(cost.offset) + cost.step * cost.magnitude)
            self._error = Fraction(_FLOAT_ERROR * scale + cost.gap)
        self.uncertainty = math.floor(2 * self._error / cost.step)
        """How far the level of a bound may lie below the cost of a candidate with that value."""

    def threshold(self, level: int) -> float | None:
        """Return a value that every candidate below the level clearly beats."""
        if level >= INFEASIBLE:
            return None
        return self._sign * float(self._cost.value(level) + 2 * self._error)

    def level(self, bound: float | None) -> int:
        """Return a level below which every candidate clearly beats the bound."""
        value = math.inf if bound is None else self._sign * bound
        if math.isinf(value):
            return INFEASIBLE if value > 0 else -INFEASIBLE
        if isinstance(self._cost, BottleneckCost):
            return self._cost.level(value)
        return math.ceil((Fraction(value) - self._error - self._cost.offset) / self._cost.step)


class _GaveUp(Explained, Exception):
    """There is no use in calling the lister again."""


class _TimedOut(_GaveUp):
    """The lister itself said that its time was up."""


def list_by_own_lister(
    encoding: Encoding,
    lister: Callable[..., Any],
    request: ListingRequest,
    length: int = _LIST_LENGTH,
) -> Shortlist:
    """Return a list of about ``length`` candidates from a problem's own lister.

    Raises:
        ListingUnfinished: The lister proved no candidate best within the request's budgets.
    """
    listing = _OwnListing(encoding, lister, request, length)
    try:
        return listing.call_until_listed()
    except _GaveUp as cause:
        if listing.some_optima is not None:
            return listing.some_optima
        timed_out = isinstance(cause, _TimedOut)
        if timed_out or request.elapsed() > _SHARE_BEFORE_LOCAL_SEARCH * request.seconds:
            LocalSearchTurns(encoding, request).finish(listing.pool, bound=-INFEASIBLE)
        best = listing.pool.best
        assert cause.advice is not None
        raise unfinished(encoding, cause.reason, advice=cause.advice, best=best) from None


class _OwnListing:
    """The calls to a lister for one request.

    A call returns rows and a bound, and only rows that beat the bound make a list. If the best rows
    all tie with the bound, none does. So the lister is asked for ever more rows, until the ties for
    best come to an end or are too many to be worth listing.
    """

    def __init__(
        self, encoding: Encoding, lister: Callable[..., Any], request: ListingRequest, length: int
    ) -> None:
        self._encoding = encoding
        self._lister = lister
        self._request = request
        self._length = length
        self._name = name_of(lister)
        self._units = _Units(encoding)
        self._threshold = self._units.threshold(request.level)
        self._deadline = request.seconds
        self.pool = CandidatePool(encoding, used=list(range(encoding.model.size)))
        self.some_optima: Shortlist | None = None
        """The answer to fall back on, once the optimum is proven but its ties are not all known."""

    def call_until_listed(self) -> Shortlist:
        request = self._request
        count = self._length + 1
        while True:
            result = self._call(count)
            rows = np.asarray(result.rows)
            self.pool.add(rows)
            level = self._level_of(result.bound)
            if self.pool.count_below(level) or level == request.level:
                return self._shortlist(level)
            if self._best_meets_bound(level):
                if self.some_optima is None:
                    self._deadline = request.list_deadline()
                self.some_optima = self._only_some_optima(level)
                if len(self.some_optima.ties) > _OPTIMA_FACTOR * request.max_optima(self.pool.size):
                    return self.some_optima
            if level == -INFEASIBLE or len(rows) < count:
                raise _GaveUp(
                    f"{self._name} reached its budget with {len(self.pool.rows):,} candidates, "
                    "none proven best",
                    advice="raise time_limit or the problem's own budget",
                )
            count = _COUNT_GROWTH * len(rows)
            if count * (self.pool.size + _BYTES_BESIDE_ROW) * _COPIES_OF_ROW > request.memory:
                raise _GaveUp(
                    f"{self._name} found {len(rows):,} candidates, none proven best",
                    advice="raise memory_limit",
                )

    def _call(self, count: int) -> ListerResult:
        request = self._request
        if request.elapsed() >= self._deadline:
            reason = f"{self._name} took over {request.seconds:g} s"
            raise _GaveUp(reason, advice="raise time_limit")
        if request.progress:
            request.progress("listing", 0, None)
        try:
            returned = self._lister(self._threshold, count, self._deadline - request.elapsed())
        except TimeoutError as error:
            reason = f"{self._name} gave up"
            if str(error):
                reason += f" ({error})"
            raise _TimedOut(reason, advice="raise time_limit") from error
        return _checked(returned, self._name, self.pool.size)

    def _level_of(self, bound: float | None) -> int:
        """Return the level below which the rows that came with a bound are complete."""
        if bound == self._threshold:
            return self._request.level
        return min(self._units.level(bound), self._request.level)

    def _best_meets_bound(self, level: int) -> bool:
        """Say whether the best candidate is optimal, but for a gap that floats cannot close."""
        if self.pool.best_cost >= self._request.level:
            return False
        gap = self.pool.best_cost - level
        return gap <= self._units.uncertainty and is_tolerated(self._encoding, gap)

    def _shortlist(self, level: int) -> Shortlist:
        pool = self.pool
        ties_wanted = 0
        if level < self._request.level:
            # A list that is shorter than was asked may have been cut by ties. Count some of them.
            ties_wanted = max(0, min(self._length, ENOUGH_TIES) - pool.count_below(level))
            self._look_for_ties(pool.count_below(level), ties_wanted)
        count = pool.count_below(level)
        return Shortlist(
            solver=self._name,
            rows=pool.rows[:count],
            costs=pool.costs[:count],
            level=level,
            ties=pool.tied_from(count)[:ties_wanted],
        )

    def _look_for_ties(self, place: int, wanted: int) -> None:
        """Explore neighbours, until enough candidates tie at this place in the pool."""
        pool = self.pool

        def level_past_ties() -> int:
            return int(pool.costs[place]) + 1 if place < len(pool.costs) else INFEASIBLE

        if len(pool.tied_from(place)) >= wanted:
            return
        for _ in islice(explore_neighbours(pool, ENOUGH_TIES, level_past_ties), _STEPS_FOR_TIES):
            if len(pool.tied_from(place)) >= wanted:
                return

    def _only_some_optima(self, level: int) -> Shortlist:
        pool = self.pool
        return Shortlist(
            solver=self._name,
            rows=pool.rows[:0],
            costs=pool.costs[:0],
            level=pool.best_cost,
            ties=pool.tied_from(0),
            gap=pool.best_cost - level,
        )


def _checked(returned: Any, name: str, size: int) -> ListerResult:
    """Return a lister's answer as an array of bits and a plain number, or say what is wrong."""
    expected = (
        f"the lister {name} must return (rows of {size} bits, the bound that they are complete to)"
    )
    try:
        given, bound = returned
        rows = np.asarray(given) if len(given) else np.zeros((0, size))
    except (TypeError, ValueError) as error:
        raise InputError(f"{expected}: {error}") from error
    if rows.shape[1:] != (size,) or not ((rows == 0) | (rows == 1)).all():
        raise InputError(f"{expected}; its rows have the shape {rows.shape}, and begin {rows[:1]}")
    if bound is not None and (not isinstance(bound, numbers.Real) or math.isnan(bound)):
        raise InputError(f"{expected}; its bound is {bound!r}")
    return ListerResult(rows=rows.astype(np.uint8), bound=np.asarray(bound).item())
