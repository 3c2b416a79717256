"""How the problems' kernels are compiled."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use, release the GIL, and cache on disk where a folder is writable."""
    compiled = numba.njit(function, nogil=True, fastmath={"reassoc", "contract"})
    with suppress(RuntimeError, AttributeError):
        compiled.enable_caching()
    return compiled
