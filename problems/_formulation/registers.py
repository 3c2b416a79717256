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
        register_of_bit = np.zeros(self.size, int)
        weight_of_bit = np.zeros(self.size, np.int16)
        for index, register in enumerate(self.variables.values()):
            positions = list(register.positions)
            register_of_bit[positions] = index
            weight_of_bit[positions] = register.weights
        # A long list has many bits, so a narrow type saves memory. No register needs a wider one.
        value_at_bit = values.astype(np.int16).take(register_of_bit, axis=-1)
        if self._one_hot:
            return (value_at_bit == weight_of_bit).view(np.uint8)
        return ((value_at_bit & weight_of_bit) != 0).view(np.uint8)
