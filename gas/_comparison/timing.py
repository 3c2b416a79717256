"""The CPU time of work that may be too quick for the clock."""

from __future__ import annotations

import time
from collections.abc import Callable

# Quicker work is repeated. Derived: three ticks of a system that counts CPU time in steps of 16 ms.
_SHORTEST_TIMING = 0.05


def seconds_per_call(work: Callable[[], object]) -> float:
    """Return the mean CPU seconds of a call. Make one call first, if that may compile code."""
    began = time.process_time()
    calls = 0
    spent = 0.0
    while spent < _SHORTEST_TIMING:
        work()
        calls += 1
        spent = time.process_time() - began
    return spent / calls
