"""Registers, each of which holds one of k values, one-hot or in binary."""

from __future__ import annotations

from typing import Literal, get_args

import numpy as np

import gas
from problems._formulation.methods import Layout

Registers = Literal["one-hot", "binary"]


def check_registers(registers: str) -> None:
    names = get_args(Registers)
    if registers not in names:
        raise gas.InputError(
            f"unknown registers {registers!r}", advice=f"choose from {', '.join(names)}"
        )


class RegisterLayout(Layout):
    """The layout of a Problem whose variables are all registers."""

    def __init__(self, registers: Registers) -> None:
        self._one_hot = registers == "one-hot"

    def bits(self, values: np.ndarray) -> np.ndarray:
        """Return candidates (..., bits) whose registers hold these values, (..., registers)."""
        bits = np.zeros((*values.shape[:-1], self.size), np.uint8)
        for index, register in enumerate(self.variables.values()):
            value = values[..., index, None]
            weights = np.array(register.weights, int)
            positions = list(register.positions)
            if self._one_hot:
                bits[..., positions] = value == weights
            else:
                bits[..., positions] = (value & weights) != 0
        return bits
