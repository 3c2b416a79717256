"""A schedule and the stop rule together: how many rotations next, and whether to go on."""

from __future__ import annotations

import inspect
import math
import numbers
from collections.abc import Generator
from functools import lru_cache
from typing import Any

import numpy as np

from _gas_base.errors import InputError, LimitError
from _gas_base.formatting import describe_count
from _gas_base.loading import describe
from _gas_base.validation import checked_probability
from gas._errors import SearchBlocked
from gas._model.numbers import draw_below
from gas._search.baselines import Schedule
from gas._search.count_grid import Window, grid_for
from gas._search.schedules import load
from gas._search.stop_rule import StopRule

MAX_CANDIDATES = 1 << 1000
_MAX_ROTATIONS = 1 << 510
_STRETCH = 1000
MAX_MISSES = 1_000_000
"""A schedule has stalled if at its pace one threshold would take more measurements than this."""


def check_searchable(candidates: int, *, advise_estimate: bool = True) -> None:
    if candidates > MAX_CANDIDATES:
        advice = "predict its cost with gas estimate" if advise_estimate else "use fewer variables"
        raise LimitError(
            f"the space has {describe_count(candidates)} candidates, and the limit for a "
            f"search is {describe_count(MAX_CANDIDATES)}; {advice}"
        )


@lru_cache(maxsize=16)
def _parameters(code: Any) -> frozenset[str]:
    return frozenset(inspect.signature(code).parameters)


class Pacing:
    """Knows only the size of the space and which measurements improved.

    With a ``biased`` start, ``candidates`` is one over the resolution.
    """

    def __init__(
        self,
        candidates: int,
        schedule: str | Schedule,
        failure_probability: float,
        rng: np.random.Generator,
        *,
        random_start: bool = True,
        biased: bool = False,
    ) -> None:
        self._schedule, self._candidates, self._rng = load(schedule), candidates, rng
        check_searchable(candidates)
        failure_probability = checked_probability(failure_probability, "failure_probability")
        self._rule = StopRule(grid_for(candidates, not biased), failure_probability)
        self._context = {
            "failure_probability": failure_probability,
            "random_start": random_start,
            "biased": biased,
            "rng": rng,
        }
        self.restart(random_start)

    def restart(self, random_start: bool = False) -> None:
        """Begin the schedule anew."""
        context = self._context | {"random_start": random_start}
        try:
            asked = _parameters(self._schedule) & context.keys()
            self._rotations = self._schedule(self._candidates, **{k: context[k] for k in asked})
        except Exception as error:
            raise InputError(f"the schedule failed: {describe(error)}") from error
        if not isinstance(self._rotations, Generator):
            raise InputError(
                "a schedule must be a generator function, which yields rotation counts; this one "
                f"returned the type {type(self._rotations).__name__}"
            )
        self._reply: Any = None
        self._reset()

    def _reset(self) -> None:
        self._rule.reset()
        self.stalled = False
        self._misses = self._longest = 0
        self._stretch = math.inf, 0

    @property
    def finished(self) -> bool:
        return self._rule.satisfied

    def rotations(self) -> int:
        try:
            offer = self._rotations.send(self._reply)
        except StopIteration:
            raise SearchBlocked("the schedule ended before the stop rule was met") from None
        except Exception as error:
            raise SearchBlocked(f"the schedule failed: {describe(error)}") from error
        low, high = self.window = _window(offer)
        return low if low == high else low + draw_below(high - low + 1, self._rng)

    def record(self, improved: bool) -> None:
        self._reply = improved
        if improved:
            return self._reset()
        self._rule.miss(self.window)
        self._misses, self._longest = self._misses + 1, max(self._longest, self.window[1])
        if self._misses % _STRETCH == 0:
            (owed, longest), debt = self._stretch, float(self._rule.evidence_needed.max())
            growing = 1.1 * longest < self._longest < math.isqrt(self._candidates)
            self.stalled = not growing and debt * _STRETCH > (owed - debt) * MAX_MISSES
            self._stretch = debt, self._longest
        return None


def _window(offer: object) -> Window:
    span = offer
    if isinstance(offer, numbers.Integral) and not isinstance(offer, bool):
        span = range(int(offer), int(offer) + 1)
    if not (isinstance(span, range) and span.step == 1 and 0 <= span.start < span.stop):
        raise SearchBlocked(
            "a schedule yields a whole number of rotations from 0 up, or a range of them with a "
            f"step of 1 that is not empty; this one yielded {offer!r}"
        )
    if span.stop > _MAX_ROTATIONS:
        raise SearchBlocked("the schedule asked for more than the limit of 2^510 rotations")
    return span.start, span.stop - 1
