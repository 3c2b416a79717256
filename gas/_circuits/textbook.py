"""The reference construction: a controlled phase for each term and value qubit.

This is the circuit of Gilliam, Woerner and Gonciulea (arXiv:1912.04088), in elementary gates.
"""

from __future__ import annotations

import math

from gas._circuits.gates import Gates
from gas._circuits.phases import Phases, phase
from gas._encoding.form import Form


def phases(form: Form, qubits: range, work: int) -> Phases:
    result = Phases(qubits, work)
    for monomial, coefficient in form.products().items():
        if len(monomial) > 2:
            result.add_product(monomial, coefficient)
            continue
        for place, qubit in enumerate(qubits):
            if angle := phase(coefficient, place):
                _controlled_phase(result.gates, angle, (*monomial, qubit))
    return result


def least_price(form: Form, width: int) -> int:
    """Count the CX gates of `phases` without building it, but for the Toffolis of its products."""
    price = 0
    for monomial, coefficient in form.products().items():
        turned = sum(phase(coefficient, place) != 0 for place in range(width))
        price += turned * (6 if len(monomial) == 2 else 2)
    return price


def inverse_fourier(qubits: range) -> Gates:
    gates = Gates()
    for place, qubit in enumerate(qubits):
        for lower in range(place):
            _controlled_phase(gates, -math.pi / 2 ** (place - lower), (qubits[lower], qubit))
        gates.h([qubit])
    return gates


def _controlled_phase(gates: Gates, angle: float, qubits: tuple[int, ...]) -> None:
    """Give the all-ones state a phase, by rotating each parity in Gray-code order."""
    share = angle / 2 ** (len(qubits) - 1)
    for count, target in enumerate(qubits):
        for step in range(1, 2**count + 1):
            gates.rz(share if step % 2 else -share, target)
            if count:
                gates.cx(qubits[min((step & -step).bit_length(), count) - 1], target)
