"""Variables that a user labels with any hashable object, and gets back by those labels."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import partial


def names_of(labels: Sequence[Hashable]) -> list[str]:
    """Return a distinct name for each label, so that 1 and "1" stay two variables."""
    for spell in (str, repr):
        names = list(map(spell, labels))
        if len(set(names)) == len(names):
            return names
    return [f"{label!r}#{position}" for position, label in enumerate(labels)]


def _relabel(labels: dict[str, Hashable], assignment: dict[str, float]) -> dict[Hashable, float]:
    return {label: assignment[name] for name, label in labels.items()}


def decoder_of(labels: Sequence[Hashable]) -> Callable[[dict[str, float]], dict[Hashable, float]]:
    """Return the decoder that keys a solution by the labels, in their order."""
    return partial(_relabel, dict(zip(names_of(labels), labels, strict=True)))
