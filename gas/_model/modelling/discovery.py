"""Finds the variables of some sympy expressions, and checks that each name has one meaning."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import sympy

from _gas_base.errors import InputError, LimitError
from gas._model.modelling.choice_encoding import Choice
from gas._model.modelling.domain_symbols import DomainSymbol, Family
from gas._model.modelling.model import NameOnly, Variable, indicators, natural_order
from gas._model.polynomials.candidates import check_bit_count

# The most terms in all the indicators, written in bits. Tuned: so many take about 750 MB.
_MAX_INDICATOR_TERMS = 16_000_000


def variable_of(symbol: Any) -> Variable:
    """Return the variable that a symbol or a name stands for. Unless it says more, a binary."""
    if isinstance(symbol, DomainSymbol):
        return symbol.variable
    if isinstance(symbol, sympy.Dummy):
        raise InputError(
            f"{symbol} is a sympy.Dummy", advice="results need variables with names of their own"
        )
    if isinstance(symbol, str | sympy.Symbol | sympy.Indexed):
        return Variable(str(symbol))
    raise InputError(f"variables must be names or sympy symbols, got {symbol!r}")


def discover_variables(expressions: Sequence[Any], declared: Sequence[Variable]) -> list[Variable]:
    """List the declared variables, then the others in natural order (x2 before x10).

    A choice or a family joins the model entirely, however little of it is used.
    """
    discovery = _Discovery(declared)
    for symbol in {symbol for expression in expressions for symbol in _symbols_in(expression)}:
        discovery.add_symbol(symbol)
    return discovery.completed()


class _Discovery:
    """The variables by name, as they are met."""

    def __init__(self, declared: Sequence[Variable]) -> None:
        self._declared = {variable.name: variable for variable in declared}
        self._undeclared: dict[str, Variable] = {}
        self._families: dict[Family, Variable] = {}
        """One member of each family, from which the others take their domain."""
        self._prefixes: dict[str, str] = {}
        """The prefix that each name was made from: y10 can come from y or from y1."""

    def add_symbol(self, symbol: Any) -> None:
        variable = variable_of(symbol)
        name = variable.name
        has_domain = isinstance(symbol, DomainSymbol)
        if name in self._declared and not has_domain:
            return
        if isinstance(self._declared.get(name), NameOnly):
            self._declared[name] = variable
        if self._first_with_name(variable) != variable:
            raise InputError(f"two variables with different domains are named {name}")
        if has_domain and symbol.family is not None:
            self._add_family(symbol.family, variable)

    def completed(self) -> list[Variable]:
        """Add the unused members of the choices and families, and return all the variables."""
        so_far = [*self._declared.values(), *self._undeclared.values()]
        choices = {variable.indicates.choice for variable in so_far if variable.indicates}
        _check_choice_sizes(choices)
        largest_of_prefix = {family.prefix: family.size for family in sorted(self._families)}
        check_bit_count(sum(largest_of_prefix.values()))

        for choice in choices:
            self._complete_choice(choice)
        for family, member in self._families.items():
            self._complete_family(family, member)
        return [*self._declared.values(), *sorted(self._undeclared.values(), key=natural_order)]

    def _first_with_name(self, variable: Variable) -> Variable:
        """Return the variable that has this one's name. If the name is new, this one takes it."""
        if variable.name in self._declared:
            return self._declared[variable.name]
        return self._undeclared.setdefault(variable.name, variable)

    def _add_family(self, family: Family, member: Variable) -> None:
        self._families[family] = member
        first_prefix = self._prefixes.setdefault(member.name, family.prefix)
        if first_prefix != family.prefix:
            raise InputError(
                f"two different variables are named {member.name}", advice="end prefixes with _"
            )

    def _complete_choice(self, choice: Choice) -> None:
        for indicator in indicators(choice):
            if self._first_with_name(indicator) != indicator:
                raise InputError(f"two different variables are named {choice.name}")

    def _complete_family(self, family: Family, member: Variable) -> None:
        for number in range(family.size):
            name = f"{family.prefix}{number}"
            if name not in self._declared:
                self._undeclared.setdefault(name, replace(member, name=name))
            elif isinstance(self._declared[name], NameOnly):
                self._declared[name] = replace(member, name=name)


def _symbols_in(expression: Any) -> Iterator[Any]:
    """Yield the symbols, reading a shared subexpression once and without recursion."""
    stack = [expression]
    seen = set()
    while stack:
        node = stack.pop()
        if isinstance(node, sympy.Symbol | sympy.Indexed):
            yield node
        elif id(node) not in seen:
            seen.add(id(node))
            stack.extend(node.args)


def _check_choice_sizes(choices: set[Choice]) -> None:
    check_bit_count(sum(len(choice.registers) * choice.width for choice in choices))
    terms = sum(choice.image_terms for choice in choices)
    if terms > _MAX_INDICATOR_TERMS:
        raise LimitError(
            f"writing the binary choices in bits takes {terms:,} terms, beyond the limit of "
            f"{_MAX_INDICATOR_TERMS:,}",
            advice="use fewer choices or fewer values",
        )
