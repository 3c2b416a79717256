"""The start state: a space's candidates in superposition.

Scratch qubits begin and end at zero whatever the key holds. So the reflection about the start needs
the key alone, and the scratch can be registers that are clean at that time.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from _gas_base.errors import LimitError
from gas._circuits.gates import MAX_GATES, Gates
from gas._circuits.start import diagram, permutation
from gas._model.starts.blocks import Group, Permutation
from gas._model.starts.blocks.diagram import Diagram
from gas._model.starts.space import Block, Space

MAX_START_GATES = MAX_GATES // 2
"""Derived: a rotation holds the start twice."""
# Derived: a diagram's price counts a Toffoli as 6, and no gate as more.
_PRICE_OF_A_DIAGRAM_GATE = 6


def start_gates(space: Space) -> int:
    """Return about how many gates prepare the blocks, without building them."""
    return sum(_block_gates(block) for block in space.blocks)


def _block_gates(block: Block) -> int:
    if isinstance(block, Permutation):
        return permutation.gate_count(block)
    if isinstance(block, Diagram):
        return block.price // _PRICE_OF_A_DIAGRAM_GATE
    size = len(block.members)
    weight = min(block.weight, size - block.weight)
    shifts = weight * size - weight * (weight + 1) // 2
    # The first shift at each length has one control, and so 6 gates where the others have 10.
    return 10 * shifts - 4 * (size - 1) if shifts else 0


def scratch_needed(space: Space) -> int:
    needs = [0]
    for block in space.blocks:
        if isinstance(block, Diagram):
            needs.append(block.sum_bits + (block.sum_bits > 2))
        elif isinstance(block, Permutation) and block.binary:
            needs.append(1 + (len(block.registers[0]) > 2))
    return max(needs)


def superposition(space: Space, scratch: Sequence[int]) -> Gates:
    """Prepare the free bits and each block, with `scratch_needed` clean qubits."""
    if (count := start_gates(space)) > MAX_START_GATES:
        raise LimitError(
            f"the start needs about {count:,} gates, beyond the limit of {MAX_START_GATES:,}; "
            "use fewer variables"
        )
    gates = Gates()
    if space.bias is None:
        gates.h(space.free)
    for qubit, chance in enumerate(space.bias or ()):
        gates.ry(2 * math.asin(math.sqrt(chance)), qubit)
    for block in space.blocks:
        if isinstance(block, Group):
            _dicke(gates, block)
        elif isinstance(block, Diagram):
            diagram.prepare(gates, block, scratch)
        else:
            permutation.prepare(gates, block, scratch)
    return gates


def _dicke(gates: Gates, group: Group) -> None:
    """Bärtschi and Eidenbenz, arXiv:1904.07358: split and cyclically shift, with no ancilla."""
    qubits = group.members
    weight = min(group.weight, len(qubits) - group.weight)
    gates.x(qubits[len(qubits) - weight :])
    for length in range(len(qubits), 1, -1):
        last = qubits[length - 1]
        for ones in range(1, min(weight, length - 1) + 1):
            target = qubits[length - 1 - ones]
            controls = ([last] if ones == 1 else [last, qubits[length - ones]]) * 2
            angle = 2 * math.acos(math.sqrt(ones / length)) / len(controls)
            gates.cx(target, last)
            for turn, control in enumerate(controls):
                gates.ry(-angle if turn % 2 else angle, target)
                gates.cx(control, target)
            gates.cx(target, last)
    if weight != group.weight:
        gates.x(qubits)
