"""One search of one frame, within a budget for its list."""

from __future__ import annotations

import numbers
import zlib
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

import gas
from _gas_base.sphere.system import LinearSystem
from problems._detection.classical import SphereLister
from problems._detection.metric_polynomial import problem_of

# The sphere decoder's default budget for a list. Arbitrary: some seconds.
MAX_NODES = 10**8
# From a good first frame, up to this many better ones are listed, so that every query is counted.
# Arbitrary. It is too few for 2% of the frames of the paper's detection figure.
_LONGEST_LIST = 1 << 15


def bit_string(assignment: dict[str, int]) -> str:
    return "".join(map(str, assignment.values()))


def check_budget(max_nodes: float) -> None:
    if not (isinstance(max_nodes, numbers.Real) and max_nodes >= 1):
        raise gas.InputError(f"max_nodes must be at least 1, got {max_nodes!r}")


def generator_for(seed: int, received: np.ndarray) -> np.random.Generator:
    """Seed a search by its frame, so that no decision depends on how frames were batched."""
    digest = zlib.crc32(np.asarray(received, np.complex64).tobytes())
    return np.random.default_rng([seed, digest])


class Outcome(NamedTuple):
    """A search's result, and whether its list outgrew the budget."""

    result: gas.Result
    exhausted: bool


@dataclass(frozen=True)
class FrameSearch:
    """A call of `gas.solve` that another thread or process can make."""

    system: LinearSystem
    max_nodes: int
    options: dict[str, Any]

    def __call__(self, threshold: float | None = None) -> Outcome:
        least_count = _LONGEST_LIST if "start" in self.options else 0
        lister = SphereLister(self.system, self.max_nodes, least_count)
        problem = problem_of(self.system, bit_string, lister)
        options = dict(self.options)
        if threshold is not None:
            options["threshold"] = threshold
        try:
            return Outcome(gas.solve(problem, **options), exhausted=False)
        except gas.ListingUnfinished as error:
            return Outcome(error.result, exhausted=True)
