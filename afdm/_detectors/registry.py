"""The built-in detectors, by name. A new one is a module beside this one, and a line here."""

from __future__ import annotations

from importlib import import_module
from typing import NamedTuple

from _gas_base.validation import lookup
from afdm._detectors.interface import Decision, Frames


class BuiltIn(NamedTuple):
    """A detector's entry in the table.

    Attributes:
        module: The module of this package that holds its ``detect``. It is imported when it is
            first used, because that loads numba.
        uses_mmse_filter: Whether its decisions rest on the MMSE filter. The link then warns if a
            noisy frame comes without its noise variance.
    """

    module: str
    uses_mmse_filter: bool = False


DETECTORS = {
    "mmse-ml": BuiltIn("mmse_ml", uses_mmse_filter=True),
    "mmse": BuiltIn("mmse", uses_mmse_filter=True),
    "one-tap": BuiltIn("one_tap"),
    "ml": BuiltIn("ml"),
}


def detect(name: str, frames: Frames) -> Decision:
    """Run the detector of that name."""
    hint = "or pass a function, such as problems.detection.detector() for GAS"
    detector = lookup("detector", name, DETECTORS, hint)
    module = import_module(f"afdm._detectors.{detector.module}")
    return module.detect(frames)
