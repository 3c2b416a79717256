"""Another library's number, as the exact number that a model holds."""

from __future__ import annotations

from typing import Any

from _gas_base.validation import checked_real
from gas._model.numbers import Exact, exact


def checked_exact(value: Any, what: str) -> Exact:
    """Return the rational that a finite real number means. Errors call it ``what``."""
    return exact(checked_real(value, what))
