"""What the keys of a dictionary of terms are products of. No other library is imported to tell."""

from __future__ import annotations

import itertools
from collections import Counter, OrderedDict, UserDict, defaultdict
from collections.abc import Mapping
from typing import Any, Literal

from _gas_base.errors import InputError

Factors = Literal["bits", "spins", "unstated", "unknown"]
"""A mere container leaves them unstated. A class that may have its own meaning is unknown."""

_CONTAINERS = (dict, defaultdict, OrderedDict, Counter, UserDict)
# Libraries whose dictionaries are mere containers too. SciPy's is a sparse matrix.
_CONTAINER_PACKAGES = ("frozendict", "scipy", "sortedcontainers")
# Each of qubovert's models derives from one of these. The first also derives from the second.
_QUBOVERT_BASES: dict[str, Factors] = {"PUSOMatrix": "spins", "PUBOMatrix": "bits"}
_DIMOD_VARTYPES: dict[str, Factors] = {"SPIN": "spins", "BINARY": "bits"}


def factors_of(terms: Mapping[Any, Any]) -> Factors:
    """Say whether a dictionary's class makes its terms products of bits or of spins."""
    if type(terms) in _CONTAINERS or _package_of(type(terms)) in _CONTAINER_PACKAGES:
        return "unstated"
    for base in type(terms).__mro__:
        if _package_of(base) == "qubovert" and base.__name__ in _QUBOVERT_BASES:
            return _QUBOVERT_BASES[base.__name__]
        if _package_of(base) == "dimod":
            return _dimod_factors(terms)
    return "unknown" if isinstance(terms, dict | UserDict) else "unstated"


def is_keyed_by_labels(terms: Mapping[Any, Any]) -> bool:
    """A key of dimod's ``bqm.linear`` or ``bqm.adj[v]`` is one label, even if it is a tuple."""
    kind = type(terms)
    return _package_of(kind) == "dimod" and kind.__name__ in ("Linear", "Neighborhood")


def _package_of(kind: type) -> str:
    return kind.__module__.partition(".")[0]


def _dimod_factors(terms: Any) -> Factors:
    """A polynomial has a vartype, and a view such as ``bqm.quadratic`` has that of its model."""
    model = getattr(terms, "_model", terms)
    vartype = getattr(model, "vartype", None)
    if not hasattr(vartype, "name") and callable(vartype):  # Each variable has its own.
        labels = terms if is_keyed_by_labels(terms) else itertools.chain.from_iterable(terms)
        names = {vartype(label).name for label in labels} or {"BINARY"}
    else:
        names = {getattr(vartype, "name", "")}
    return _DIMOD_VARTYPES.get(names.pop(), "unknown") if len(names) == 1 else "unknown"


def unknown_factors(terms: Mapping[Any, Any]) -> InputError:
    return InputError(
        f"a {type(terms).__name__} is a kind of dictionary whose meaning is not known; pass "
        "dict(terms) if its keys are products of bits, or gas.Polynomial(terms, spin=True) if "
        "they are products of spins numbered from 0"
    )
