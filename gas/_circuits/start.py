"""The start state: a space's candidates in superposition.

Scratch qubits begin and end at zero whatever the key holds. So the reflection about the start needs
the key alone, and the scratch can be registers that are clean at that time.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from gas._circuits import start_diagram, start_permutation
from gas._circuits.gates import Gates, check_gate_count
from gas._model.blocks import Group, Permutation
from gas._model.diagram import Diagram
from gas._model.space import Space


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
    gates = Gates()
    if space.bias is None:
        gates.h(space.free)
    for qubit, chance in enumerate(space.bias or ()):
        gates.ry(2 * math.asin(math.sqrt(chance)), qubit)
    for block in space.blocks:
        check_gate_count(block.price)
        if isinstance(block, Group):
            _dicke(gates, block)
        elif isinstance(block, Diagram):
            start_diagram.prepare(gates, block, scratch)
        else:
            start_permutation.prepare(gates, block, scratch)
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
