"""A zero-suppressed decision diagram (ZDD), in which blocks write their strings for enumeration.

A node asks about one indicator. A path either takes the indicator and goes on to the node's
``high`` child, or leaves it and goes on to its ``low`` child. An indicator that a path never meets
is not taken. Each path from the root to DONE is one candidate.
"""

from __future__ import annotations

DEAD = 0
"""The end node of no path."""
DONE = 1
"""The end node of every path."""


class Zdd:
    """A node is an index into these lists. Children are added before their parents."""

    def __init__(self) -> None:
        # The first two entries are those of DEAD and DONE.
        self.indicator = [0, 0]
        self.high = [DEAD, DEAD]
        self.low = [DEAD, DEAD]
        self.paths = [0, 1]
        """The number of paths from the node to DONE."""
        self.height = [0, 0]
        """The most indicators that one of those paths takes."""

    def add(self, indicator: int, high: int, low: int) -> int:
        """Return a node that goes to ``high`` with the indicator, and to ``low`` without it.

        Both children may only ask about later indicators.
        """
        if high == DEAD:
            return low
        self.indicator.append(indicator)
        self.high.append(high)
        self.low.append(low)
        self.paths.append(self.paths[high] + self.paths[low])
        self.height.append(max(self.height[high] + 1, self.height[low]))
        return len(self.indicator) - 1
