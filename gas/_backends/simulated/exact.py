"""Chooses among the exact backends, which all draw from the same distribution.

The choice depends on the problem alone, and never on a clock, so every machine chooses alike.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from _gas_base.errors import LimitError
from _gas_base.formatting import describe_count
from gas._backends.interface import Backend, Task
from gas._backends.simulated import in_memory
from gas._circuits.workload import can_be_estimated
from gas._encoding.costs import SumCost
from gas._encoding.encoding import Encoding
from gas._enumeration.rows import MAX_ENUMERATED
from gas._errors import BackendError, ListingUnfinished

# The seconds that a pass takes for each candidate and register: over all bit strings, and over a
# space with blocks. Arbitrary: rough rates of one core, and a pass can take several times as long.
_SECONDS_WITHOUT_BLOCKS = 0.25e-9
_SECONDS_WITH_BLOCKS = 6e-9
# A problem's own lister is tried if a pass would take more seconds than this. Arbitrary.
_SLOW_FOR_OWN_LISTER = 1.0
# The general solvers are tried past this. Arbitrary: they take a few seconds themselves.
_SLOW_FOR_SOLVERS = 2.0
# They then get as long as the pass would take, but at least this many seconds. Arbitrary.
_MIN_SECONDS_TO_LIST = 8.0


def open_exact(task: Task) -> Backend:
    """Enumerate, unless that is past the limit or a list is likely to be far quicker."""
    encoding = task.encoding
    if encoding.cost.unrounded or encoding.space.candidates <= in_memory.MAX_IN_MEMORY:
        return open_enumeration(task)
    if encoding.space.candidates > MAX_ENUMERATED:
        return _open_listing(task, has_fallback=False)
    seconds = _seconds_of_pass(encoding)
    with suppress(ListingUnfinished, BackendError):
        if encoding.model.lister is not None and seconds > _SLOW_FOR_OWN_LISTER:
            return _open_listing(task, has_fallback=True)
        # Constraints make a pass slower, and a solver quicker.
        if encoding.model.constraints and seconds > _SLOW_FOR_SOLVERS:
            time_limit = min(task.time_limit, max(seconds, _MIN_SECONDS_TO_LIST))
            return _open_listing(replace(task, time_limit=time_limit), has_fallback=True)
    return open_enumeration(task)


def open_enumeration(task: Task) -> Backend:
    """Return the backend that evaluates every candidate, and suits the size of the space."""
    space = task.encoding.space
    check_enumerable(task.encoding)
    if task.encoding.cost.unrounded:
        from gas._backends.simulated.fejer import FejerBackend

        return FejerBackend(task)
    if space.candidates <= in_memory.MAX_IN_MEMORY:
        return in_memory.InMemory(task)
    # These load the compiled kernels, which a small space does without.
    from gas._backends.simulated.streamed import Streamed
    from gas._backends.simulated.weighted import Weighted

    return Streamed(task) if space.bias is None else Weighted(task)


def check_enumerable(encoding: Encoding) -> None:
    """Refuse a space that is too large for a pass."""
    if encoding.space.candidates <= MAX_ENUMERATED:
        return
    advice = "use fewer variables or a fixed weight"
    if can_be_estimated(encoding):
        advice += ", or predict the cost with gas estimate"
    raise LimitError(
        f"the space has {describe_count(encoding.space.candidates)} candidates, and the limit for "
        f"enumeration is {describe_count(MAX_ENUMERATED)}",
        advice=advice,
    )


def _seconds_of_pass(encoding: Encoding) -> float:
    """Return about how long one core takes to evaluate every candidate."""
    seconds_each = _SECONDS_WITH_BLOCKS if encoding.space.blocks else _SECONDS_WITHOUT_BLOCKS
    value_registers = len(encoding.cost.forms) if isinstance(encoding.cost, SumCost) else 1
    registers = value_registers + len(encoding.constraints)
    return encoding.space.candidates * seconds_each * registers


def _open_listing(task: Task, has_fallback: bool) -> Backend:
    from gas._backends.simulated.listing import open_listing

    return open_listing(task, has_fallback)
