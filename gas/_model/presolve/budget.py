"""A limit on the work of presolve's exact methods, any of which could otherwise run for ever.

Work is counted in operations on small integers and not in seconds, so that every machine stops at
the same place and gives the same bit layout.
"""

from __future__ import annotations

# The operations in a full budget. Tuned: one to two seconds.
_MAX_WORK = 3_000_000
# Each further this many bits in an integer cost as much as one more operation. Tuned: by timing.
_LONG_BITS = 150


class BudgetExhausted(Exception):
    """An exact method has used up its `Budget`."""


class Budget:
    """The work that is left to an exact method, which gets this ``share`` of a full budget."""

    def __init__(self, share: float = 1) -> None:
        self._left = int(_MAX_WORK * share)

    def spend(self, operations: int, bits: int = 0) -> None:
        """Charge operations on integers of about this many bits."""
        self._left -= operations * (1 + bits // _LONG_BITS)
        if self._left < 0:
            raise BudgetExhausted
