"""Enumeration of all bit strings. A candidate's rank is its bits read as a number."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from gas._enumeration import tile_kernel
from gas._enumeration.accumulator_kernel import Accumulator
from gas._enumeration.interruption import call, in_batches
from gas._enumeration.paths import Strings
from gas._enumeration.rows import WORST, Ints, Row, wrapped

# (inner, outer) bits, best first. Eight suits symbols of 1, 2, 4 or 8 bits; six suits 3 and 6.
_SPLITS = ((8, 8), (6, 6), (7, 7))
_MANY_ROWS = 32


class TileEnumerator:
    """Compiles rows for the cube kernel."""

    def __init__(self, rows: list[Row], strings: Strings) -> None:
        self.candidates, self.bits = strings.candidates, strings.bits
        size = strings.candidates.bit_length() - 1
        masks = [np.array([sum(1 << i for i in key) for key in r.terms], np.int64) for r in rows]
        splits = _SPLITS if len(rows) < _MANY_ROWS else _SPLITS[1:2]
        inner, outer = next(
            (split for split in splits if not any(_straddling(m, *split)[1] for m in masks)),
            splits[0],
        )
        inner = min(inner, size)
        outer = min(outer, size - inner)
        self._terms = sum(len(row.terms) + 1 for row in rows)
        # A block reads each term once, and sweeps each row's table once for each of its bits.
        self.steps_each = len(rows) * (inner + outer) + (self._terms >> inner + outer)
        """About the most steps that one candidate takes in a pass."""

        tables = [np.zeros(1 << inner + outer, np.int64)]
        starts, moving, table_of, rebuilt = [0], [], [], []
        sorted_masks, sorted_coefficients = [], []
        for row, row_masks in zip(rows, masks, strict=True):
            coefficients = wrapped(row.terms.values())
            straddles, changes = _straddling(row_masks, inner, outer)
            fixed = straddles & (not changes)
            table_of.append(len(tables) if straddles.any() else 0)
            if straddles.any():
                tables.append(np.zeros_like(tables[0]))
                tables[-1][row_masks[fixed]] = coefficients[fixed]
                call(tile_kernel.accumulate, tables[-1], 1, row.role == WORST)
            sorted_masks += [row_masks[fixed], row_masks[~fixed]]
            sorted_coefficients += [coefficients[fixed], coefficients[~fixed]]
            rebuilt.append(changes)
            moving.append(starts[-1] + int(fixed.sum()))
            starts.append(starts[-1] + len(row_masks))
        self._program = tile_kernel.TileProgram(
            inner_bits=inner,
            outer_bits=outer,
            roles=wrapped(row.role for row in rows),
            starts=wrapped(starts),
            moving=wrapped(moving),
            masks=np.concatenate(sorted_masks),
            coefficients=np.concatenate(sorted_coefficients),
            table_of=wrapped(table_of),
            rebuilt=wrapped(rebuilt),
            tables=np.array(tables),
        )

    def scanner(self) -> Callable[[int, int, Accumulator], None]:
        """Return a function that tallies a range of ranks, for the use of one thread."""
        tables = self._program.tables
        return partial(
            call,
            tile_kernel.scan,
            self._program,
            tables.copy() if self._program.rebuilt.any() else tables,
        )

    def costs_at(self, ranks: Ints) -> Ints:
        evaluate = partial(call, tile_kernel.costs_at, self._program)
        return in_batches(evaluate, ranks, self._terms)


def _straddling(masks: Ints, inner: int, outer: int) -> tuple[np.ndarray, bool]:
    """Find the terms with both inner and outer bits, and whether any of them has high bits."""
    straddles = (masks & (1 << inner) - 1 != 0) & (masks >> inner & (1 << outer) - 1 != 0)
    return straddles, bool((masks[straddles] >> inner + outer).any())
