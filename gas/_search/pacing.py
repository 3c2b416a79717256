"""A schedule and the stop rule together: how many rotations next, and whether to go on."""

from __future__ import annotations

import numpy as np

from gas._errors import InputError, LimitError, lookup
from gas._model.numbers import finite
from gas._model.space import describe_count
from gas._search.grid import grid_for
from gas._search.paper_schedule import PaperSchedule
from gas._search.posterior_schedule import PosteriorSchedule
from gas._search.stop_rule import StopRule

SCHEDULES: dict[str, type[PosteriorSchedule | PaperSchedule]] = {
    "default": PosteriorSchedule,
    "paper": PaperSchedule,
}
MAX_CANDIDATES = 1 << 80


def check_failure_probability(value: float) -> float:
    if not 0 < finite(value, "failure_probability") < 1:
        raise InputError(f"failure_probability must lie between 0 and 1, got {value}")
    return float(value)


class Pacing:
    """Knows only the size of the space and which measurements improved."""

    def __init__(
        self, candidates: int, schedule: str, failure_probability: float, random_start: bool
    ) -> None:
        kind = lookup("schedule", schedule, SCHEDULES)
        if candidates > MAX_CANDIDATES:
            raise LimitError(
                f"the space has {describe_count(candidates)} candidates, and the limit for a "
                f"search is {describe_count(MAX_CANDIDATES)}; predict its cost with gas estimate"
            )
        grid = grid_for(candidates)
        self._stop_rule = StopRule(grid, check_failure_probability(failure_probability))
        self._schedule = kind(grid, self._stop_rule, random_start)
        self._window = (0, 0)

    @property
    def finished(self) -> bool:
        return self._stop_rule.satisfied

    def rotations(self, rng: np.random.Generator) -> int:
        low, high = self._window = self._schedule.window()
        return low if low == high else int(rng.integers(low, high + 1))

    def record(self, improved: bool) -> None:
        self._stop_rule.record(self._window, improved)
        self._schedule.record(self._window, improved)
