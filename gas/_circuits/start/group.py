"""A group's strings in equal superposition: a Dicke state, with no scratch qubit.

The circuit is that of Bärtschi and Eidenbenz, arXiv:1904.07358. The ones begin at the end of the
string. With ℓ ones among the first n qubits, the last of those keeps its 1 with the chance ℓ/n, and
otherwise the ones shift down by a place. The same is then done to the first n − 1 qubits.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from gas._circuits.gates import Gates
from gas._model.starts.blocks.group import Group

# Derived: `_shift` has two gates, and four more for each control.
_GATES_WITH_ONE_CONTROL = 6
_GATES_WITH_TWO_CONTROLS = 10


def prepare(gates: Gates, group: Group, scratch: Sequence[int]) -> None:
    qubits = group.members
    weight = _prepared_weight(group)
    gates.x(qubits[len(qubits) - weight :])
    for length in range(len(qubits), 1, -1):
        for ones in range(1, min(weight, length - 1) + 1):
            _shift(gates, qubits, length, ones)
    if weight != group.weight:
        gates.x(qubits)


def _prepared_weight(group: Group) -> int:
    """Where most bits are set, it is cheaper to place the zeros and then flip every bit."""
    return min(group.weight, len(group.members) - group.weight)


def _shift(gates: Gates, qubits: Sequence[int], length: int, ones: int) -> None:
    """Where the first ``length`` qubits end in just so many ones, split off the shifted string."""
    last = qubits[length - 1]
    target = qubits[length - 1 - ones]
    controls = [last]
    if ones > 1:
        controls.append(qubits[length - ones])
    angle = 2 * math.acos(math.sqrt(ones / length))

    gates.cx(target, last)
    # Parts of alternating sign add up to the angle where all controls are set, and else cancel.
    part = angle / (2 * len(controls))
    for control in [*controls, *controls]:
        gates.ry(part, target)
        gates.cx(control, target)
        part = -part
    gates.cx(target, last)


def gate_count(group: Group) -> int:
    """Count the gates of the shifts."""
    size = len(group.members)
    weight = _prepared_weight(group)
    if weight == 0:
        return 0
    shifts = weight * size - weight * (weight + 1) // 2
    with_one_control = size - 1  # The first shift at each length.
    with_two_controls = shifts - with_one_control
    return _GATES_WITH_ONE_CONTROL * with_one_control + _GATES_WITH_TWO_CONTROLS * with_two_controls


def scratch_needed(group: Group) -> int:
    return 0
