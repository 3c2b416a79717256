"""All permutations in equal superposition, by a Fisher–Yates shuffle.

Register k takes a value v from 0..k, and the earlier register that holds v takes k instead.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from gas._circuits.gates import Gates
from gas._circuits.start.controlled import branch, flip_if
from gas._model.starts.blocks import Permutation


def prepare(gates: Gates, permutation: Permutation, scratch: Sequence[int]) -> None:
    for k, register in enumerate(permutation.registers):
        earlier = permutation.registers[:k]
        if permutation.binary:
            _binary_step(gates, register[: k.bit_length()], earlier, scratch)
        else:
            _one_hot_step(gates, register[: k + 1], earlier)


def _one_hot_step(gates: Gates, register: Sequence[int], earlier: Sequence[Sequence[int]]) -> None:
    k = len(earlier)
    gates.x(register[:1])
    for value in range(k):
        # The one moves on with the share of the values that are left.
        turn = math.pi / 2 - math.acos(math.sqrt(1 / (k + 1 - value)))
        gates.ry(turn, register[value + 1])
        gates.cx(register[value], register[value + 1])
        gates.ry(-turn, register[value + 1])
        gates.cx(register[value + 1], register[value])
    if earlier:  # Swap column k with the one that the register names.
        rows = np.array(earlier)
        qubits = np.broadcast_arrays(np.array(register[:k]), rows[:, :k], rows[:, k : k + 1])
        gates.repeat(_controlled_swap(), np.stack(qubits, axis=-1).reshape(-1, 3))


def _controlled_swap() -> Gates:
    """Swap qubits 1 and 2 where qubit 0 is set."""
    gates = Gates()
    gates.cx(2, 1)
    gates.mcx([0, 1], 2, -1, clean=True)
    gates.cx(2, 1)
    return gates


def _binary_step(
    gates: Gates, register: Sequence[int], earlier: Sequence[Sequence[int]], scratch: Sequence[int]
) -> None:
    k, width = len(earlier), len(register)
    for place in reversed(range(width)):
        chances = {}
        for above in range((k >> place + 1) + 1):
            values = min(2 << place, k + 1 - (above << place + 1))
            chances[above] = max(0, values - (1 << place)) / values
        branch(gates, register[place + 1 :], chances, register[place], scratch[-1])
    wirings = [[*register, *row[:width], scratch[0], scratch[-1]] for row in earlier]
    gates.repeat(_exchange(k), wirings)


def _exchange(k: int) -> Gates:
    """Exchange v and k in an earlier row. The qubits are v's, the row's, a flag and a spare."""
    width = k.bit_length()
    register, row = range(width), range(width, 2 * width)
    flag, spare = 2 * width, 2 * width + 1
    # The flag says that the row holds v or k but not both, before their exchange and after.
    holds = Gates()
    flip_if(holds, row, k, flag, spare)
    difference = Gates()
    for control, target in zip(register, row, strict=True):
        difference.cx(control, target)
    holds.extend(difference)
    flip_if(holds, row, 0, flag, spare)
    holds.extend(difference)
    gates = Gates(holds)
    for place, (control, target) in enumerate(zip(register, row, strict=True)):
        flip_if(gates, [flag, control], 1 if k >> place & 1 else 3, target, spare)
    gates.extend(holds)
    return gates


def gate_count(permutation: Permutation) -> int:
    """Count the gates that exchange values, which are nearly all of a large shuffle's."""
    steps = range(len(permutation.registers))
    if permutation.binary:
        return sum(k * len(_exchange(k)) for k in steps)
    return len(_controlled_swap()) * sum(k * k for k in steps)
