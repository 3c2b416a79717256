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
from gas._errors import SearchBlocked
from gas._model.numbers import draw_below
from gas._search.baselines import Schedule
from gas._search.count_grid import Window, grid_for
from gas._search.stop_rule import StopRule

MAX_CANDIDATES = 1 << 1000
"""Derived: the stop rule holds S and 1/S in floats, which end at 2^1024."""
MAX_MISSES = 1_000_000
"""Arbitrary: a schedule has stalled if at its pace one threshold would take more measurements."""
# Arbitrary: about a thousand times the largest √S.
_MAX_ROTATIONS_EXPONENT = 510
_MAX_ROTATIONS = 1 << _MAX_ROTATIONS_EXPONENT
# Arbitrary: a schedule's pace is measured over this many misses in a row.
_PACE_INTERVAL = 1000
# Arbitrary: a schedule whose longest circuit grew by this factor in an interval may yet speed up.
_STILL_GROWING = 1.1
# Arbitrary: how many schedules' signatures are kept. Reading one is slow beside a small search.
_CACHED_SIGNATURES = 16


def check_searchable(candidates: int, *, advise_estimate: bool = True) -> None:
    """Raise `LimitError` if the space is too large for the stop rule."""
    if candidates > MAX_CANDIDATES:
        advice = "predict its cost with gas estimate" if advise_estimate else "use fewer variables"
        raise LimitError(
            f"the space has {describe_count(candidates)} candidates, and the limit for a "
            f"search is {describe_count(MAX_CANDIDATES)}",
            advice=advice,
        )


class RotationController:
    """Runs a schedule, checks what it yields, and keeps the stop rule.

    Call `rotations` and `record` in turn until `finished`. It knows only the size of the space and
    which measurements improved. With a ``biased`` start, ``candidates`` is one over the resolution.

    Attributes:
        window: The rotation counts from which the latest was drawn.
    """

    window: Window

    def __init__(
        self,
        candidates: int,
        schedule: Schedule,
        failure_probability: float,
        rng: np.random.Generator,
        *,
        random_start: bool = True,
        biased: bool = False,
    ) -> None:
        self._schedule = schedule
        check_searchable(candidates)
        self._candidates = candidates
        self._failure_probability = failure_probability
        self._rng = rng
        self._biased = biased
        self._stop_rule = StopRule(grid_for(candidates, biased=biased), self._failure_probability)
        self.restart(random_start)

    @property
    def finished(self) -> bool:
        """Whether the stop rule is met."""
        return self._stop_rule.satisfied

    @property
    def stalled(self) -> bool:
        """Whether the schedule is too slow to meet the stop rule within `MAX_MISSES`."""
        return self._stall_detector.stalled

    def restart(self, random_start: bool = False) -> None:
        """Begin the schedule and the stop rule anew."""
        self._generator = self._call_schedule(random_start)
        self._last_improved: bool | None = None  # A new generator must be sent None.
        self._begin_threshold()

    def rotations(self) -> int:
        """Ask the schedule for its next window, and draw a rotation count from that."""
        try:
            yielded = self._generator.send(self._last_improved)
        except StopIteration:
            raise SearchBlocked("the schedule ended before the stop rule was met") from None
        except Exception as error:
            raise SearchBlocked(f"the schedule failed: {describe(error)}") from error
        self.window = _checked_window(yielded)
        if self.window.size == 1:
            return self.window.low
        return self.window.low + draw_below(self.window.size, self._rng)

    def record(self, improved: bool) -> None:
        """Take the outcome of the measurement that `rotations` was last called for."""
        self._last_improved = improved
        if improved:
            self._begin_threshold()
        else:
            self._stop_rule.record_miss(self.window)
            self._stall_detector.record_miss(self.window, self._stop_rule)

    def _begin_threshold(self) -> None:
        self._stop_rule.reset()
        self._stall_detector = _StallDetector(self._candidates)

    def _call_schedule(self, random_start: bool) -> Generator[object, Any, None]:
        """Call the schedule with those of the optional keywords that it declares."""
        offered = {
            "failure_probability": self._failure_probability,
            "random_start": random_start,
            "biased": self._biased,
            "rng": self._rng,
        }
        try:
            declared = _parameter_names(self._schedule)
            keywords = {name: value for name, value in offered.items() if name in declared}
            generator = self._schedule(self._candidates, **keywords)
        except Exception as error:
            raise InputError(f"the schedule failed: {describe(error)}") from error
        if not isinstance(generator, Generator):
            raise InputError(
                "a schedule must be a generator function, which yields rotation counts; this one "
                f"returned the type {type(generator).__name__}"
            )
        return generator


class _StallDetector:
    """Watches how quickly the misses at one threshold bring the stop rule nearer."""

    def __init__(self, candidates: int) -> None:
        self.stalled = False
        self._candidates = candidates
        self._misses = 0
        self._longest = 0
        self._longest_at_last_check = 0
        self._needed_at_last_check = math.inf

    def record_miss(self, window: Window, stop_rule: StopRule) -> None:
        self._misses += 1
        self._longest = max(self._longest, window.high)
        if self._misses % _PACE_INTERVAL != 0:
            return
        needed = float(stop_rule.evidence_needed.max())
        gained = self._needed_at_last_check - needed
        is_too_slow = needed * _PACE_INTERVAL > gained * MAX_MISSES
        has_grown = self._longest > _STILL_GROWING * self._longest_at_last_check
        may_speed_up = has_grown and self._longest < math.isqrt(self._candidates)
        self.stalled = is_too_slow and not may_speed_up
        self._needed_at_last_check = needed
        self._longest_at_last_check = self._longest


def _parameter_names(schedule: Schedule) -> frozenset[str]:
    try:
        return _cached_parameter_names(schedule)
    except TypeError:  # It cannot be hashed, as an instance of a plain dataclass cannot.
        return frozenset(inspect.signature(schedule).parameters)


@lru_cache(maxsize=_CACHED_SIGNATURES)
def _cached_parameter_names(schedule: Schedule) -> frozenset[str]:
    return frozenset(inspect.signature(schedule).parameters)


def _checked_window(yielded: object) -> Window:
    """Turn what a schedule yielded, a count or a range, into a window."""
    counts = yielded
    if isinstance(yielded, numbers.Integral) and not isinstance(yielded, bool):
        counts = range(int(yielded), int(yielded) + 1)
    if not (isinstance(counts, range) and counts.step == 1 and 0 <= counts.start < counts.stop):
        raise SearchBlocked(
            "a schedule yields a whole number of rotations from 0 up, or a range of them with a "
            f"step of 1 that is not empty; this one yielded {yielded!r}"
        )
    if counts.stop > _MAX_ROTATIONS:
        raise SearchBlocked(
            f"the schedule asked for more than the limit of 2^{_MAX_ROTATIONS_EXPONENT} rotations"
        )
    return Window(counts.start, counts.stop - 1)
