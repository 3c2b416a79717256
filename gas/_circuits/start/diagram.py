"""A counting diagram's strings in equal superposition.

Each bit is rotated under the control of the running sums, by the share of completions that set it,
and is then added to them. When a row ends, its sum is uncomputed and its qubits are free again.
"""

from __future__ import annotations

from collections.abc import Sequence

from gas._circuits.gates import Gates
from gas._circuits.start.controlled import branch
from gas._model.starts.blocks.diagram import Diagram


def prepare(gates: Gates, diagram: Diagram, scratch: Sequence[int]) -> None:
    free, spare = list(scratch[: diagram.sum_bits]), scratch[-1] if scratch else -1
    registers: dict[int, list[int]] = {}
    additions: dict[int, Gates] = {}
    for place, bit in enumerate(diagram.members):
        before, after = diagram.open[place : place + 2]
        chances = {}
        for state, (completions, (_, one)) in diagram.layers[place].items():
            value = 0
            for row, total in reversed(list(zip(before, state, strict=True))):
                value = value << diagram.widths[row] | total % (1 << diagram.widths[row])
            ones = 0 if one is None else diagram.layers[place + 1][one].completions
            chances[value] = ones / completions
        branch(gates, [qubit for row in before for qubit in registers[row]], chances, bit, spare)
        for row in before:
            if row not in after:
                gates.extend(additions.pop(row).inverse())
                free += registers.pop(row)
        for row in after:
            if row not in registers:
                registers[row] = [free.pop() for _ in range(diagram.widths[row])]
                additions[row] = Gates()
            addition = _added(diagram.rows[row].weights.get(bit, 0), bit, registers[row], spare)
            additions[row].extend(addition)
            gates.extend(addition)


def _added(weight: int, control: int, register: list[int], spare: int) -> Gates:
    """Add a constant modulo the register's range, by an increment for each signed binary digit."""
    gates = Gates()
    for place in range(len(register)):
        digit = 2 - weight % 4 if weight % 2 else 0
        weight = (weight - digit) // 2
        increment = Gates()
        for top in reversed(range(place, len(register))) if digit else ():
            increment.mcx([control, *register[place:top]], register[top], spare, clean=True)
        gates.extend(increment if digit > 0 else increment.inverse())
    return gates
