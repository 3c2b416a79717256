"""Gates under the control of a register's value, which the starts are built from."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from gas._circuits.gates import Gates

_WIDEST_MULTIPLEXER = 10


def flip_if(gates: Gates, controls: Sequence[int], value: int, target: int, spare: int) -> None:
    """Flip the target where the controls, low bit first, hold the value. The spare is clean."""
    zeros = [qubit for place, qubit in enumerate(controls) if not value >> place & 1]
    gates.x(zeros)
    gates.mcx(controls, target, spare, clean=True)
    gates.x(zeros)


def branch(
    gates: Gates, controls: Sequence[int], chances: dict[int, float], target: int, spare: int
) -> None:
    """Turn a qubit from 0 to be 1 with the chance that the controls' value has.

    Other values do not occur, so controls that tell none of these apart are left out.
    """
    angles = {value: 2 * math.asin(math.sqrt(chance)) for value, chance in chances.items()}
    controls = list(controls)
    for place in reversed(range(len(controls))):
        fewer: dict[int, float] = {}
        for value, angle in angles.items():
            shorter = value >> place + 1 << place | value & (1 << place) - 1
            if fewer.setdefault(shorter, angle) != angle:
                break
        else:
            angles = fewer
            del controls[place]
    usual, times = Counter(angles.values()).most_common(1)[0]
    one_by_one = (len(angles) - times) * max(1, 6 * (2 * len(controls) - 3))
    if 2 ** len(controls) < one_by_one and len(controls) <= _WIDEST_MULTIPLEXER:
        _multiplexed(gates, controls, angles, target)
        return
    if usual:
        gates.ry(usual, target)
    for value, angle in angles.items():
        if angle != usual:
            # A flip between two rotations mirrors the usual state into the one that is wanted.
            turn = (math.pi - usual - angle) / 2
            gates.ry(turn, target)
            flip_if(gates, controls, value, target, spare)
            gates.ry(-turn, target)


def _multiplexed(gates: Gates, controls: list[int], angles: dict[int, float], target: int) -> None:
    """Rotate at each parity of the controls in Gray-code order, by the angles' Walsh transform."""
    from scipy.linalg import hadamard  # Slow to import, and few starts need it.

    size = 1 << len(controls)
    parts = hadamard(size) @ np.array([angles.get(value, 0.0) for value in range(size)]) / size
    for step in range(1, size + 1):
        gates.ry(float(parts[(step - 1) ^ (step - 1) >> 1]), target)
        gates.cx(controls[min((step & -step).bit_length(), len(controls)) - 1], target)
