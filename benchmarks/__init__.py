"""Repeated trials, resumable sweeps and their figures.

A ``collect`` function counts, and returns data; given a ``log``, it counts only what that file
lacks. A ``read`` function returns what a log holds. A ``plot`` function draws on the caller's axes.

The commands ``python -m benchmarks.NAME`` are query_counts, ber, paper, resources and speed. Names
are imported on first use, so that their help is quick.
"""

from __future__ import annotations

import importlib as _importlib
import typing as _typing

if _typing.TYPE_CHECKING:
    from benchmarks._ber.collecting import collect_ber, read_ber
    from benchmarks._ber.curves import Curve
    from benchmarks._ber.plots import plot_ber
    from benchmarks._ber.points import BerPoint
    from benchmarks._queries.collecting import collect_queries, read_queries
    from benchmarks._queries.counts import QueryCounts
    from benchmarks._queries.plots import plot_convergence, plot_distribution
    from benchmarks._queries.scaling import plot_scaling

__all__ = [
    "BerPoint",
    "Curve",
    "QueryCounts",
    "collect_ber",
    "collect_queries",
    "plot_ber",
    "plot_convergence",
    "plot_distribution",
    "plot_scaling",
    "read_ber",
    "read_queries",
]

_HOMES = {
    "_ber.curves": ["Curve"],
    "_ber.collecting": ["collect_ber", "read_ber"],
    "_ber.plots": ["plot_ber"],
    "_ber.points": ["BerPoint"],
    "_queries.collecting": ["collect_queries", "read_queries"],
    "_queries.counts": ["QueryCounts"],
    "_queries.plots": ["plot_convergence", "plot_distribution"],
    "_queries.scaling": ["plot_scaling"],
}


def __getattr__(name: str) -> _typing.Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(_importlib.import_module(f"benchmarks.{home}"), name)
    raise AttributeError(f"module 'benchmarks' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
