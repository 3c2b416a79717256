"""Variables that a user labels with any hashable object, and gets back by those labels."""

from __future__ import annotations

from collections.abc import Hashable, Sequence


def names_of(labels: Sequence[Hashable]) -> dict[Hashable, str]:
    """Return a distinct name for each label, so that 1 and "1" stay two variables."""
    for spell in (str, repr):
        name_of = {label: spell(label) for label in labels}
        if len(set(name_of.values())) == len(name_of):
            return name_of
    return {label: f"{label!r}#{position}" for position, label in enumerate(labels)}


class LabelDecoder:
    """Keys a solution by the labels, in their order. Unlike a closure, it can be pickled."""

    def __init__(self, name_of: dict[Hashable, str]) -> None:
        self._name_of = name_of

    def __call__(self, assignment: dict[str, float]) -> dict[Hashable, float]:
        return {label: assignment[name] for label, name in self._name_of.items()}
