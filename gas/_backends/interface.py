"""What a backend is given, and what it must answer."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from gas._encoding.encoding import Encoding
from gas._enumeration.survey import Progress
from gas._model.objectives import Bits


@dataclass(frozen=True)
class Task:
    """One search's needs."""

    encoding: Encoding
    construction: str
    rng: np.random.Generator
    progress: Progress | None = None


class Backend(Protocol):
    ideal: bool
    """Whether measurements are known to follow the noiseless distribution."""

    def measure(self, level: Any, rotations: int) -> Bits:
        """Return the key bits after rotating towards the feasible costs below ``level``."""
        ...
