"""The start state: a space's candidates in superposition.

Scratch qubits begin and end at zero whatever the key holds. So the reflection about the start needs
the key alone, and the scratch can be registers that are clean at that time.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from _gas_base.errors import LimitError
from gas._circuits.gates import MAX_GATES, Gates
from gas._circuits.start import diagram, group, permutation
from gas._model.starts.blocks.diagram import Diagram
from gas._model.starts.blocks.group import Group
from gas._model.starts.blocks.permutation import Permutation
from gas._model.starts.interface import Block
from gas._model.starts.space import Space

MAX_START_GATES = MAX_GATES // 2
"""Derived: a rotation holds the start twice."""


class Preparation(NamedTuple):
    """The three functions that give one kind of block its circuit."""

    prepare: Callable[[Gates, Any, Sequence[int]], None]
    """``prepare(gates, block, scratch)`` appends the gates that prepare a block.

    From all zeros they give each of its strings the same amplitude, and qubit i is bit i. They
    must leave the scratch qubits at zero whatever the members held, not only from all zeros.
    """
    gate_count: Callable[[Any], int]
    """About how many gates that appends, so that too large a circuit is refused unbuilt."""
    scratch_needed: Callable[[Any], int]
    """How many scratch qubits it needs."""


PREPARATIONS: dict[type[Block], Preparation] = {
    Group: Preparation(group.prepare, group.gate_count, group.scratch_needed),
    Diagram: Preparation(diagram.prepare, diagram.gate_count, diagram.scratch_needed),
    Permutation: Preparation(
        permutation.prepare, permutation.gate_count, permutation.scratch_needed
    ),
}


def _preparation_of(block: Block) -> Preparation:
    kind = type(block)
    if kind not in PREPARATIONS:
        raise NotImplementedError(
            f"no gates prepare a {kind.__name__}; add it to PREPARATIONS in {__name__}"
        )
    return PREPARATIONS[kind]


def start_gates(space: Space) -> int:
    """Return about how many gates prepare the blocks, without building them."""
    return sum(_preparation_of(block).gate_count(block) for block in space.blocks)


def scratch_needed(space: Space) -> int:
    """Return how many scratch qubits the start needs. The blocks use them in turn."""
    needs = [_preparation_of(block).scratch_needed(block) for block in space.blocks]
    return max(needs, default=0)


def superposition(space: Space, scratch: Sequence[int]) -> Gates:
    """Prepare the free bits and each block, with `scratch_needed` clean qubits."""
    count = start_gates(space)
    if count > MAX_START_GATES:
        raise LimitError(
            f"the start needs about {count:,} gates, beyond the limit of {MAX_START_GATES:,}",
            advice="use fewer variables",
        )
    gates = Gates()
    if space.bias is None:
        gates.h(space.free)
    else:
        for qubit, chance in enumerate(space.bias):
            gates.ry(2 * math.asin(math.sqrt(chance)), qubit)
    for block in space.blocks:
        _preparation_of(block).prepare(gates, block, scratch)
    return gates
