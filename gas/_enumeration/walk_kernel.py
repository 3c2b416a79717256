"""Costs along the paths of a decision diagram, depth first.

Each level holds, for every later atom, what taking it would add. Below a tabled node the paths are
listed, with the terms among their own atoms summed, so a candidate costs one lookup for each atom.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from _gas_base.compiling import kernel, leaf
from gas._enumeration.accumulator_kernel import Accumulator, enforce, least_of, record
from gas._enumeration.paths import DEAD, DONE
from gas._enumeration.rows import WORST, Ints

RUN = 1 << 15


class WalkProgram(NamedTuple):
    """The diagram, and rows of terms filed under their last atom but one."""

    root: int
    atom: Ints
    high: Ints
    low: Ints
    paths: Ints
    depth: Ints
    later: Ints
    """[atom]: the first atom of the next digit."""
    roles: Ints
    constants: Ints
    linear: Ints
    """[row, atom], with one more atom that adds nothing."""
    starts: Ints
    """[row, atom]: where the terms filed there start; they end at the next atom's."""
    targets: Ints
    coefficients: Ints
    guard_starts: Ints
    guards: Ints
    """The earlier atoms of terms of degree three and more."""
    entries: Ints
    """[node]: where its paths start in ``inner``, or −1 if it has no table."""
    inner: Ints
    columns: Ints
    """[node]: where its paths' atoms start in ``listed``, depth by depth."""
    listed: NDArray[np.uint32]


@leaf
def _look_up(
    gains: Ints, listed: NDArray[np.uint32], stride: int, depth: int, worst: bool, run: Ints
) -> None:
    """Add the gains of each path's atoms, three depths at a time."""
    for column in range(0, depth - 2, 3):
        first = listed[column * stride :]
        second, third = first[stride:], first[2 * stride :]
        for j in range(len(run)):
            a, b, c = gains[first[j]], gains[second[j]], gains[third[j]]
            run[j] = max(run[j], a, b, c) if worst else run[j] + a + b + c
    first = listed[(depth - depth % 3) * stride :]
    if depth % 3 == 2:
        second = first[stride:]
        for j in range(len(run)):
            a, b = gains[first[j]], gains[second[j]]
            run[j] = max(run[j], a, b) if worst else run[j] + a + b
    elif depth % 3:
        for j in range(len(run)):
            run[j] = max(run[j], gains[first[j]]) if worst else run[j] + gains[first[j]]


@kernel
def fill(
    program: WalkProgram,
    row: int,
    node: int,
    skip: int,
    gains: Ints,
    values: Ints,
    trail: Ints,
    cancelled: Ints,
) -> None:
    """Write a row's values for a node's paths after the first ``skip``.

    If ``trail`` has room, each path's atoms go there too, by depth. Once ``cancelled[0]`` is set,
    it returns with the values unfinished.
    """
    atom, high, low, paths = program.atom, program.high, program.low, program.paths
    starts, targets, coefficients = program.starts[row], program.targets, program.coefficients
    guard_starts, guards = program.guard_starts, program.guards
    entries, inner, listed = program.entries, program.inner[row], program.listed
    worst, guarded, atoms = program.roles[row] == WORST, len(guards) > 0, gains.shape[1] - 1
    totals, trunk = np.empty(len(gains), np.int64), np.empty(len(gains), np.int64)
    held = np.zeros(atoms * guarded, np.bool_)
    totals[0] = program.constants[row]
    gains[:, atoms] = 0
    for j in range(atoms):
        gains[0, j] = program.linear[row, j]
    level = filled = 0
    while True:
        total, at = totals[level], np.uint64(filled)
        if node == DEAD:
            level -= 1
            if guarded:
                held[atom[trunk[level]]] = False
            node = low[trunk[level]]
            continue
        if entries[node] >= 0:
            count = min(paths[node] - skip, len(values) - filled)
            run, first = values[filled : filled + count], entries[node] + skip
            for j in range(count):
                c = inner[np.uint64(first + j)]
                run[j] = max(total, c) if worst else total + c
            first = program.columns[node] + skip
            _look_up(gains[level], listed[first:], paths[node], program.depth[node], worst, run)
            node = DEAD
        elif node != DONE and skip >= paths[high[node]]:
            skip, node = skip - paths[high[node]], low[node]
            continue
        else:
            pick = atoms if node == DONE else atom[node]
            total = max(total, gains[level, pick]) if worst else total + gains[level, pick]
            if node != DONE and high[node] != DONE:
                if cancelled[0]:  # Going down a level is the one step that can be dear.
                    return
                for j in range(np.uint64(program.later[pick]), np.uint64(atoms)):
                    gains[level + 1, j] = gains[level, j]
                for term in range(np.uint64(starts[pick]), np.uint64(starts[pick + 1])):
                    c, target = coefficients[term], np.uint64(targets[term])
                    if guarded:
                        for g in range(guard_starts[term], guard_starts[term + np.uint64(1)]):
                            c *= held[guards[g]]
                    gain = gains[level + 1, target]
                    gains[level + 1, target] = max(gain, c) if worst else gain + c
                if guarded:
                    held[pick] = True
                trunk[level], totals[level + 1] = node, total
                level, node = level + 1, high[node]
                continue
            values[at], count, node = total, 1, low[node]
            for column in range(len(trail)):
                last = pick if column == level else atoms
                trail[column, filled] = atom[trunk[column]] if column < level else last
        filled, skip = filled + count, 0
        if filled == len(values):
            return


@kernel
def _costs(
    program: WalkProgram, rank: int, gains: Ints, costs: Ints, spare: Ints, cancelled: Ints
) -> None:
    values, carries, residues = spare[0][: len(costs)], spare[1], spare[2]
    for row in range(len(program.roles)):
        fill(
            program, row, program.root, rank, gains, values if row else costs, spare[:0], cancelled
        )
        if cancelled[0]:
            return
        if row:
            enforce(program.roles[row], values, carries, residues, costs)


@kernel
def scan(program: WalkProgram, gains: Ints, start: int, stop: int, into: Accumulator) -> None:
    """Tally the candidates start..stop − 1."""
    buffer, spare = np.empty(RUN, np.int64), np.zeros((3, RUN), np.int64)
    for rank in range(start, stop, RUN):
        costs = buffer[: min(RUN, stop - rank)]
        _costs(program, rank, gains, costs, spare, into.cancelled)
        if into.cancelled[0]:
            return
        for first in range(0, len(costs), 1024):
            run = costs[first : first + 1024]
            record(run, least_of(run), rank + first, into)


@kernel
def costs_at(program: WalkProgram, gains: Ints, ranks: Ints) -> Ints:
    """Return the costs of scattered candidates."""
    costs, spare = np.empty(len(ranks), np.int64), np.zeros((3, 1), np.int64)
    never_cancelled = np.zeros(1, np.int64)
    for j in range(len(ranks)):
        _costs(program, ranks[j], gains, costs[j : j + 1], spare, never_cancelled)
    return costs
