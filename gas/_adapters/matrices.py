"""A square QUBO matrix Q, meaning: minimise bᵀQb."""

from __future__ import annotations

from typing import Any

import numpy as np

from _gas_base.errors import InputError
from gas._model.polynomials.algebra import check_term_count
from gas._model.polynomials.objectives import Polynomial

# NumPy's codes for booleans, signed and unsigned integers, and floats.
_REAL_KINDS = "biuf"


def from_matrix(source: Any) -> Polynomial:
    try:
        matrix = np.asarray(source)
    except ValueError:
        raise InputError("a QUBO matrix must be square, but its rows differ in length") from None
    is_square = matrix.ndim == 2 and matrix.shape[0] == matrix.shape[1]
    if not is_square or matrix.dtype.kind not in _REAL_KINDS:
        raise InputError(
            f"a QUBO matrix must be square and real, got shape {matrix.shape} of {matrix.dtype}"
        )
    check_term_count(int(np.count_nonzero(matrix)))
    rows, columns = np.nonzero(matrix)
    pairs = zip(rows.tolist(), columns.tolist(), strict=True)
    coefficients = matrix[rows, columns].tolist()
    return Polynomial(dict(zip(pairs, coefficients, strict=True)), size=len(matrix))
