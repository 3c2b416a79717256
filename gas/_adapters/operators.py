"""A diagonal SparsePauliOp, meaning: find its least eigenvalue. Bit i is qubit i."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np

from _gas_base.errors import InputError
from gas._model.polynomials.algebra import Monomial, check_term_count
from gas._model.polynomials.objectives import Polynomial

# Where terms cancel, products of operators leave rounding errors. Up to this share of the largest
# coefficient is taken for one. Arbitrary: some thousands of times a float's precision.
_ROUNDING_ERROR = 1e-12
# Derived: from here up every float is an integer, whether or not one was meant.
_EXACT_INTEGERS = 2**53


def from_operator(operator: Any) -> Polynomial:
    check_term_count(len(operator))
    negligible = _ROUNDING_ERROR * _largest_coefficient(operator)
    summed: dict[tuple[str, Monomial], complex] = defaultdict(complex)
    for letters, qubits, coefficient in operator.to_sparse_list():
        summed[letters, tuple(qubits)] += complex(coefficient)

    terms = {}
    for (letters, qubits), coefficient in summed.items():
        is_diagonal = set(letters) <= {"Z"}
        if not is_diagonal:
            if abs(coefficient) <= negligible:
                continue
            term = _describe(letters, qubits)
            raise InputError(f"the operator must be diagonal, of I and Z only, but has {term}")
        if abs(coefficient.imag) > negligible:
            term = _describe(letters, qubits)
            raise InputError(f"the coefficient of {term} must be real, got {coefficient}")
        real = float(coefficient.real)
        is_integer = real.is_integer() and abs(real) < _EXACT_INTEGERS
        terms[qubits] = int(real) if is_integer else real
    return Polynomial(terms, size=operator.num_qubits, spin=True)


def _largest_coefficient(operator: Any) -> float:
    """Return the largest magnitude, after checking that each coefficient is a finite number."""
    try:
        coefficients = np.asarray(operator.coeffs, complex)
    except (TypeError, RuntimeError):
        raise InputError(
            "the operator has unbound parameters", advice="assign them first"
        ) from None
    if not np.isfinite(coefficients).all():
        raise InputError("the operator's coefficients must be finite")
    return np.abs(coefficients).max(initial=0)


def _describe(letters: str, qubits: Monomial) -> str:
    """Write a Pauli term as in "Z0 X1"."""
    if not letters:
        return "I"
    return " ".join(f"{letter}{qubit}" for letter, qubit in zip(letters, qubits, strict=True))
