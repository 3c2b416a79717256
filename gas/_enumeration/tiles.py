"""Enumeration of all bit strings. This lays out the arrays that `tile_kernel` explains."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gas._enumeration import tile_kernel
from gas._enumeration.accumulator_kernel import Accumulator
from gas._enumeration.interruption import call, in_batches
from gas._enumeration.ranking import Strings
from gas._enumeration.rows import WORST, Ints, Row, masks_of, wrapped
from gas._enumeration.tile_kernel import TileProgram


class _Split(NamedTuple):
    """How many of a tile's bits are inner ones, and how many outer."""

    inner: int
    outer: int

    @property
    def bits(self) -> int:
        return self.inner + self.outer

    def straddling(self, masks: Ints) -> NDArray[np.bool_]:
        """Return which terms have both inner and outer bits."""
        has_inner = (masks & ((1 << self.inner) - 1)) != 0
        has_outer = ((masks >> self.inner) & ((1 << self.outer) - 1)) != 0
        return has_inner & has_outer

    def table_varies(self, masks: Ints) -> bool:
        """Return whether some straddling term has high bits too."""
        return bool((masks[self.straddling(masks)] >> self.bits).any())


# The splits to try, best first. Derived: a table stays fixed in detection if no symbol lies across
# a boundary. Eight suits symbols of 1, 2, 4 or 8 bits, six suits 3 and 6, and seven suits 7.
_SPLITS = (_Split(8, 8), _Split(6, 6), _Split(7, 7))
# From this many rows on, only the smallest split is used. Arbitrary: the largest one's tables
# would take 16 MiB.
_MANY_ROWS = 32


class TileEnumerator:
    """Evaluates rows on all bit strings."""

    def __init__(self, rows: list[Row], strings: Strings) -> None:
        self.candidates = strings.candidates
        self.bits = strings.bits
        masks = [masks_of(row) for row in rows]
        split = _choose_split(masks, strings.size)
        self._program = _program_of(rows, masks, split)
        self._terms = sum(len(row.terms) + 1 for row in rows)
        # A tile reads each term once, and sweeps each row's table once for each of its bits.
        self.steps_each = len(rows) * split.bits + (self._terms >> split.bits)
        """About the most steps that one candidate takes in a pass."""

    def scanner(self) -> Callable[[int, int, Accumulator], None]:
        """Return a function that records a range of ranks, for the use of one thread."""
        tables = self._program.tables
        if self._program.table_varies.any():
            tables = tables.copy()
        return partial(call, tile_kernel.scan, self._program, tables)

    def costs_at(self, ranks: Ints) -> Ints:
        """Return the costs of scattered candidates."""
        evaluate = partial(call, tile_kernel.costs_at, self._program)
        return in_batches(evaluate, ranks, self._terms)


def _choose_split(masks: list[Ints], size: int) -> _Split:
    """Prefer a split under which no table varies, and cut it down to strings of ``size`` bits."""
    splits = _SPLITS if len(masks) < _MANY_ROWS else (min(_SPLITS),)
    chosen = splits[0]
    for split in splits:
        if not any(split.table_varies(row_masks) for row_masks in masks):
            chosen = split
            break
    inner = min(chosen.inner, size)
    return _Split(inner, min(chosen.outer, size - inner))


def _program_of(rows: list[Row], masks: list[Ints], split: _Split) -> TileProgram:
    """Work out the tables that never vary, and put each row's terms from those first."""
    tables = [np.zeros(1 << split.bits, np.int64)]
    table_of = []
    table_varies = []
    first_term = [0]
    first_varying = []
    sorted_masks = []
    sorted_coefficients = []
    for row, row_masks in zip(rows, masks, strict=True):
        coefficients = wrapped(row.terms.values())
        straddles = split.straddling(row_masks)
        varies = split.table_varies(row_masks)
        is_fixed = np.zeros_like(straddles) if varies else straddles
        table_varies.append(varies)
        if straddles.any():
            table = np.zeros_like(tables[0])
            table[row_masks[is_fixed]] = coefficients[is_fixed]
            call(tile_kernel.sum_over_subsets, table, 1, row.role == WORST)
            table_of.append(len(tables))
            tables.append(table)
        else:
            table_of.append(0)
        sorted_masks += [row_masks[is_fixed], row_masks[~is_fixed]]
        sorted_coefficients += [coefficients[is_fixed], coefficients[~is_fixed]]
        first_varying.append(first_term[-1] + int(is_fixed.sum()))
        first_term.append(first_term[-1] + len(row_masks))
    return TileProgram(
        inner_bits=split.inner,
        outer_bits=split.outer,
        roles=wrapped(row.role for row in rows),
        first_term=wrapped(first_term),
        first_varying=wrapped(first_varying),
        masks=np.concatenate(sorted_masks),
        coefficients=np.concatenate(sorted_coefficients),
        table_of=wrapped(table_of),
        table_varies=wrapped(table_varies),
        tables=np.array(tables),
    )
