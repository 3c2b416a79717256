"""A quick product of a vector with a matrix whose rows are flat outside a band."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from gas._search.count_grid import Floats

# Tuned: on 2^1000 candidates. Narrower strips cost more calls, and wider ones hold more flat rows.
_STRIP_WIDTH = 256
# Derived: entries up to 1 that differ by no more than this differ by rounding alone.
_FLAT = 5e-16
# Derived: weights with a smaller sum than this are lost in the rounding of a sum near 1.
_WEIGHTLESS = 1e-18


class _Band(NamedTuple):
    """The rows that vary across one strip of columns."""

    rows: slice
    columns: slice
    entries: Floats


class BandedMatrix:
    """A matrix of probabilities, kept as strips of columns.

    In a large space, most rotation counts are far too small or far too large for a given number
    of better candidates. Such a row is flat across a strip, and needs only the strip's weight.
    """

    def __init__(self, matrix: Floats) -> None:
        self._starts = np.arange(0, matrix.shape[1], _STRIP_WIDTH)
        self._flat_values = matrix[:, self._starts].copy()
        """Each row's value in each strip, or 0 where the row is in the strip's band."""
        self._bands: list[_Band] = []
        for strip, start in enumerate(self._starts):
            columns = slice(start, start + _STRIP_WIDTH)
            varying = np.flatnonzero(np.ptp(matrix[:, columns], axis=1) > _FLAT)
            rows = slice(0, 0)
            if len(varying):
                rows = slice(varying[0], varying[-1] + 1)
            self._flat_values[rows, strip] = 0
            self._bands.append(_Band(rows, columns, matrix[rows, columns].copy()))

    def times(self, weights: Floats) -> Floats:
        """Return the product, up to rounding, with weights that are not negative and sum to 1."""
        strip_weights = np.add.reduceat(weights, self._starts)
        product = self._flat_values @ strip_weights
        for strip in np.flatnonzero(strip_weights > _WEIGHTLESS):
            band = self._bands[strip]
            product[band.rows] += band.entries @ weights[band.columns]
        return product
