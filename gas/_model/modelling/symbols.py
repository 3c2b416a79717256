"""Sympy symbols that carry their domain."""

from __future__ import annotations

from typing import Any

import sympy

from _gas_base.errors import InputError, LimitError
from _gas_base.validation import checked_integer
from gas._model.modelling.model import Kind, Variable
from gas._model.polynomials.objectives import check_bit_count

# Arbitrary, and far past the largest coefficient. The weights of n bits take n²/16 bytes.
_MAX_INTEGER_BITS = 8192


class DomainSymbol(sympy.Symbol):
    """A symbol that knows its variable, and the family (prefix, count) that it was made in."""

    __slots__ = ("family", "variable")

    def __new__(cls, variable: Variable, family: tuple[str, int] | None = None) -> DomainSymbol:
        # Sympy's own constructor caches by name, which would mix up equal names' domains.
        symbol = sympy.Symbol.__xnew__(cls, variable.name, real=True)
        symbol.variable = variable
        symbol.family = family
        return symbol

    def __getnewargs_ex__(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        return (self.variable, self.family), {}

    def _hashable_content(self) -> tuple[Any, ...]:
        domain: tuple[Any, ...] = self.variable.kind, self.variable.lower, self.variable.upper
        domain += (repr(self.variable.indicates),)
        return (*super()._hashable_content(), *domain, self.family or ())

    def _eval_subs(self, old: Any, new: Any) -> Any:
        # Lets expression.subs(result.assignment) match by name.
        if type(old) is sympy.Symbol and old.name == self.name:
            return new
        return super()._eval_subs(old, new)


def checked_name(name: str) -> str:
    if not isinstance(name, str) or not name:
        raise InputError(f"a variable's name must be a non-empty string, got {name!r}")
    return name


def _family(prefix: str, count: int, lower: int, kind: Kind) -> tuple[sympy.Symbol, ...]:
    family = checked_name(prefix), checked_integer(count, "count")
    check_bit_count(count)
    return tuple(
        DomainSymbol(Variable(f"{prefix}{i}", lower, 1, kind), family) for i in range(count)
    )


def binaries(prefix: str, count: int) -> tuple[sympy.Symbol, ...]:
    """Return ``count`` sympy symbols that take 0 or 1.

    A problem that uses one of them holds them all, so that bit i is variable i.

    >>> binaries("x", 3)
    (x0, x1, x2)
    """
    return _family(prefix, count, 0, "integer")


def spins(prefix: str, count: int) -> tuple[sympy.Symbol, ...]:
    """Return ``count`` sympy symbols that take +1 (bit 0) or −1 (bit 1)."""
    return _family(prefix, count, -1, "spin")


def integer(name: str, lower: int, upper: int) -> sympy.Symbol:
    """Return a sympy symbol that takes the integers from ``lower`` to ``upper``, inclusive."""
    lower = checked_integer(lower, f"the lower bound of {name}", None)
    upper = checked_integer(upper, f"the upper bound of {name}", lower)
    if (upper - lower).bit_length() > _MAX_INTEGER_BITS:
        raise LimitError(f"the range of {name} is beyond the limit of {_MAX_INTEGER_BITS:,} bits")
    return DomainSymbol(Variable(checked_name(name), lower, upper))
