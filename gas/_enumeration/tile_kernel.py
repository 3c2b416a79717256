"""Evaluates polynomials on all bit strings, tile by tile.

A string's bits are, from the lowest up, ``inner``, ``outer`` and ``high`` ones. A tile is the
strings with the same high bits, and a run is those with the same outer bits too. Within a tile, a
row's value is

    by_inner[inner] + by_outer[outer] + table[outer, inner],

where the table holds the terms that straddle the two, by having both inner and outer bits. Unless
such a term has high bits as well, the table is the same in every tile, and a candidate costs two
vector additions. Sums wrap modulo 2^64 on the way, which is harmless because every final value
fits. For a bottleneck, read "the largest of" for every sum.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from _gas_base.compiling import inlined, kernel, leaf
from gas._enumeration.accumulator_kernel import Accumulator, apply_row, combine, least_of, record
from gas._enumeration.rows import INFEASIBLE, WORST, Ints

# A shorter stretch is not worth a loop of its own. Arbitrary: it fills one 512-bit vector.
_SHORTEST_STRETCH = 8
# The scattered candidates that share one reading of the terms. Arbitrary: they stay in the cache.
_BATCH = 1024


class TileProgram(NamedTuple):
    """Rows of terms, each term a mask of bits and a coefficient."""

    inner_bits: int
    outer_bits: int
    roles: Ints
    first_term: Ints
    """[row]: where its terms begin. They end at the next row's first."""
    first_varying: Ints
    """[row]: its terms from here on are read for each tile. Those before are in its fixed table."""
    masks: Ints
    coefficients: Ints
    table_of: Ints
    """[row]: its place in ``tables``. Place 0 is all zeros."""
    table_varies: Ints
    """[row]: whether its table changes from tile to tile."""
    tables: Ints


@leaf
def sum_over_subsets(values: Ints, first_stride: int, by_max: bool) -> None:
    """Turn coefficients by mask into values by string, in place: the zeta transform.

    Bit by bit, each mask that has the bit takes in the same mask without it. The bits worth less
    than ``first_stride`` are left out.
    """
    stride = first_stride
    while stride < len(values):
        if stride < _SHORTEST_STRETCH:
            for pair in range(len(values) // 2):
                low = np.uint64(pair + (pair & -stride))  # A 0 is inserted at the stride's bit.
                high = low + np.uint64(stride)
                values[high] = combine(values[high], values[low], by_max)
        else:
            for start in range(0, len(values), 2 * stride):
                without_bit = values[start : start + stride]
                with_bit = values[start + stride : start + 2 * stride]
                for j in range(stride):
                    with_bit[j] = combine(with_bit[j], without_bit[j], by_max)
        stride *= 2


@kernel
def _prepare_tile(
    program: TileProgram, row: int, high: int, by_inner: Ints, by_outer: Ints, table: Ints
) -> None:
    """Work out the three parts of a row's values, for the tile whose first string is ``high``."""
    run_length = len(by_inner)
    tile_length = run_length * len(by_outer)
    by_max = program.roles[row] == WORST
    by_inner[:] = 0
    by_outer[:] = 0
    run_has_terms = np.zeros(len(by_outer), np.bool_)
    if program.table_varies[row]:
        table[:] = 0

    masks = program.masks
    coefficients = program.coefficients
    for term in range(program.first_varying[row], program.first_term[row + 1]):
        low = masks[term] & (tile_length - 1)
        high_bits_are_set = (masks[term] - low) & ~high == 0
        coefficient = coefficients[term] * high_bits_are_set  # A test would be mispredicted.
        outer = low >> program.inner_bits
        inner = low & (run_length - 1)
        if outer == 0:
            by_inner[inner] = combine(by_inner[inner], coefficient, by_max)
        elif inner == 0:
            by_outer[outer] = combine(by_outer[outer], coefficient, by_max)
        else:
            table[low] = combine(table[low], coefficient, by_max)
            run_has_terms[outer] = True

    sum_over_subsets(by_inner, 1, by_max)
    sum_over_subsets(by_outer, 1, by_max)
    if program.table_varies[row]:
        # Over the inner bits only where there is something to sum, and then over the outer ones.
        for outer in range(len(by_outer)):
            if run_has_terms[outer]:
                sum_over_subsets(table[outer * run_length : (outer + 1) * run_length], 1, by_max)
        sum_over_subsets(table, run_length, by_max)


@inlined
def _objective_of_run(
    table: Ints, outer: int, by_inner: Ints, by_outer: Ints, by_max: bool, costs: Ints
) -> int:
    """Fill ``costs`` with the first row's values on one run, and return the least."""
    first = np.uint64(outer * len(costs))  # Numba tests a signed index for being negative.
    shared = by_outer[outer]
    if by_max:
        for j in range(len(costs)):
            costs[j] = max(table[first + np.uint64(j)], by_inner[j], shared)
        return least_of(costs)
    least = INFEASIBLE
    for j in range(len(costs)):
        cost = table[first + np.uint64(j)] + by_inner[j] + shared
        costs[j] = cost
        least = min(least, cost)
    return least


@kernel
def scan(program: TileProgram, tables: Ints, start: int, stop: int, into: Accumulator) -> None:
    """Record the candidates start..stop − 1, which fill their tiles.

    ``tables`` stands for the program's, and is this thread's own copy if any of them varies.
    """
    roles = program.roles
    table_of = program.table_of
    run_length = 1 << program.inner_bits
    runs = 1 << program.outer_bits
    by_inner = np.empty((len(roles), run_length), np.int64)
    by_outer = np.empty((len(roles), runs), np.int64)
    costs = np.empty(run_length, np.int64)
    values = np.empty(run_length, np.int64)
    carries = np.zeros(run_length, np.int64)
    residues = np.zeros(run_length, np.int64)
    # Each view of an array counts a reference, so the objective's are made once.
    first_table = tables[table_of[0]]
    first_by_inner = by_inner[0]
    first_by_outer = by_outer[0]
    by_max = roles[0] == WORST

    for high in range(start, stop, run_length * runs):
        if into.cancelled[0]:
            return
        for row in range(len(roles)):
            _prepare_tile(program, row, high, by_inner[row], by_outer[row], tables[table_of[row]])
        for outer in range(runs):
            least = _objective_of_run(
                first_table, outer, first_by_inner, first_by_outer, by_max, costs
            )
            first = np.uint64(outer * run_length)
            for row in range(1, len(roles)):
                place = table_of[row]
                shared = by_outer[row, outer]
                for j in range(run_length):
                    values[j] = tables[place, first + np.uint64(j)] + by_inner[row, j] + shared
                apply_row(roles[row], values, carries, residues, costs)
                least = least_of(costs)
                if least == INFEASIBLE:
                    break
            if least < INFEASIBLE:
                record(costs, least, high + outer * run_length, into)


@kernel
def costs_at(program: TileProgram, ranks: Ints) -> Ints:
    """Return the costs of scattered candidates, term by term."""
    all_costs = np.empty(len(ranks), np.int64)
    for first in range(0, len(ranks), _BATCH):
        strings = ranks[first : first + _BATCH]
        costs = all_costs[first : first + _BATCH]
        carries = np.zeros(len(strings), np.int64)
        residues = np.zeros(len(strings), np.int64)
        for row in range(len(program.roles)):
            values = np.zeros(len(strings), np.int64)
            by_max = program.roles[row] == WORST
            for term in range(program.first_term[row], program.first_term[row + 1]):
                mask = program.masks[term]
                coefficient = program.coefficients[term]
                for j in range(len(strings)):
                    added = coefficient if strings[j] & mask == mask else 0
                    values[j] = combine(values[j], added, by_max)
            if row == 0:
                costs[:] = values
            else:
                apply_row(program.roles[row], values, carries, residues, costs)
    return all_costs
