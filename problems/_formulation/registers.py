"""Registers, each of which holds one of k values, one-hot or in binary."""

from __future__ import annotations

from typing import Literal

import numpy as np

import gas

Registers = Literal["one-hot", "binary"]


def check_registers(registers: str) -> None:
    if registers not in ("one-hot", "binary"):
        raise gas.InputError(f"unknown registers {registers!r}; choose from one-hot, binary")


def register_bits(held: np.ndarray, values: int, registers: Registers) -> np.ndarray:
    """Return the bits of registers that hold numbers below ``values``, along the last axis."""
    numbers = np.arange(values)[:, None]
    binary = (numbers >> np.arange((values - 1).bit_length())) & 1
    codes = (numbers == numbers.T if registers == "one-hot" else binary).astype(np.uint8)
    return codes[held].reshape(*held.shape[:-1], held.shape[-1] * codes.shape[1])
