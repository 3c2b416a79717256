"""Grover adaptive search for polynomial binary objectives of any order.

Names are imported on first use, so that the command's help needs no Qiskit, sympy or numba.
"""

from __future__ import annotations

import importlib as _importlib
import typing as _typing

from _gas_base import version as _version

__version__ = _version.VERSION

if _typing.TYPE_CHECKING:
    from _gas_base.errors import InputError, LimitError
    from gas._api.circuit import circuit
    from gas._api.estimate import estimate
    from gas._api.estimate_result import Estimate
    from gas._api.exhaustive import exhaustive
    from gas._api.hardware import Hardware, PhysicalEstimate
    from gas._api.problem import Problem
    from gas._api.read import read
    from gas._api.solve import solve
    from gas._backends.simulated.depolarising import Depolarising
    from gas._circuits.counts import GateCounts
    from gas._comparison.comparison import Comparison
    from gas._comparison.entry_point import compare
    from gas._comparison.records import BreakEven, Growth, Method
    from gas._errors import BackendError, ListingUnfinished, SearchInterrupted
    from gas._formats.data.distances import Distances, read_distances
    from gas._formats.data.graphs import read_graph
    from gas._formats.data.qaplib import read_qaplib
    from gas._formats.data.tsplib import read_tsplib
    from gas._model.bits.layout import VariableBits
    from gas._model.modelling.categorical_and_permutation import Categorical, Permutation
    from gas._model.modelling.domain_symbols import binaries, integer, spins
    from gas._model.own_methods import ClassicalResult, ListerResult
    from gas._model.polynomials.objectives import Bottleneck, Polynomial, WorstOf
    from gas._model.polynomials.squares import SumOfSquares
    from gas._model.starts.space import FixedWeight
    from gas._search.result import Listing, Result, Sample, Step

__all__ = [
    "BackendError",
    "Bottleneck",
    "BreakEven",
    "Categorical",
    "ClassicalResult",
    "Comparison",
    "Depolarising",
    "Distances",
    "Estimate",
    "FixedWeight",
    "GateCounts",
    "Growth",
    "Hardware",
    "InputError",
    "LimitError",
    "ListerResult",
    "Listing",
    "ListingUnfinished",
    "Method",
    "Permutation",
    "PhysicalEstimate",
    "Polynomial",
    "Problem",
    "Result",
    "Sample",
    "SearchInterrupted",
    "Step",
    "SumOfSquares",
    "VariableBits",
    "WorstOf",
    "binaries",
    "circuit",
    "compare",
    "estimate",
    "exhaustive",
    "integer",
    "read",
    "read_distances",
    "read_graph",
    "read_qaplib",
    "read_tsplib",
    "solve",
    "spins",
]

_HOMES = {
    "gas._api.circuit": ["circuit"],
    "gas._api.estimate_result": ["Estimate"],
    "gas._api.estimate": ["estimate"],
    "gas._api.exhaustive": ["exhaustive"],
    "gas._api.hardware": ["Hardware", "PhysicalEstimate"],
    "gas._api.problem": ["Problem"],
    "gas._api.read": ["read"],
    "gas._api.solve": ["solve"],
    "gas._backends.simulated.depolarising": ["Depolarising"],
    "gas._circuits.counts": ["GateCounts"],
    "gas._comparison.entry_point": ["compare"],
    "gas._comparison.comparison": ["Comparison"],
    "gas._comparison.records": ["BreakEven", "Growth", "Method"],
    "gas._errors": ["BackendError", "ListingUnfinished", "SearchInterrupted"],
    "_gas_base.errors": ["InputError", "LimitError"],
    "gas._formats.data.distances": ["Distances", "read_distances"],
    "gas._formats.data.graphs": ["read_graph"],
    "gas._formats.data.qaplib": ["read_qaplib"],
    "gas._formats.data.tsplib": ["read_tsplib"],
    "gas._model.modelling.categorical_and_permutation": ["Categorical", "Permutation"],
    "gas._model.polynomials.objectives": ["Bottleneck", "Polynomial", "WorstOf"],
    "gas._model.starts.space": ["FixedWeight"],
    "gas._model.polynomials.squares": ["SumOfSquares"],
    "gas._model.modelling.domain_symbols": ["binaries", "integer", "spins"],
    "gas._model.own_methods": ["ClassicalResult", "ListerResult"],
    "gas._model.bits.layout": ["VariableBits"],
    "gas._search.result": ["Listing", "Result", "Sample", "Step"],
}


def __getattr__(name: str) -> _typing.Any:
    if name in ("dimod", "plugins", "qiskit", "schedules"):
        return _importlib.import_module(f"gas.{name}")
    for home, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(_importlib.import_module(home), name)
            return globals()[name]
    raise AttributeError(f"module 'gas' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
