"""Evaluates a polynomial on each path of a decision diagram, by a depth-first walk.

A path is a candidate, and the indicators that it takes are its variables that are 1 (see
`gas._model.starts.zdd`). Consecutive paths share most of their indicators, and two ideas keep the
walk from evaluating each one afresh.

1. Gains. At each depth, which is the number of indicators taken, the walk knows the total of the
   terms so far, and each later indicator's gain: what taking it would add. At the root the gains
   are the linear coefficients. Taking i adds its gain to the total, and for each term c·x_i·x_j
   adds c to the gain of j. A longer term does the same at its last indicator but one, if all its
   earlier ones were taken. Each depth keeps its own total and gains, so backing up costs nothing.

2. Tables. Nearly all of a walk's steps are near the ends of the paths. So a node with few paths
   left has a table that lists, for each of them, its indicators and the sum of the terms among
   those alone. A candidate's value is then the total, plus that sum, plus the listed indicators'
   gains, and the walk need not enter the node. Past degree two, a term could have one indicator
   above the node and two below it, and would be missed. So there a node gets a table only if its
   paths take just one indicator.

A bottleneck is an objective whose value is its largest active term. For one, read "the largest of"
for every sum. Its coefficients are never negative, so 0 changes nothing there either.

Each polynomial of the objective or of a constraint is a row, and `rows.py` explains their roles.
`gas._model.starts.indicators` explains registers, and `walk.py` builds the arrays.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from _gas_base.compiling import inlined, kernel, leaf
from gas._enumeration.accumulator_kernel import Accumulator, apply_row, combine, least_of, record
from gas._enumeration.rows import WORST, Ints
from gas._model.starts.zdd import DEAD, DONE

NO_TABLE = -1

# The candidates that `scan` evaluates in one walk from the root. Arbitrary: enough to repay the way
# down, while their costs still fit a processor's cache.
_WALK_LENGTH = 1 << 15
# The candidates that it records at a time. Arbitrary: `record` passes quickly over a run with no
# low cost, and a short run is more often one.
_RUN_LENGTH = 1024

# Numba tests a signed index for being negative, which stops a loop's vectorisation.
_unsigned = np.uint64


class Nodes(NamedTuple):
    """The lists of a `Zdd`, as arrays by node."""

    indicator: Ints
    high: Ints
    low: Ints
    paths: Ints
    height: Ints


class Terms(NamedTuple):
    """The rows' polynomials over indicators.

    A term of degree two or more is c · (guards) · trigger · target, with its indicators in rising
    order. Such terms are sorted by row, and then by trigger.
    """

    roles: Ints
    """[row]"""
    constants: Ints
    """[row]"""
    linear: Ints
    """[row, indicator]"""
    first_term: Ints
    """[row, indicator]: the first term that it triggers. They end at the next indicator's first."""
    coefficients: Ints
    """[term]"""
    targets: Ints
    """[term]"""
    first_guard: Ints
    """[term]: where its guards begin in ``guards``. They end at the next term's first."""
    guards: Ints
    next_register: Ints
    """[indicator]: the first indicator of the next register. No earlier one can follow it."""


class Tables(NamedTuple):
    """The tables of all the nodes that have one, end to end."""

    first_sum: Ints
    """[node]: where its paths begin in ``sums``, or NO_TABLE."""
    sums: Ints
    """[row, path]: the sum of the terms of degree two or more among the path's own indicators."""
    first_listed: Ints
    """[node]: where its part of ``listed`` begins."""
    listed: NDArray[np.uint32]
    """Each node's matrix from `list_paths`, flattened."""


class WalkProgram(NamedTuple):
    """All that a walk reads."""

    root: int
    nodes: Nodes
    terms: Terms
    tables: Tables


class Stack(NamedTuple):
    """All that a walk changes as it goes. Each thread has its own."""

    nodes: Ints
    """[depth]: the node whose indicator was taken there."""
    totals: Ints
    """[depth]"""
    gains: Ints
    """[depth, indicator]. One more column, always 0, is for the padding of tables."""
    taken: NDArray[np.bool_]
    """[indicator]: whether the path so far has it."""


@leaf
def evaluate_paths(
    program: WalkProgram, row: int, skip: int, values: Ints, stack: Stack, cancelled: Ints
) -> None:
    """Fill ``values`` with a row's values on consecutive paths, after the first ``skip``.

    Once ``cancelled[0]`` is set, this returns with the values unfinished.
    """
    nodes = program.nodes
    by_max = program.terms.roles[row] == WORST
    _begin(program.terms, row, stack)
    node = program.root
    depth = 0
    filled = 0
    while filled < len(values):
        if node == DEAD:
            # No path is left here. Back up, and follow the low edge of the node taken last.
            depth -= 1
            parent = stack.nodes[depth]
            stack.taken[nodes.indicator[parent]] = False
            node = nodes.low[parent]
        elif program.tables.first_sum[node] != NO_TABLE:
            count = min(nodes.paths[node] - skip, len(values) - filled)
            run = values[filled : filled + count]
            _read_table(program, row, node, skip, stack.totals[depth], stack.gains[depth], run)
            filled += count
            skip = 0
            node = DEAD
        elif node == DONE:
            values[filled] = stack.totals[depth]
            filled += 1
            node = DEAD
        elif skip >= nodes.paths[nodes.high[node]]:
            # Every path that takes this indicator is to be skipped.
            skip -= nodes.paths[nodes.high[node]]
            node = nodes.low[node]
        elif nodes.high[node] == DONE:
            # Taking this indicator ends a path, so no later gains are needed.
            gain = stack.gains[depth, nodes.indicator[node]]
            values[filled] = combine(stack.totals[depth], gain, by_max)
            filled += 1
            node = nodes.low[node]
        else:
            if cancelled[0]:  # Going down is the one step that can take long.
                return
            _take(program.terms, row, nodes.indicator[node], depth, stack)
            stack.nodes[depth] = node
            depth += 1
            node = nodes.high[node]


@inlined
def _begin(terms: Terms, row: int, stack: Stack) -> None:
    """Set the stack to the root, where nothing is taken."""
    stack.totals[0] = terms.constants[row]
    for indicator in range(len(stack.taken)):
        stack.gains[0, indicator] = terms.linear[row, indicator]
        stack.taken[indicator] = False


@inlined
def _take(terms: Terms, row: int, indicator: int, depth: int, stack: Stack) -> None:
    """Work out the next depth's total and gains, for a path that takes this indicator."""
    by_max = terms.roles[row] == WORST
    gains = stack.gains[depth]
    next_gains = stack.gains[depth + 1]
    stack.totals[depth + 1] = combine(stack.totals[depth], gains[indicator], by_max)
    stack.taken[indicator] = True

    for later in range(_unsigned(terms.next_register[indicator]), _unsigned(len(stack.taken))):
        next_gains[later] = gains[later]
    has_guards = len(terms.guards) > 0
    first_term = terms.first_term[row]
    for term in range(_unsigned(first_term[indicator]), _unsigned(first_term[indicator + 1])):
        coefficient = terms.coefficients[term]
        if has_guards:
            for guard in range(terms.first_guard[term], terms.first_guard[term + _unsigned(1)]):
                # A test would be mispredicted too often.
                coefficient *= stack.taken[terms.guards[guard]]
        target = _unsigned(terms.targets[term])
        next_gains[target] = combine(next_gains[target], coefficient, by_max)


@inlined
def _read_table(
    program: WalkProgram, row: int, node: int, skip: int, total: int, gains: Ints, run: Ints
) -> None:
    """Fill ``run`` with the values of a node's paths after the first ``skip``, from its table."""
    tables = program.tables
    by_max = program.terms.roles[row] == WORST
    sums = tables.sums[row, tables.first_sum[node] + skip :]
    for path in range(len(run)):
        run[path] = combine(total, sums[path], by_max)
    listed = tables.listed[tables.first_listed[node] + skip :]
    _add_gains(gains, listed, program.nodes.paths[node], program.nodes.height[node], by_max, run)


@leaf
def _add_gains(
    gains: Ints, listed: NDArray[np.uint32], stride: int, height: int, by_max: bool, run: Ints
) -> None:
    """Add to each ``run[path]`` the gain of ``listed[depth * stride + path]``, for every depth.

    A pass spends most of its time here. Taking three depths at once saves loads and stores, and
    each line has one test of ``by_max``, which the compiler moves out of the loop.
    """
    left_over = height % 3
    for depth in range(0, height - left_over, 3):
        first = listed[depth * stride :]
        second = first[stride:]
        third = second[stride:]
        for path in range(len(run)):
            a, b, c = gains[first[path]], gains[second[path]], gains[third[path]]
            run[path] = max(run[path], a, b, c) if by_max else run[path] + a + b + c

    first = listed[(height - left_over) * stride :]
    if left_over == 2:
        second = first[stride:]
        for path in range(len(run)):
            a, b = gains[first[path]], gains[second[path]]
            run[path] = max(run[path], a, b) if by_max else run[path] + a + b
    elif left_over == 1:
        for path in range(len(run)):
            run[path] = combine(run[path], gains[first[path]], by_max)


@leaf
def list_paths(nodes: Nodes, node: int, parents: Ints, listed: NDArray[np.uint32]) -> None:
    """Write the indicators of all a node's paths in ``listed[depth, path]``.

    Places past the end of a short path are left as they are. ``parents`` is room for the stack.
    """
    depth = 0
    path = 0
    while path < listed.shape[1]:
        if node == DEAD:
            depth -= 1
            node = nodes.low[parents[depth]]
        elif node == DONE:
            for above in range(depth):
                listed[above, path] = nodes.indicator[parents[above]]
            path += 1
            node = DEAD
        else:
            parents[depth] = node
            depth += 1
            node = nodes.high[node]


@leaf
def _evaluate_costs(
    program: WalkProgram, rank: int, costs: Ints, spare: Ints, stack: Stack, cancelled: Ints
) -> None:
    """Fill ``costs`` from this rank on, with one walk for each row.

    ``spare`` is three zeroed arrays: a row's values, and the carries and residues of `apply_row`.
    """
    values = spare[0, : len(costs)]
    carries = spare[1]
    residues = spare[2]
    for row in range(len(program.terms.roles)):
        # Row 0 has no call of its own, since Numba would compile a second version for a literal 0.
        evaluate_paths(program, row, rank, costs if row == 0 else values, stack, cancelled)
        if cancelled[0]:
            return
        if row > 0:
            apply_row(program.terms.roles[row], values, carries, residues, costs)


@kernel
def scan(program: WalkProgram, stack: Stack, start: int, stop: int, into: Accumulator) -> None:
    """Record the costs of the candidates start..stop − 1."""
    buffer = np.empty(_WALK_LENGTH, np.int64)
    spare = np.zeros((3, _WALK_LENGTH), np.int64)
    for rank in range(start, stop, _WALK_LENGTH):
        costs = buffer[: min(_WALK_LENGTH, stop - rank)]
        _evaluate_costs(program, rank, costs, spare, stack, into.cancelled)
        if into.cancelled[0]:
            return
        for first in range(0, len(costs), _RUN_LENGTH):
            run = costs[first : first + _RUN_LENGTH]
            record(run, least_of(run), rank + first, into)


@kernel
def costs_at(program: WalkProgram, stack: Stack, ranks: Ints) -> Ints:
    """Return the costs of scattered candidates."""
    costs = np.empty(len(ranks), np.int64)
    spare = np.zeros((3, 1), np.int64)
    never_cancelled = np.zeros(1, np.int64)
    for j in range(len(ranks)):
        _evaluate_costs(program, ranks[j], costs[j : j + 1], spare, stack, never_cancelled)
    return costs
