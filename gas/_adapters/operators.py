"""A diagonal SparsePauliOp, meaning: find its least eigenvalue. Bit i is qubit i."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np

from _gas_base.errors import InputError
from gas._model.polynomials.algebra import Monomial, check_term_count
from gas._model.polynomials.objectives import Polynomial

# Products of operators leave this much of the largest coefficient behind, where terms cancel.
_RESIDUE = 1e-12


def from_operator(operator: Any) -> Polynomial:
    check_term_count(len(operator))
    try:
        coefficients = np.asarray(operator.coeffs, complex)
    except (TypeError, RuntimeError):
        raise InputError("the operator has unbound parameters; assign them first") from None
    if not np.isfinite(coefficients).all():
        raise InputError("the operator's coefficients must be finite")
    summed: dict[tuple[str, Monomial], complex] = defaultdict(complex)
    for letters, qubits, coefficient in operator.to_sparse_list():
        summed[letters, tuple(qubits)] += complex(coefficient)
    residue = _RESIDUE * np.abs(coefficients).max(initial=0)
    terms = {}
    for (letters, qubits), coefficient in summed.items():
        term = " ".join(f"{p}{qubit}" for p, qubit in zip(letters, qubits, strict=True)) or "I"
        if letters.strip("Z"):
            if abs(coefficient) > residue:
                raise InputError(f"the operator must be diagonal, of I and Z only, but has {term}")
        elif abs(coefficient.imag) > residue:
            raise InputError(f"the coefficient of {term} must be real, got {coefficient}")
        else:
            real = float(coefficient.real)
            terms[qubits] = int(real) if real.is_integer() and abs(real) < 2**53 else real
    return Polynomial(terms, size=operator.num_qubits, spin=True)
