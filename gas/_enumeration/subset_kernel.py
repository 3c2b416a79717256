"""Costs over subsets, in lexicographic order.

A candidate is a rising sequence of positions, one for each level. Each level holds, for every
later position, what picking it would add, so the last level costs one operation a candidate.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from gas._compile import kernel, leaf
from gas._enumeration.tally_kernel import WORST, Ints, Tally, enforce, least_of, tally

RUN = 1024


class SubsetProgram(NamedTuple):
    """Levels, and rows of terms filed under their last position but one."""

    first: Ints
    last: Ints
    completions: Ints
    """[level, position − first[level]]: how many candidates follow from that pick."""
    roles: Ints
    constants: Ints
    linear: Ints
    """[row, position]."""
    starts: Ints
    """[row, position]: where the terms filed there start; they end at the next position's."""
    sources: Ints
    targets: Ints
    """Each term's last two positions."""
    paired: Ints
    """Whether a row has a term for every pair of last picks, so that one loop serves both."""
    coefficients: Ints
    guard_starts: Ints
    guards: Ints
    """The earlier positions of terms of degree three and more."""


@leaf
def unrank(program: SubsetProgram, rank: int, picks: Ints) -> None:
    position = -1
    for level in range(len(picks)):
        position = max(position + 1, program.first[level])
        while rank >= program.completions[level, position - program.first[level]]:
            rank -= program.completions[level, position - program.first[level]]
            position += 1
        picks[level] = position


@kernel
def _fill(
    program: SubsetProgram, row: int, rank: int, picks: Ints, gains: Ints, values: Ints
) -> None:
    """Write one row's values for the candidates from ``rank`` on."""
    first, last, starts = program.first, program.last, program.starts[row]
    sources, targets, coefficients = program.sources, program.targets, program.coefficients
    guard_starts, guards = program.guard_starts, program.guards
    worst, guarded = program.roles[row] == WORST, len(guards) > 0
    paired = program.paired[row]
    deepest, positions = len(picks) - 1 - paired, np.uint64(gains.shape[1])
    totals = np.empty(len(picks), np.int64)
    level_of = np.zeros(gains.shape[1] * guarded, np.int64)
    unrank(program, rank, picks)
    totals[0] = program.constants[row]
    gains[0] = program.linear[row]
    level = filled = 0
    while True:
        while level < deepest:
            pick = picks[level]
            gain = gains[level, pick]
            totals[level + 1] = max(totals[level], gain) if worst else totals[level] + gain
            for j in range(np.uint64(pick + 1), positions):
                gains[level + 1, j] = gains[level, j]
            if guarded:
                level_of[pick] = level
            for term in range(np.uint64(starts[pick]), np.uint64(starts[pick + 1])):
                c = coefficients[term]
                for g in range(guard_starts[term], guard_starts[term + np.uint64(1)]):
                    if level_of[guards[g]] >= level or picks[level_of[guards[g]]] != guards[g]:
                        c = 0
                target = np.uint64(targets[term])
                gain = gains[level + 1, target]
                gains[level + 1, target] = max(gain, c) if worst else gain + c
            level += 1
        total, pick = totals[deepest], picks[deepest]
        at = np.uint64(filled)
        if paired:
            term = starts[pick] + picks[-1] - pick - 1
            count = min(starts[-1] - term, len(values) - filled)
            for j in range(np.uint64(count)):
                pair = np.uint64(term) + j
                a, b = (
                    gains[deepest, np.uint64(sources[pair])],
                    gains[deepest, np.uint64(targets[pair])],
                )
                c = coefficients[pair]
                values[at + j] = max(total, a, b, c) if worst else total + a + b + c
        else:
            count = min(last[deepest] + 1 - pick, len(values) - filled)
            for j in range(np.uint64(count)):
                gain = gains[deepest, np.uint64(pick) + j]
                values[at + j] = max(total, gain) if worst else total + gain
        filled += count
        if filled == len(values):
            return
        level -= 1
        while picks[level] == last[level]:
            level -= 1
        picks[level] += 1
        for deeper in range(level + 1, len(picks)):
            picks[deeper] = max(picks[deeper - 1] + 1, first[deeper])


@kernel
def _costs(program: SubsetProgram, rank: int, gains: Ints, costs: Ints) -> None:
    picks = np.empty(len(gains), np.int64)
    _fill(program, 0, rank, picks, gains, costs)
    if len(program.roles) > 1:
        values, carries, residues = np.empty_like(costs), np.zeros_like(costs), np.zeros_like(costs)
        for row in range(1, len(program.roles)):
            _fill(program, row, rank, picks, gains, values)
            enforce(program.roles[row], values, carries, residues, costs)


@kernel
def scan(program: SubsetProgram, start: int, stop: int, into: Tally) -> None:
    """Tally the candidates start..stop − 1."""
    gains = np.empty((len(program.first), program.linear.shape[1]), np.int64)
    run = max(RUN, 4 * gains.shape[1])
    buffer = np.empty(run, np.int64)
    for rank in range(start, stop, run):
        costs = buffer[: min(run, stop - rank)]
        _costs(program, rank, gains, costs)
        tally(costs, least_of(costs), rank, into)


@kernel
def costs_at(program: SubsetProgram, ranks: Ints) -> Ints:
    """Return the costs of scattered candidates."""
    gains = np.empty((len(program.first), program.linear.shape[1]), np.int64)
    costs = np.empty(len(ranks), np.int64)
    for j in range(len(ranks)):
        _costs(program, ranks[j], gains, costs[j : j + 1])
    return costs
