"""A model over named variables: what expressions, files and other libraries are read into."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal

from gas._model.algebra import Ring, Terms, add_into
from gas._model.numbers import Exact
from gas._model.objectives import check_bit_count

Kind = Literal["integer", "spin", "continuous"]


@dataclass(frozen=True)
class Variable:
    """A variable with inclusive bounds. None is no bound; a binary is an integer in 0..1."""

    name: str
    lower: Exact | None = 0
    upper: Exact | None = 1
    kind: Kind = "integer"

    @property
    def is_binary(self) -> bool:
        return self.kind == "integer" and self.lower == 0 and self.upper == 1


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


def relation(left: Terms, operator: str, right: Terms) -> Relation:
    """Bring a comparison of two polynomials to one side."""
    if operator in (">=", ">"):
        left, right, operator = right, left, operator.replace(">", "<")
    return Relation(add_into(dict(left), right, -1), operator)


@dataclass(frozen=True)
class Model:
    """Variables, and polynomials whose monomials index them."""

    variables: list[Variable]
    objective: Terms
    relations: list[Relation]
    maximize: bool = False
    decoder: Callable[..., Any] | None = None


def ring_of(variables: Iterable[Variable]) -> Ring:
    """Return the ring that knows which of these variables are bits and spins."""
    listed = list(variables)
    return Ring(
        {i for i, variable in enumerate(listed) if variable.is_binary},
        {i for i, variable in enumerate(listed) if variable.kind == "spin"},
    )


def numbered(count: int, first: int = 0) -> list[Variable]:
    """Return ``count`` binaries named x0, x1, ..., or from another first number."""
    check_bit_count(count)
    return [Variable(f"x{i}") for i in range(first, first + count)]


def natural_order(variable: Variable) -> tuple[list[tuple[int, str]], str]:
    """A sort key that puts x2 before x10."""
    parts = re.split(r"([0-9]+)", variable.name)
    return [(len(part) if i % 2 else 0, part) for i, part in enumerate(parts)], variable.name
