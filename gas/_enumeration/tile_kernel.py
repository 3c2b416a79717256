"""Costs over all bit strings, block by block.

A block fixes the high bits. Its low bits are split into ``outer`` and ``inner`` ones, and a run
fixes the outer ones too. A row's value is then

    by_inner[inner] + by_outer[outer] + table[outer, inner],

where the table holds the terms that straddle the two. Unless such a term has high bits as well,
the table is the same in every block, and a candidate costs two vector additions. Sums wrap
modulo 2^64 on the way, which is harmless because every final value fits.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from _gas_base.compiling import kernel, leaf
from gas._enumeration.accumulator_kernel import Accumulator, enforce, least_of, record
from gas._enumeration.rows import INFEASIBLE, WORST, Ints


class TileProgram(NamedTuple):
    """Rows of terms, each term a mask of bits and a coefficient."""

    inner_bits: int
    outer_bits: int
    roles: Ints
    starts: Ints
    """Row r is terms starts[r]:starts[r + 1]; those from moving[r] on are in no fixed table."""
    moving: Ints
    masks: Ints
    coefficients: Ints
    table_of: Ints
    """Each row's place in ``tables``. Place 0 is all zeros."""
    rebuilt: Ints
    """Whether each row's table changes from block to block."""
    tables: Ints


@leaf
def accumulate(values: Ints, first_stride: int, worst: bool) -> None:
    """Give each mask the sum, or the worst, over its submasks, for the bits from a stride up."""
    stride = first_stride
    while stride < len(values):
        if stride < 8:
            for half in range(len(values) // 2):
                low = np.uint64(half + (half & -stride))
                high = low + np.uint64(stride)
                values[high] = (
                    max(values[high], values[low]) if worst else values[high] + values[low]
                )
        else:
            for start in range(0, len(values), 2 * stride):
                without = values[start : start + stride]
                within = values[start + stride : start + 2 * stride]
                for j in range(stride):
                    within[j] = max(within[j], without[j]) if worst else within[j] + without[j]
        stride *= 2


@kernel
def _prepare(
    program: TileProgram, row: int, high: int, by_inner: Ints, by_outer: Ints, table: Ints
) -> None:
    run = len(by_inner)
    block = run * len(by_outer)
    worst = program.roles[row] == WORST
    by_inner[:] = 0
    by_outer[:] = 0
    touched = np.zeros(len(by_outer), np.bool_)
    if program.rebuilt[row]:
        table[:] = 0
    masks, coefficients = program.masks, program.coefficients
    for term in range(program.moving[row], program.starts[row + 1]):
        low = masks[term] & (block - 1)
        c = coefficients[term] * ((masks[term] - low) & ~high == 0)
        outer = low >> program.inner_bits
        if outer == 0:
            by_inner[low] = max(by_inner[low], c) if worst else by_inner[low] + c
        elif low & (run - 1) == 0:
            by_outer[outer] = max(by_outer[outer], c) if worst else by_outer[outer] + c
        else:
            table[low] = max(table[low], c) if worst else table[low] + c
            touched[outer] = True
    accumulate(by_inner, 1, worst)
    accumulate(by_outer, 1, worst)
    if program.rebuilt[row]:
        for outer in range(len(by_outer)):
            if touched[outer]:
                accumulate(table[outer * run : (outer + 1) * run], 1, worst)
        accumulate(table, run, worst)


@kernel
def scan(program: TileProgram, tables: Ints, start: int, stop: int, into: Accumulator) -> None:
    """Tally the candidates start..stop − 1, whole blocks. ``tables`` is this thread's own copy."""
    rows, roles, table_of = len(program.roles), program.roles, program.table_of
    run, runs = 1 << program.inner_bits, 1 << program.outer_bits
    by_inner, by_outer = np.empty((rows, run), np.int64), np.empty((rows, runs), np.int64)
    costs, values = np.empty(run, np.int64), np.empty(run, np.int64)
    carries, residues = np.zeros(run, np.int64), np.zeros(run, np.int64)
    inner, objective = by_inner[0], tables[table_of[0]]
    for high in range(start, stop, run * runs):
        if into.cancelled[0]:
            return
        for row in range(rows):
            _prepare(program, row, high, by_inner[row], by_outer[row], tables[table_of[row]])
        for outer in range(runs):
            offset, base, least = np.uint64(outer * run), by_outer[0, outer], INFEASIBLE
            if roles[0] == WORST:
                for j in range(run):
                    costs[j] = max(objective[offset + np.uint64(j)], inner[j], base)
                least = least_of(costs)
            else:
                for j in range(run):
                    cost = objective[offset + np.uint64(j)] + inner[j] + base
                    costs[j] = cost
                    least = min(least, cost)
            for row in range(1, rows):
                place, base = table_of[row], by_outer[row, outer]
                for j in range(run):
                    values[j] = tables[place, offset + np.uint64(j)] + by_inner[row, j] + base
                enforce(roles[row], values, carries, residues, costs)
                least = least_of(costs)
                if least == INFEASIBLE:
                    break
            if least < INFEASIBLE:
                record(costs, least, high + outer * run, into)


@kernel
def costs_at(program: TileProgram, ranks: Ints) -> Ints:
    """Return the costs of scattered candidates, term by term."""
    result = np.empty(len(ranks), np.int64)
    for first in range(0, len(ranks), 1024):
        batch, costs = ranks[first : first + 1024], result[first : first + 1024]
        carries, residues = np.zeros(len(batch), np.int64), np.zeros(len(batch), np.int64)
        for row in range(len(program.roles)):
            values = np.zeros(len(batch), np.int64)
            worst = program.roles[row] == WORST
            for term in range(program.starts[row], program.starts[row + 1]):
                mask, coefficient = program.masks[term], program.coefficients[term]
                for j in range(len(batch)):
                    c = coefficient if batch[j] & mask == mask else 0
                    values[j] = max(values[j], c) if worst else values[j] + c
            if row == 0:
                costs[:] = values
            else:
                enforce(program.roles[row], values, carries, residues, costs)
    return result
