"""The parts of ``python -m benchmarks.paper``. A new one is a file, and a line here."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple


class Part(NamedTuple):
    """A function of a `Run`, in a module beside this one. If it ``draws``, it returns a Figure."""

    module: str
    function: str
    draws: bool = True
    by_default: bool = True

    def load(self) -> Callable[..., Any]:
        """Import the function. That waits until it is needed, so that --help is quick."""
        return getattr(import_module(f"benchmarks._paper.{self.module}"), self.function)


PARTS = {
    "ber": Part("figures", "ber"),
    "codebooks": Part("figures", "codebooks"),
    "distances": Part("figures", "distances"),
    "detection": Part("detection", "detection"),
    "full-rate": Part("full_rate", "full_rate"),
    "papr": Part("full_rate", "papr"),
    "study": Part("study", "study", draws=False, by_default=False),
}
