"""The reference construction: a controlled phase for each term and value qubit.

This is the circuit of Gilliam, Woerner and Gonciulea (arXiv:1912.04088), in elementary gates.
"""

from __future__ import annotations

import math

from gas._circuits.gates import Gates
from gas._circuits.phases import Phases, phase
from gas._encoding.form import Form

# Derived: the CX gates of `_controlled_phase` on three qubits, and on two.
_CX_WITH_TWO_CONTROLS = 6
_CX_WITH_ONE_CONTROL = 2


def phases(form: Form, qubits: range, work: int) -> Phases:
    """Write each product of one or two bits directly, and longer ones through the work qubit."""
    result = Phases(qubits, work)
    for monomial, coefficient in form.products().items():
        if len(monomial) > 2:
            result.add_product(monomial, coefficient)
            continue
        for place, qubit in enumerate(qubits):
            angle = phase(coefficient, place)
            if angle:
                _controlled_phase(result.gates, angle, (*monomial, qubit))
    return result


def least_price(form: Form, width: int) -> int:
    """Count the CX gates of `phases` without building it, but for the Toffolis of its products."""
    price = 0
    for monomial, coefficient in form.products().items():
        rotated_qubits = sum(phase(coefficient, place) != 0 for place in range(width))
        cx_each = _CX_WITH_TWO_CONTROLS if len(monomial) == 2 else _CX_WITH_ONE_CONTROL
        price += rotated_qubits * cx_each
    return price


def inverse_fourier(qubits: range) -> Gates:
    """The inverse Fourier transform, without the swaps that `phase` makes needless."""
    gates = Gates()
    for place, qubit in enumerate(qubits):
        for lower in range(place):
            _controlled_phase(gates, -math.pi / 2 ** (place - lower), (qubits[lower], qubit))
        gates.h([qubit])
    return gates


def _controlled_phase(gates: Gates, angle: float, qubits: tuple[int, ...]) -> None:
    """Give the all-ones state a phase, by rotating each parity of the qubits.

    Each qubit in turn is the target, and takes on every parity of the earlier ones in Gray-code
    order. The rotations alternate in sign, since each step adds or removes one qubit.
    """
    share = angle / 2 ** (len(qubits) - 1)
    for earlier, target in enumerate(qubits):
        for step in range(1, 2**earlier + 1):
            gates.rz(share if step % 2 else -share, target)
            if earlier > 0:
                lowest_set_bit = (step & -step).bit_length() - 1
                # The last step closes the cycle, by the same qubit as the middle one.
                changed = min(lowest_set_bit, earlier - 1)
                gates.cx(qubits[changed], target)
