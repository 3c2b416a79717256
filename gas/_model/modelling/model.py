"""A model over named variables: what expressions, files and other libraries are read into."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from gas._model.modelling.choice_encoding import Choice, Indicator
from gas._model.numbers import Exact
from gas._model.polynomials.algebra import Monomial, Ring, Terms, add_into, evaluate
from gas._model.polynomials.candidates import check_bit_count

Kind = Literal["integer", "spin", "continuous"]
Extended = Any
"""An exact number or a float infinity. Python's own arithmetic on such a pair goes through floats,
where a large number overflows and a small one becomes zero."""
Range = tuple[Extended, Extended]

# How many variables a message names. Arbitrary.
_NAMES_SHOWN = 4


@dataclass(frozen=True)
class Variable:
    """A variable with inclusive bounds. None is no bound; a binary is an integer in 0..1."""

    name: str
    lower: Exact | None = 0
    upper: Exact | None = 1
    kind: Kind = "integer"
    indicates: Indicator | None = None
    """Set for a binary that is an indicator of a categorical or a permutation."""
    lower_slack: Exact = 0
    upper_slack: Exact = 0
    """How far the variable may pass a bound that is an inexact number."""

    @property
    def is_binary(self) -> bool:
        return self.kind == "integer" and self.lower == 0 and self.upper == 1

    @property
    def is_two_valued(self) -> bool:
        """Whether it is a binary or a spin."""
        return self.is_binary or self.kind == "spin"


class NameOnly(Variable):
    """A binary, unless a symbol of the same name brings a domain of its own."""


@dataclass(frozen=True)
class Relation:
    """``terms`` compared with zero by ``<=``, ``<``, ``==`` or ``!=``.

    With a ``condition``, a binary variable's index and a value, it need hold only at that value.
    """

    terms: Terms
    operator: str
    condition: tuple[int, int] | None = None
    slack: Exact = 0
    """Values this close to zero count as zero."""

    def holds(self, values: Sequence[Exact] | Mapping[int, Exact]) -> bool:
        """Say whether the comparison is true at these values. The condition is not looked at."""
        value = evaluate(self.terms, values)
        if self.operator == "<=":
            return value <= self.slack
        if self.operator == "<":
            return value < -self.slack
        is_zero = -self.slack <= value <= self.slack
        return is_zero if self.operator == "==" else not is_zero


def relation(left: Terms, operator: str, right: Terms) -> Relation:
    """Bring a comparison of two polynomials to one side."""
    if operator == ">=":
        return relation(right, "<=", left)
    if operator == ">":
        return relation(right, "<", left)
    return Relation(add_into(dict(left), right, -1), operator)


@dataclass(frozen=True)
class Model:
    """Variables, whose names must differ, and polynomials whose monomials index them."""

    variables: list[Variable]
    objective: Terms
    relations: list[Relation]
    maximize: bool = False
    decoder: Callable[..., Any] | None = None
    other_objectives: Sequence[Terms] = ()
    """Further polynomials: the value is the worst of these and ``objective``."""
    squares: Sequence[tuple[Exact, Terms]] = ()
    """Weights and polynomials whose squares are among the objective's terms."""


def term_range(monomial: Monomial, coefficient: Exact, variables: Sequence[Variable]) -> Range:
    """Return bounds (low, high) on one term."""
    low = high = coefficient
    for index in monomial:
        variable = variables[index]
        lower = -math.inf if variable.lower is None else variable.lower
        upper = math.inf if variable.upper is None else variable.upper
        corners = [_product(a, b) for a in (low, high) for b in (lower, upper)]
        low, high = min(corners), max(corners)
    return low, high


def least_of_term(
    monomial: Monomial, coefficient: Exact, variables: Sequence[Variable]
) -> Extended:
    """Return a lower bound on one term, which may be −inf."""
    low, _ = term_range(monomial, coefficient, variables)
    return low


def polynomial_range(terms: Terms, variables: Sequence[Variable]) -> Range:
    """Return bounds (low, high) on a polynomial, from those of its terms."""
    ranges = [term_range(monomial, c, variables) for monomial, c in terms.items()]
    return extended_sum(low for low, _ in ranges), extended_sum(high for _, high in ranges)


def extended_sum(values: Iterable[Extended]) -> Extended:
    """Add exact numbers, and infinities that all have one sign."""
    total = 0
    for value in values:
        if isinstance(value, float):
            return value
        total += value
    return total


def _product(a: Extended, b: Extended) -> Extended:
    """Multiply exact numbers or infinities. Zero times infinity is zero."""
    if not a or not b:
        return 0
    if isinstance(a, float) or isinstance(b, float):
        return math.inf if (a > 0) == (b > 0) else -math.inf
    return a * b


def indicators(choice: Choice) -> list[Variable]:
    """Return a choice's indicators, register by register."""
    return [
        Variable(choice.indicator(register, value), indicates=Indicator(choice, register, value))
        for register in range(len(choice.registers))
        for value in range(choice.values)
    ]


def ring_of(variables: Iterable[Variable]) -> Ring:
    """Return the ring that knows which of these variables are bits and spins."""
    listed = list(variables)
    return Ring(
        binaries={i for i, variable in enumerate(listed) if variable.is_binary},
        spins={i for i, variable in enumerate(listed) if variable.kind == "spin"},
    )


def numbered(count: int, first: int = 0) -> list[Variable]:
    """Return ``count`` binaries named x0, x1, ..., or from another first number."""
    check_bit_count(count)
    return [Variable(f"x{i}") for i in range(first, first + count)]


def natural_order(variable: Variable) -> tuple[list[tuple[int, str]], str]:
    """A sort key that puts x2 before x10."""
    # The parts are text and digits in turn. Of two runs of digits, the longer is the larger.
    parts = re.split(r"([0-9]+)", variable.name)
    key = [(len(part) if place % 2 else 0, part) for place, part in enumerate(parts)]
    return key, variable.name


def describe_names(names: list[str]) -> str:
    """Write out the first few names, and count the others."""
    shown = ", ".join(names[:_NAMES_SHOWN])
    if len(names) > _NAMES_SHOWN:
        return f"{shown} and {len(names) - _NAMES_SHOWN:,} more"
    return shown
