"""Sympy symbols that carry their domain: binaries, spins and bounded integers."""

from __future__ import annotations

from typing import Any, NamedTuple

import sympy

from _gas_base.errors import InputError, LimitError
from _gas_base.validation import checked_integer
from gas._model.modelling.model import Kind, Variable
from gas._model.polynomials.candidates import check_bit_count

# The most bits in an integer's range. The weights of n bits take n²/16 bytes.
# Arbitrary: far past the largest coefficient.
_MAX_INTEGER_BITS = 8192


class Family(NamedTuple):
    """The symbols from one call of `binaries` or `spins`. A problem holds all of them or none."""

    prefix: str
    size: int


class DomainSymbol(sympy.Symbol):
    """A symbol that knows its variable, and the family that it was made in, if any."""

    __slots__ = ("family", "variable")

    def __new__(cls, variable: Variable, family: Family | None = None) -> DomainSymbol:
        # Sympy's own constructor caches by name, which would mix up equal names' domains.
        symbol = sympy.Symbol.__xnew__(cls, variable.name, real=True)
        symbol.variable = variable
        symbol.family = family
        return symbol

    def __getnewargs_ex__(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        # Pickle and copy make the symbol anew from these.
        return (self.variable, self.family), {}

    def _hashable_content(self) -> tuple[Any, ...]:
        # Sympy compares and sorts symbols by this, so each part must have an order.
        variable = self.variable
        domain = (variable.kind, variable.lower, variable.upper, repr(variable.indicates))
        family = () if self.family is None else tuple(self.family)
        return (*super()._hashable_content(), *domain, family)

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
    family = Family(checked_name(prefix), checked_integer(count, "count"))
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
    return _family(prefix, count, lower=0, kind="integer")


def spins(prefix: str, count: int) -> tuple[sympy.Symbol, ...]:
    """Return ``count`` sympy symbols that take +1 (bit 0) or −1 (bit 1)."""
    return _family(prefix, count, lower=-1, kind="spin")


def integer(name: str, lower: int, upper: int) -> sympy.Symbol:
    """Return a sympy symbol that takes the integers from ``lower`` to ``upper``, inclusive."""
    lower = checked_integer(lower, f"the lower bound of {name}", minimum=None)
    upper = checked_integer(upper, f"the upper bound of {name}", minimum=lower)
    if (upper - lower).bit_length() > _MAX_INTEGER_BITS:
        raise LimitError(f"the range of {name} is beyond the limit of {_MAX_INTEGER_BITS:,} bits")
    return DomainSymbol(Variable(checked_name(name), lower, upper))
