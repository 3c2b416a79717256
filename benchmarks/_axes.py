"""What every plot needs of Matplotlib's axes and labels."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def axes_or_new(axes: Axes | None) -> Axes:
    """Return the caller's axes, or new ones that pyplot and notebooks will show."""
    if axes is not None:
        return axes
    import matplotlib.pyplot as plt

    _, new_axes = plt.subplots(layout="constrained")
    return new_axes


def literal(label: str) -> str:
    """Keep Matplotlib from reading a user's name as mathematics, or hiding it from the legend."""
    return label.replace("$", r"\$").lstrip("_")
