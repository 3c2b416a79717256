"""One search of one frame, within a budget for its list."""

from __future__ import annotations

import numbers
from dataclasses import dataclass
from typing import Any, NamedTuple

import gas
from problems._detection.linear_system import LinearSystem
from problems._detection.metric_polynomial import problem_of
from problems._detection.sphere_enumeration import SphereEnumeration

MAX_NODES = 10**8
_LONGEST_LIST = 1 << 15
"""From a good first frame, list up to this many better ones, so that every query is counted."""


def bit_string(assignment: dict[str, int]) -> str:
    return "".join(map(str, assignment.values()))


def check_budget(max_nodes: float) -> None:
    if not (isinstance(max_nodes, numbers.Real) and max_nodes >= 1):
        raise gas.InputError(f"max_nodes must be at least 1, got {max_nodes!r}")


class Outcome(NamedTuple):
    result: gas.Result
    exhausted: bool


@dataclass(frozen=True)
class FrameSearch:
    """A call of `gas.solve` that another thread or process can make."""

    system: LinearSystem
    max_nodes: int
    options: dict[str, Any]

    def __call__(self, threshold: float | None = None) -> Outcome:
        informed = "start" in self.options
        lister = SphereEnumeration(self.system, self.max_nodes, _LONGEST_LIST * informed)
        problem = problem_of(self.system, bit_string, lister)
        options = self.options if threshold is None else self.options | {"threshold": threshold}
        try:
            return Outcome(gas.solve(problem, **options), False)
        except gas.ListingUnfinished as error:
            return Outcome(error.result, True)
