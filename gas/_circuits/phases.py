"""What the Fourier constructions share: the phase that each qubit of a register must gain."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

from gas._circuits.gates import Gates
from gas._model.polynomials.algebra import Monomial

GATES_PER_TERM_AND_QUBIT = 4
"""Derived: a term is written and erased, each time by a CX and a rotation for each value qubit."""


def phase(coefficient: Any, place: int, scale: int = 1) -> float:
    """Return the angle that adds ``coefficient / scale`` to the qubit of that place value.

    The qubit that ends up holding bit j gains π·E/2^j, so the inverse Fourier transform needs no
    swaps. The angle is reduced exactly, and is zero where no gate is needed.
    """
    half_turn = scale << place
    reduced = coefficient % (2 * half_turn)
    return math.pi * (reduced / half_turn)


@dataclass
class Phases:
    """Gates that write a polynomial without its constant onto ``qubits``, which start in |+⟩.

    Attributes:
        qubits: The register, least significant qubit first.
        work: A clean qubit, on which products are computed.
        gates: The gates so far.
        pending_angles: A rotation that each qubit still needs. It is left out of the gates, so
            that it can be joined with the rotation for the constant.
    """

    qubits: range
    work: int
    gates: Gates = field(default_factory=Gates)
    pending_angles: list[float] = field(init=False)

    def __post_init__(self) -> None:
        self.pending_angles = [0.0] * len(self.qubits)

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
                self.pending_angles[place] += angle / 2
        self.gates.mcx(monomial, self.work, self.qubits[0], clean=False)
