"""How kernels are compiled. This is the only place that calls numba's compiler."""

from collections.abc import Callable
from typing import Any

import numba


def kernel(function: Callable[..., Any], **options: Any) -> Callable[..., Any]:
    """Compile on first use, release the GIL, and cache on disk where a folder is writable."""
    try:
        return numba.njit(function, nogil=True, cache=True, **options)
    except RuntimeError:  # Numba found no folder for its cache.
        return numba.njit(function, nogil=True, **options)


def float_kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile floating-point loops so that they can use vector instructions.

    Sums may be reordered and fused with products, so the last place depends on the processor.
    Division by zero gives infinity, as in NumPy, since a check would stop the vectorisation.
    """
    return kernel(function, fastmath={"reassoc", "contract"}, error_model="numpy")


def leaf(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a kernel that allocates nothing, without reference counts on its arrays.

    For a short loop called millions of times, those atomic counts cost more than the loop.
    """
    return kernel(function, _nrt=False)


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a leaf into each kernel that calls it, since a call would copy tuples of arrays.

    Python cannot call the result. Leaving that out shortens the compilation.
    """
    return kernel(
        function, _nrt=False, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True
    )
