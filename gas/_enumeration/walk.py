"""Enumeration of a space with blocks, along the paths of its diagram."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import accumulate

import numpy as np

from gas._enumeration import walk_kernel
from gas._enumeration.accumulator_kernel import Accumulator
from gas._enumeration.interruption import call, in_batches, new_flag
from gas._enumeration.paths import DONE, Paths
from gas._enumeration.rows import Ints, Row, over_indicators, wrapped
from gas._enumeration.walk_kernel import WalkProgram

_TABLE_LENGTHS = (2048, 512, 128, 32, 8)
_MAX_ENTRIES = 1 << 19
_USES_PER_ENTRY = 16


class WalkEnumerator:
    """Compiles rows for the walk kernel."""

    def __init__(self, rows: list[Row], paths: Paths) -> None:
        self.candidates, self.bits = paths.candidates, paths.bits
        self._shape = int(paths.depth[paths.root]) + 1, len(paths.atoms.bits) + 1
        rows, atoms = over_indicators(rows, paths.atoms), len(paths.atoms.bits)
        linear = np.zeros((len(rows), atoms + 1), np.int64)
        filed = []
        for number, row in enumerate(rows):
            for monomial, c in zip(row.terms, wrapped(row.terms.values()).tolist(), strict=True):
                if len(monomial) == 1:
                    linear[number, monomial[0]] = c
                elif monomial:
                    filed.append((number * atoms + monomial[-2], monomial[-1], c, monomial[:-2]))
        filed.sort()
        shelves = np.arange(len(rows))[:, None] * atoms + np.arange(atoms + 1)
        digits = wrapped(paths.atoms.digit)
        plain = WalkProgram(
            paths.root,
            *(paths.atom, paths.high, paths.low, paths.count, paths.depth),
            later=np.searchsorted(digits, digits, side="right").astype(np.int64),
            roles=wrapped(row.role for row in rows),
            constants=wrapped(row.terms.get((), 0) for row in rows),
            linear=linear,
            starts=np.searchsorted(wrapped(term[0] for term in filed), shelves).astype(np.int64),
            targets=wrapped(term[1] for term in filed),
            coefficients=wrapped(term[2] for term in filed),
            guard_starts=wrapped(accumulate((len(term[3]) for term in filed), initial=0)),
            guards=wrapped(guard for term in filed for guard in term[3]),
            entries=np.full(len(paths.atom), -1),
            inner=np.zeros((len(rows), 0), np.int64),
            columns=np.zeros_like(paths.atom),
            listed=np.zeros(0, np.uint32),
        )
        # Each row copies its gains at every level, and each term is read with its guards.
        levels, width = self._shape
        self.steps_each = len(rows) * levels * width + len(plain.targets) + len(plain.guards)
        """About the most steps that one candidate takes."""
        self._program = self._with_tables(plain)

    def _with_tables(self, plain: WalkProgram) -> WalkProgram:
        nodes = _worth_tabling(plain, self.candidates)
        lengths, depths = plain.paths[nodes], plain.depth[nodes]
        entries, columns = plain.entries.copy(), plain.columns.copy()
        entries[nodes] = np.cumsum(lengths) - lengths
        columns[nodes] = np.cumsum(lengths * depths) - lengths * depths
        inner = np.empty((len(plain.roles), lengths.sum()), np.int64)
        listed = np.empty((lengths * depths).sum(), np.uint32)
        pairs_only = plain._replace(constants=0 * plain.constants, linear=0 * plain.linear)
        gains = np.empty(self._shape, np.int64)
        fill = partial(call, walk_kernel.fill, pairs_only)
        never_cancelled = new_flag()
        for node, length, depth in zip(nodes.tolist(), lengths, depths, strict=True):
            trail = np.empty((depth, length), np.int64)
            for row, values in enumerate(inner[:, entries[node] : entries[node] + length]):
                fill(row, node, 0, gains, values, trail, never_cancelled)
            listed[columns[node] : columns[node] + trail.size] = trail.ravel()
        return plain._replace(entries=entries, inner=inner, columns=columns, listed=listed)

    def scanner(self) -> Callable[[int, int, Accumulator], None]:
        """Return a function that tallies a range of ranks, for the use of one thread."""
        return partial(call, walk_kernel.scan, self._program, np.empty(self._shape, np.int64))

    def costs_at(self, ranks: Ints) -> Ints:
        gains = np.empty(self._shape, np.int64)
        evaluate = partial(call, walk_kernel.costs_at, self._program, gains)
        return in_batches(evaluate, ranks, self.steps_each)


def _worth_tabling(plain: WalkProgram, candidates: int) -> Ints:
    """Return the first nodes on each path that have few paths left, as many as there is room for.

    A table holds no term with atoms both above and twice below it, so a cubic gets short ones.
    """
    room = min(_MAX_ENTRIES // len(plain.roles), candidates // _USES_PER_ENTRY)
    for longest in _TABLE_LENGTHS:
        small = (plain.paths <= longest) & ((plain.depth <= 1) | (len(plain.guards) == 0))
        walked, reached = ~small, np.flatnonzero(~small)
        while len(reached):  # A walk tries every alternative to a node that it enters.
            reached = np.unique(plain.low[reached])
            reached = reached[~walked[reached]]
            walked[reached] = True
        nodes = np.unique(plain.high[walked])
        nodes = nodes[small[nodes] & (nodes > DONE)]
        if plain.paths[nodes].sum() <= room:
            return nodes
    return np.zeros(0, np.int64)
