"""How the link's kernels are compiled."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use, with sums free to vectorise; cache where a folder is writable."""
    if numba.config.DISABLE_JIT:
        return function
    compiled = numba.njit(
        function, nogil=True, fastmath={"reassoc", "contract"}, error_model="numpy"
    )
    with suppress(RuntimeError):
        compiled.enable_caching()
    return compiled
