"""A square QUBO matrix Q, meaning: minimise bᵀQb."""

from __future__ import annotations

from typing import Any

import numpy as np

from _gas_base.errors import InputError
from gas._model.polynomials.algebra import check_term_count
from gas._model.polynomials.objectives import Polynomial


def from_matrix(source: Any) -> Polynomial:
    try:
        matrix = np.asarray(source)
    except ValueError:
        raise InputError("a QUBO matrix must be square, but its rows differ in length") from None
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind not in "biuf":
        raise InputError(
            f"a QUBO matrix must be square and real, got shape {matrix.shape} of {matrix.dtype}"
        )
    check_term_count(int(np.count_nonzero(matrix)))
    rows, columns = np.nonzero(matrix)
    keys = zip(rows.tolist(), columns.tolist(), strict=True)
    terms = dict(zip(keys, matrix[rows, columns].tolist(), strict=True))
    return Polynomial(terms, size=len(matrix))
