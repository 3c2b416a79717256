"""Finds the constraints that a start can absorb, so that their breaches are never searched."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from _gas_base.errors import InputError
from gas._model.bits.constraints import NEVER, Constraint
from gas._model.numbers import Number
from gas._model.polynomials.algebra import Monomial
from gas._model.starts.blocks import Group, Permutation
from gas._model.starts.blocks.diagram import MAX_NODES, Diagram, Row
from gas._model.starts.ranged_rows import Rule, constraints_of, linear_rules, permutations_in
from gas._model.starts.space import Block, Space

SPACES = ("feasible", "all")
_MAX_WORK = 2 * MAX_NODES
_WORK_PER_ATTEMPT = 64
_TYPICAL_WIDTH = 12
_LIGHT_ROW = 16


class Rules(NamedTuple):
    """The parts of a BinaryModel that say which strings are candidates."""

    constraints: tuple[Constraint, ...]
    fixed: Group | None
    duplicates: tuple[Constraint, ...]
    permutations: tuple[tuple[Permutation, tuple[Constraint, ...]], ...]


class Start(NamedTuple):
    space: Space
    constraints: tuple[Constraint, ...]
    """Those that the oracle must still check."""


def check_space(space: object) -> None:
    if not (space is None or (isinstance(space, str) and space in SPACES)):
        raise InputError(f'space must be "feasible", "all" or None, got {space!r}')


def choose_start(
    size: int, rules: Rules, objectives: Sequence[Mapping[Monomial, Number]], space: str | None
) -> Start:
    """Take every start that applies, or none, or by default those that lower the predicted cost."""
    fixed = rules.fixed
    stated = [] if fixed is None else constraints_of(_row_of(fixed))
    if space == "all":
        return Start(Space(size), (*stated, *rules.constraints))
    if not rules.constraints and not rules.duplicates:
        return Start(Space(size, () if fixed is None else (fixed,), tuple(stated)), ())
    plan = _Plan([*stated, *rules.constraints], sum(map(_oracle_price, objectives)))
    for block, own in rules.permutations:
        plan.take(block, own)
    zeros, linear = linear_rules(c for c in plan.left if all(map(plan.is_free, c.terms)))
    if zeros.sources:
        plan.take(Group(tuple(sorted(zeros.row.weights)), 0), zeros.sources)
    for block, sources in permutations_in(linear):
        plan.take(block, sources)
    linear.sort(key=lambda rule: (rule.row.low != rule.row.high, -len(rule.row.weights)))
    for row, own in linear:
        cardinality = set(row.weights.values()) == {1} and row.low == row.high
        if cardinality and plan.is_free(row.weights):
            plan.take(Group(tuple(sorted(row.weights)), row.low), own)
    once = linear_rules(rules.duplicates)[1]
    # A row with large weights may use up the work and fail, so it waits for the others.
    linear.sort(key=lambda rule: sum(map(abs, rule.row.weights.values())) > _LIGHT_ROW * size)
    satisfiable = all(
        rule.row.low <= rule.row.high and plan.try_diagram(rule, once, space == "feasible")
        for rule in [*linear, *once]
    )
    if not satisfiable or any(not constraint.terms.keys() - {()} for constraint in plan.left):
        return Start(Space(size, (Group(tuple(range(size)), 0),)), (NEVER,))
    return Start(Space(size, tuple(plan.blocks), tuple(plan.absorbed)), tuple(plan.left))


def _row_of(group: Group) -> Row:
    return Row(dict.fromkeys(group.members, 1), group.weight, group.weight)


def _oracle_price(terms: Mapping[Monomial, Number]) -> int:
    """About the CX gates that write a polynomial into its register and erase it."""
    magnitude = sum(max(c, -c) for monomial, c in terms.items() if monomial)
    whole = all(c % 1 == 0 for c in terms.values())
    width = int(magnitude).bit_length() + 1 if whole else _TYPICAL_WIDTH
    return 2 * width * len(terms) + width**2 + 12


class _Plan:
    """Disjoint blocks so far, and the predicted price of a rotation with them."""

    def __init__(self, constraints: Iterable[Constraint], objective_price: int) -> None:
        self.left = {c: _oracle_price(c.terms) for c in constraints}
        self.absorbed: dict[Constraint, None] = {}
        self.blocks: dict[Block, None] = {}
        self._owner: dict[int, Block] = {}
        self._price = objective_price + sum(self.left.values())
        self._work = 0

    def is_free(self, bits: Iterable[int]) -> bool:
        return self._owner.keys().isdisjoint(bits)

    def take(self, block: Block, sources: Iterable[Constraint]) -> None:
        for replaced in {self._owner[bit] for bit in block.members if bit in self._owner}:
            del self.blocks[replaced]
            self._price -= 2 * replaced.price
        self.blocks[block] = None
        self._owner |= dict.fromkeys(block.members, block)
        self._price += 2 * block.price
        for constraint in sources:
            self._price -= self.left.pop(constraint, 0)
            self.absorbed[constraint] = None

    def try_diagram(self, rule: Rule, once: list[Rule], always: bool) -> bool:
        """Merge a rule with the blocks that it touches. Return false if nothing then meets them."""
        if self._work > _MAX_WORK or rule.sources[0] in self.absorbed:
            return True
        rules = [rule] + [
            other
            for other in once
            if other is not rule
            and other.sources[0] not in self.absorbed
            and not rule.row.weights.keys().isdisjoint(other.row.weights)
        ]
        bits = [bit for r in rules for bit in r.row.weights]
        touched = list(dict.fromkeys(self._owner[bit] for bit in bits if bit in self._owner))
        self._work += len(once) // 8 + _WORK_PER_ATTEMPT
        rows = [r.row for r in rules]
        for block in touched:
            if isinstance(block, Permutation):
                return True
            rows += [_row_of(block)] if isinstance(block, Group) else block.rows
        diagram = Diagram(rows, _MAX_WORK - self._work)
        self._work += diagram.work
        if not diagram.built or not diagram.count:
            return not diagram.built
        fresh = len(diagram.members) - sum(len(block.members) for block in touched)
        shrinkage = fresh + sum(math.log2(b.count) for b in touched) - math.log2(diagram.count)
        saved = sum(self.left.get(c, 0) for c in rule.sources) + 2 * sum(b.price for b in touched)
        growth = (self._price + 2 * diagram.price - saved) / self._price
        if always or 2 * math.log2(growth) < shrinkage:
            self.take(diagram, [c for r in rules for c in r.sources])
        return True
