"""Writes a model's variables in bits, and its relations as exact integer constraints."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

from gas._model.algebra import Monomial, Ring, Terms, add_into
from gas._model.model import Model, Relation, Variable
from gas._model.numbers import Exact
from gas._model.objectives import Bits, Polynomial, check_bit_count
from gas._model.presolve import presolve
from gas._model.space import Group, Space


@dataclass(frozen=True)
class Constraint:
    """An integer polynomial in the bits that must be zero (``equality``) or at most zero."""

    terms: dict[Monomial, int]
    equality: bool

    def holds(self, ones: set[int]) -> bool:
        value = value_on(self.terms, ones)
        return value == 0 if self.equality else value <= 0


def ones_of(bits: Bits) -> set[int]:
    return set(bits.nonzero()[0].tolist())


def value_on(terms: Mapping[Monomial, Exact], ones: set[int]) -> Exact:
    """Evaluate a polynomial in bits exactly, given which bits are set."""
    return sum(c for monomial, c in terms.items() if ones.issuperset(monomial))


@dataclass(frozen=True)
class Binarised:
    """A model in bits. ``images`` gives each named variable as a polynomial in them.

    The variables in ``searched`` own bits; the others were fixed or substituted.
    """

    size: int
    objective: Polynomial
    constraints: list[Constraint]
    images: dict[str, Terms]
    searched: list[str]


def _image(variable: Variable, first: int) -> Terms:
    """Spend bits 1, 2, 4, ... on a range; the last weight is cut so that no value is outside."""
    if variable.kind == "spin":
        return {(): 1, (first,): -2}
    span = int((variable.upper or 0) - (variable.lower or 0))
    weights = [1 << place for place in range(span.bit_length() - 1)]
    weights.append(span - sum(weights))
    image: Terms = {(first + place,): weight for place, weight in enumerate(weights)}
    return add_into(image, {(): variable.lower or 0})


def binarise(model: Model) -> Binarised:
    """Presolve a model and write what is left in bits."""
    model, removed = presolve(model)
    images: dict[int, Terms] = {}
    first_bit: dict[int, int] = {}
    size = 0
    for index, variable in enumerate(model.variables):
        if index not in removed:
            first_bit[index] = size
            images[index] = _image(variable, size)
            size += len(images[index].keys() - {()})
            check_bit_count(size)
    ring = Ring(range(size))
    binaries = {i for i in images if model.variables[i].is_binary}
    spins = {i for i in images if model.variables[i].kind == "spin"}

    def renumber(terms: Terms) -> Terms:
        total: Terms = {}
        for monomial, coefficient in terms.items():
            key = ring.monomial([first_bit[i] for i in monomial])
            total[key] = total.get(key, 0) + coefficient
        return {key: value for key, value in total.items() if value}

    def in_bits(terms: Terms) -> Terms:
        if all(binaries.issuperset(monomial) for monomial in terms):
            return renumber(terms)
        return ring.substitute(terms, images)

    if spins and all(spins.issuperset(monomial) for monomial in model.objective):
        objective = Polynomial(renumber(model.objective), size=size, spin=True)
    else:
        objective = Polynomial(in_bits(model.objective), size=size)
    scaled = (_scale(Relation(in_bits(r.terms), r.operator), ring) for r in model.relations)
    named = {
        variable.name: images[i] if i in images else in_bits(removed[i])
        for i, variable in enumerate(model.variables)
    }
    constraints = [constraint for constraint in scaled if not _always_holds(constraint)]
    return Binarised(size, objective, constraints, named, [model.variables[i].name for i in images])


def _scale(row: Relation, ring: Ring) -> Constraint:
    """Scale to coprime integers. Nothing is rounded, so the feasible set is unchanged."""
    multiple = math.lcm(*(c.denominator for c in row.terms.values()))
    terms: Terms = {monomial: int(c * multiple) for monomial, c in row.terms.items()}
    if row.operator == "!=":
        terms = add_into({(): 1}, ring.multiply(terms, terms), -1)
    elif row.operator == "<":
        add_into(terms, {(): 1})
    equality = row.operator == "=="
    constant = int(terms.pop((), 0))
    divisor = math.gcd(*(int(c) for c in terms.values())) or 1
    if equality and constant % divisor:
        return Constraint({(): 1}, equality=False)
    reduced = {monomial: int(c) // divisor for monomial, c in terms.items()}
    if offset := -(-constant // divisor):
        reduced[()] = offset
    return Constraint(reduced, equality)


def _always_holds(constraint: Constraint) -> bool:
    if constraint.equality:
        return not constraint.terms
    return sum(c for monomial, c in constraint.terms.items() if c > 0 or not monomial) <= 0


def absorb_cardinalities(
    size: int, constraints: list[Constraint]
) -> tuple[Space, list[Constraint]]:
    """Turn "exactly K of these" constraints on disjoint bits into Dicke starts."""
    groups: list[Group] = []
    taken: set[int] = set()
    absorbed: set[int] = set()
    for constraint in sorted(constraints, key=lambda c: -len(c.terms)):
        linear = {monomial: c for monomial, c in constraint.terms.items() if monomial}
        signs = set(linear.values())
        if not constraint.equality or signs not in ({1}, {-1}) or max(map(len, linear)) > 1:
            continue
        members = tuple(sorted(monomial[0] for monomial in linear))
        weight = -constraint.terms.get((), 0) * signs.pop()
        if 0 <= weight <= len(members) and taken.isdisjoint(members):
            groups.append(Group(members, weight))
            taken.update(members)
            absorbed.add(id(constraint))
    return Space(size, tuple(groups)), [c for c in constraints if id(c) not in absorbed]
