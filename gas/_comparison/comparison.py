"""What `compare` returns. Users' pickles name this module, so the class stays here."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from gas._comparison import figures, report, tables
from gas._comparison.records import ComparisonData

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True, repr=False)
class Comparison(ComparisonData):
    """GAS beside the classical methods. Over several sizes, the figures are the largest one's.

    Attributes:
        value: The best value that any method found.
        methods: The `Method` of GAS, of exhaustive search and of the best classical method.
        agree: Whether every method that finished found ``value``; None if fewer than two did.
        assignment: Name -> value, for a candidate that has ``value``.
        problem: The problem's description.
        candidates: The size of the search space.
        assumptions: What the figures rest on.
        size: The family's size, if ``sizes`` were given.
        by_size: Then the comparison at each size, smallest first.
        growth: Then the `Growth` of each method that has figures at three sizes.
        break_even: Then a `BreakEven` for each of those besides GAS.
    """

    by_size: tuple[Comparison, ...] = ()

    def plot(self, axes: Axes) -> None:
        """Draw each method's time: against the size, with the fits, if there are sizes."""
        if self.by_size:
            figures.draw_growth(self, axes)
        else:
            figures.draw_times(self, axes)

    def report(self, title: str = "GAS compared") -> str:
        """Return one self-contained HTML page: tables, figures, assumptions and versions."""
        return report.page(self, title)

    def __repr__(self) -> str:
        return tables.as_text(self)

    def _repr_html_(self) -> str:
        return report.summary(self)
