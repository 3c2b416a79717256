"""Gates under the control of a register's value, which the starts are built from."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from gas._circuits.gates import Gates
from gas._model.starts.interface import CX_PER_TOFFOLI

NO_SPARE = -1
"""Stands for the spare qubit of a gate that needs none."""

# The most controls of a multiplexed rotation. Arbitrary: its Hadamard matrix then takes 8 MiB.
_WIDEST_MULTIPLEXER = 10


def spares_needed(controls: int) -> int:
    """Return how many spare qubits a flip with so many controls needs."""
    return 1 if controls > 2 else 0


def flip_if(gates: Gates, controls: Sequence[int], value: int, target: int, spare: int) -> None:
    """Flip the target where the controls, low bit first, hold the value. The spare is clean."""
    zeros = [qubit for place, qubit in enumerate(controls) if not (value >> place) & 1]
    gates.x(zeros)
    gates.mcx(controls, target, spare, clean=True)
    gates.x(zeros)


def branch(
    gates: Gates, controls: Sequence[int], chances: dict[int, float], target: int, spare: int
) -> None:
    """Turn a qubit from 0 to be 1 with the chance that the controls' value has.

    The controls must hold no value that ``chances`` lacks. Of two constructions, the one with
    fewer CX gates is used.
    """
    angles = {value: 2 * math.asin(math.sqrt(chance)) for value, chance in chances.items()}
    controls, angles = _without_needless_controls(controls, angles)
    usual_angle, usual_count = Counter(angles.values()).most_common(1)[0]

    flip_price = max(1, CX_PER_TOFFOLI * (2 * len(controls) - 3))
    price_by_value = (len(angles) - usual_count) * flip_price
    price_multiplexed = 2 ** len(controls)
    if price_multiplexed < price_by_value and len(controls) <= _WIDEST_MULTIPLEXER:
        _multiplexed(gates, controls, angles, target)
        return

    if usual_angle != 0:
        gates.ry(usual_angle, target)
    for value, angle in angles.items():
        if angle != usual_angle:
            # A flip between two rotations mirrors the usual state into the one that is wanted.
            turn = (math.pi - usual_angle - angle) / 2
            gates.ry(turn, target)
            flip_if(gates, controls, value, target, spare)
            gates.ry(-turn, target)


def _without_needless_controls(
    controls: Sequence[int], angles: dict[int, float]
) -> tuple[list[int], dict[int, float]]:
    """Leave out each control that the others can do without in telling the angles apart."""
    needed = list(controls)
    for place in reversed(range(len(needed))):
        merged = _without_bit(angles, place)
        if merged is not None:
            angles = merged
            del needed[place]
    return needed, angles


def _without_bit(angles: dict[int, float], place: int) -> dict[int, float] | None:
    """Delete one bit from every value. Return None if two different angles then share a value."""
    merged: dict[int, float] = {}
    for value, angle in angles.items():
        above = value >> (place + 1)
        below = value & ((1 << place) - 1)
        shorter = (above << place) | below
        if merged.setdefault(shorter, angle) != angle:
            return None
    return merged


def _multiplexed(gates: Gates, controls: list[int], angles: dict[int, float], target: int) -> None:
    """Rotate at each parity of the controls in Gray-code order, by the angles' Walsh transform."""
    from scipy.linalg import hadamard  # Slow to import, and few starts need it.

    size = 1 << len(controls)
    all_angles = np.array([angles.get(value, 0.0) for value in range(size)])
    parts = hadamard(size) @ all_angles / size
    gray_codes = [step ^ (step >> 1) for step in range(size)]
    for step, code in enumerate(gray_codes):
        changed_bit = code ^ gray_codes[(step + 1) % size]
        gates.ry(float(parts[code]), target)
        gates.cx(controls[changed_bit.bit_length() - 1], target)
