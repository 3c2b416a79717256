"""Enumeration of a space with blocks. This lays out the arrays that `walk_kernel` explains."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from gas._enumeration import walk_kernel
from gas._enumeration.accumulator_kernel import Accumulator
from gas._enumeration.interruption import call, in_batches, new_flag
from gas._enumeration.ranking import Paths
from gas._enumeration.rows import Ints, Row, over_indicators, wrapped
from gas._enumeration.walk_kernel import NO_TABLE, Nodes, Stack, Tables, Terms, WalkProgram
from gas._model.polynomials.algebra import Monomial
from gas._model.starts.indicators import Indicators
from gas._model.starts.zdd import DONE, Zdd

# The most paths in one table. The first for which all the tables fit is used. Arbitrary.
_TABLE_LENGTHS = (2048, 512, 128, 32, 8)
# The most paths in all tables, times the rows. Arbitrary: their sums then take 4 MiB.
_MAX_ENTRIES = 1 << 19
# A pass must read an entry this often on average, to repay working it out. Arbitrary.
_USES_PER_ENTRY = 16


class WalkEnumerator:
    """Evaluates rows on the paths of a space's decision diagram."""

    def __init__(self, rows: list[Row], paths: Paths) -> None:
        self.candidates = paths.candidates
        self.bits = paths.bits
        self._indicators = len(paths.indicators)
        self._depths = paths.zdd.height[paths.root] + 1

        nodes = _nodes_of(paths.zdd)
        terms = _terms_of(over_indicators(rows, paths.indicators), paths.indicators)
        tables = _tables_of(nodes, terms, self.candidates, self._new_stack())
        self._program = WalkProgram(paths.root, nodes, terms, tables)

        # Each row copies its gains at every depth, and each term is read with its guards.
        gains_copied = len(rows) * self._depths * (self._indicators + 1)
        self.steps_each = gains_copied + len(terms.targets) + len(terms.guards)
        """About the most steps that one candidate takes."""

    def _new_stack(self) -> Stack:
        return Stack(
            nodes=np.zeros(self._depths, np.int64),
            totals=np.zeros(self._depths, np.int64),
            gains=np.zeros((self._depths, self._indicators + 1), np.int64),
            taken=np.zeros(self._indicators, np.bool_),
        )

    def scanner(self) -> Callable[[int, int, Accumulator], None]:
        """Return a function that records a range of ranks, for the use of one thread."""
        return partial(call, walk_kernel.scan, self._program, self._new_stack())

    def costs_at(self, ranks: Ints) -> Ints:
        """Return the costs of scattered candidates."""
        evaluate = partial(call, walk_kernel.costs_at, self._program, self._new_stack())
        return in_batches(evaluate, ranks, self.steps_each)


def _nodes_of(zdd: Zdd) -> Nodes:
    return Nodes(
        indicator=np.array(zdd.indicator, np.int64),
        high=np.array(zdd.high, np.int64),
        low=np.array(zdd.low, np.int64),
        paths=np.array(zdd.paths, np.int64),
        height=np.array(zdd.height, np.int64),
    )


class _Product(NamedTuple):
    """A term of degree two or more. These sort into the order that the kernel reads."""

    slot: int
    """Its row times the number of indicators, plus its trigger."""
    target: int
    coefficient: int
    guards: Monomial


def _terms_of(rows: list[Row], indicators: Indicators) -> Terms:
    """Lay out rows that are written over indicators."""
    count = len(indicators)
    linear = np.zeros((len(rows), count), np.int64)
    products = []
    for number, row in enumerate(rows):
        coefficients = wrapped(row.terms.values()).tolist()
        for monomial, coefficient in zip(row.terms, coefficients, strict=True):
            if len(monomial) == 1:
                linear[number, monomial[0]] = coefficient
            elif len(monomial) > 1:
                slot = number * count + monomial[-2]
                products.append(_Product(slot, monomial[-1], coefficient, monomial[:-2]))
    products.sort()

    slots = np.arange(len(rows))[:, None] * count + np.arange(count + 1)
    first_term = np.searchsorted(wrapped(product.slot for product in products), slots)
    guard_counts = (len(product.guards) for product in products)
    registers = wrapped(indicators.register)
    return Terms(
        roles=wrapped(row.role for row in rows),
        constants=wrapped(row.terms.get((), 0) for row in rows),
        linear=linear,
        first_term=first_term.astype(np.int64),
        coefficients=wrapped(product.coefficient for product in products),
        targets=wrapped(product.target for product in products),
        first_guard=wrapped(accumulate(guard_counts, initial=0)),
        guards=wrapped(guard for product in products for guard in product.guards),
        next_register=np.searchsorted(registers, registers, side="right").astype(np.int64),
    )


def _tables_of(nodes: Nodes, terms: Terms, candidates: int, stack: Stack) -> Tables:
    """Choose the nodes that get a table, and fill each table by a walk from its node."""
    chosen = _nodes_to_tabulate(nodes, terms, candidates)
    lengths = nodes.paths[chosen]
    areas = lengths * nodes.height[chosen]
    padding = len(stack.taken)  # The number past the last indicator, whose gain is always 0.
    tables = Tables(
        first_sum=np.full(len(nodes.paths), NO_TABLE, np.int64),
        sums=np.empty((len(terms.roles), lengths.sum()), np.int64),
        first_listed=np.zeros(len(nodes.paths), np.int64),
        listed=np.full(areas.sum(), padding, np.uint32),
    )
    tables.first_sum[chosen] = np.cumsum(lengths) - lengths
    tables.first_listed[chosen] = np.cumsum(areas) - areas

    no_tables = tables._replace(first_sum=np.full_like(tables.first_sum, NO_TABLE))
    products_only = terms._replace(
        constants=np.zeros_like(terms.constants), linear=np.zeros_like(terms.linear)
    )
    never_cancelled = new_flag()
    for node, length, area in zip(chosen.tolist(), lengths, areas, strict=True):
        listed = tables.listed[tables.first_listed[node] :][:area].reshape(-1, length)
        call(walk_kernel.list_paths, nodes, node, stack.nodes, listed)
        from_node = WalkProgram(node, nodes, products_only, no_tables)
        for row, all_sums in enumerate(tables.sums):
            sums = all_sums[tables.first_sum[node] :][:length]
            call(walk_kernel.evaluate_paths, from_node, row, 0, sums, stack, never_cancelled)
    return tables


def _nodes_to_tabulate(nodes: Nodes, terms: Terms, candidates: int) -> Ints:
    """Return the nodes at which a walk first has few paths left, with "few" as large as fits."""
    room = min(_MAX_ENTRIES // len(terms.roles), candidates // _USES_PER_ENTRY)
    for longest in _TABLE_LENGTHS:
        is_small = nodes.paths <= longest
        if len(terms.guards) > 0:
            # A term with one indicator above a table and two in it would be in neither the gains
            # nor the table's sums. So past degree two, a table's paths take only one indicator.
            is_small &= nodes.height <= 1
        is_walked = _with_low_descendants(nodes, ~is_small)
        entered = np.unique(nodes.high[is_walked])
        chosen = entered[is_small[entered] & (entered > DONE)]
        if nodes.paths[chosen].sum() <= room:
            return chosen
    return np.zeros(0, np.int64)


def _with_low_descendants(nodes: Nodes, is_marked: np.ndarray) -> np.ndarray:
    """Also mark whatever low edges lead to, since a walk tries every alternative to a node."""
    is_marked = is_marked.copy()
    reached = np.flatnonzero(is_marked)
    while len(reached) > 0:
        children = np.unique(nodes.low[reached])
        reached = children[~is_marked[children]]
        is_marked[reached] = True
    return is_marked
