"""What the plugins that take data, a file or a random instance have in common."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import gas

MAX_RANDOM_SIZE = 1000


def check_one_source(**sources: Any) -> None:
    """Insist on exactly one of the data, ``file`` and ``size``, and on a size that can be built."""
    if sum(value is not None for value in sources.values()) != 1:
        raise gas.InputError(f"give exactly one of {', '.join(sources)}")
    size = sources["size"]
    if size is not None and not 1 <= size <= MAX_RANDOM_SIZE:
        raise gas.InputError(f"size must be from 1 to the limit of {MAX_RANDOM_SIZE}, got {size}")


def chosen(items: Sequence[Any], assignment: dict[str, int]) -> list[Any]:
    """Return the items whose bits are set."""
    return [item for item, bit in zip(items, assignment.values(), strict=True) if bit]
