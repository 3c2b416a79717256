"""All permutations in equal superposition, by a Fisher–Yates shuffle.

Register k takes a value v from 0..k, and the earlier register that holds v takes k instead.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from gas._circuits.gates import Gates
from gas._circuits.start.controlled import NO_SPARE, branch, flip_if, spares_needed
from gas._model.starts.blocks.permutation import Permutation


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
    if not earlier:
        return
    # In every earlier register, swap bit k with the bit v that this register names.
    rows = np.array(earlier)
    controls, bits_v, bits_k = np.broadcast_arrays(
        np.array(register[:k]), rows[:, :k], rows[:, [k]]
    )
    wirings = np.stack([controls, bits_v, bits_k], axis=-1).reshape(-1, 3)
    gates.repeat(_controlled_swap(), wirings)


def _controlled_swap() -> Gates:
    """Swap qubits 1 and 2 where qubit 0 is set."""
    gates = Gates()
    gates.cx(2, 1)
    gates.mcx([0, 1], 2, NO_SPARE, clean=True)
    gates.cx(2, 1)
    return gates


def _binary_step(
    gates: Gates, register: Sequence[int], earlier: Sequence[Sequence[int]], scratch: Sequence[int]
) -> None:
    k = len(earlier)
    width = len(register)
    flag, spare = scratch[0], scratch[-1]
    for place in reversed(range(width)):
        branch(gates, register[place + 1 :], _chances_of_one(k, place), register[place], spare)
    wirings = [[*register, *row[:width], flag, spare] for row in earlier]
    gates.repeat(_exchange(k), wirings)


def _chances_of_one(k: int, place: int) -> dict[int, float]:
    """Return the chance that a bit of a uniform value in 0..k is 1, by the bits above it."""
    half = 1 << place
    chances = {}
    for above, lowest in enumerate(range(0, k + 1, 2 * half)):
        values = min(2 * half, k + 1 - lowest)
        chances[above] = max(0, values - half) / values
    return chances


def _exchange(k: int) -> Gates:
    """Exchange v and k in an earlier row. The qubits are v's, the row's, a flag and a spare."""
    width = k.bit_length()
    register = range(width)
    row = range(width, 2 * width)
    flag = 2 * width
    spare = flag + 1

    xor_with_v = Gates()
    for control, target in zip(register, row, strict=True):
        xor_with_v.cx(control, target)
    # The flag says that the row holds v or k but not both, before their exchange and after.
    toggle_flag = Gates()
    flip_if(toggle_flag, row, k, flag, spare)
    toggle_flag.extend(xor_with_v)
    flip_if(toggle_flag, row, 0, flag, spare)
    toggle_flag.extend(xor_with_v)

    gates = Gates(toggle_flag)
    for place, (control, target) in enumerate(zip(register, row, strict=True)):
        # Flip the row's bit where the flag is set, and v's bit is the opposite of k's.
        flag_and_v = 0b01 if (k >> place) & 1 else 0b11
        flip_if(gates, [flag, control], flag_and_v, target, spare)
    gates.extend(toggle_flag)
    return gates


def gate_count(permutation: Permutation) -> int:
    """Count the gates that exchange values, which are nearly all of a large shuffle's."""
    steps = range(len(permutation.registers))
    if permutation.binary:
        return sum(k * len(_exchange(k)) for k in steps)
    return len(_controlled_swap()) * sum(k * k for k in steps)


def scratch_needed(permutation: Permutation) -> int:
    """In binary, the exchanges need a flag, which an entire register controls."""
    if not permutation.binary:
        return 0
    return 1 + spares_needed(controls=len(permutation.registers[0]))
