"""What the constructions share: a register's qubits, and the phase that each must gain."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

from gas._circuits.gates import Gates
from gas._model.polynomials.algebra import Monomial


def phase(coefficient: Any, place: int, multiple: int = 1) -> float:
    """Return the angle that adds ``coefficient / multiple`` to the qubit of that place value.

    The qubit that ends up holding bit j gains π·E/2^j, so the inverse Fourier transform needs no
    swaps. The angle is reduced exactly, and is zero where no gate is needed.
    """
    half_turn = multiple << place
    return math.pi * (coefficient % (2 * half_turn) / half_turn)


@dataclass
class Phases:
    """Gates that write a polynomial without its constant onto ``qubits``, which start in |+⟩.

    Each qubit is still owed the angle in ``owed``; it shares one rotation with the constant.
    """

    qubits: range
    work: int
    gates: Gates = field(default_factory=Gates)
    owed: list[float] = field(init=False)

    def __post_init__(self) -> None:
        self.owed = [0.0] * len(self.qubits)

    def add_product(self, monomial: Monomial, coefficient: Any) -> None:
        """Add one product of bits, by computing it on the work qubit."""
        angles = [phase(coefficient, place) for place in range(len(self.qubits))]
        if not any(angles):
            return
        self.gates.mcx(monomial, self.work, self.qubits[0], clean=False)
        for place, (qubit, angle) in enumerate(zip(self.qubits, angles, strict=True)):
            if angle:
                self.gates.cx(self.work, qubit)
                self.gates.rz(-angle / 2, qubit)
                self.gates.cx(self.work, qubit)
                self.owed[place] += angle / 2
        self.gates.mcx(monomial, self.work, self.qubits[0], clean=False)
