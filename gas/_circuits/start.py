"""The equal superposition over a search space."""

from __future__ import annotations

import math
from collections.abc import Sequence

from gas._circuits.gates import Gates, check_gate_count
from gas._model.space import Space


def superposition(space: Space) -> Gates:
    """Put Hadamards on the free bits and a Dicke state on each group."""
    gates = Gates()
    gates.h(space.free)
    for group in space.groups:
        size = len(group.members)
        lighter = min(group.weight, size - group.weight)
        check_gate_count(10 * size * lighter)
        _dicke(gates, group.members, lighter)
        if lighter != group.weight:
            gates.x(group.members)
    return gates


def _dicke(gates: Gates, qubits: Sequence[int], weight: int) -> None:
    """Bärtschi and Eidenbenz, arXiv:1904.07358: split and cyclically shift, with no ancilla."""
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
