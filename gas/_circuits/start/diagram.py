"""A counting diagram's strings in equal superposition.

Each bit is rotated under the control of the running sums, by the share of completions that set it,
and is then added to them. When a row ends, its sum is uncomputed and its qubits are free again.
"""

from __future__ import annotations

from collections.abc import Sequence

from gas._circuits.gates import Gates
from gas._circuits.start.controlled import NO_SPARE, branch, spares_needed
from gas._model.starts.blocks.diagram import Diagram

# Derived: a diagram's price counts a Toffoli as 6, and no gate as more.
_PRICE_OF_A_GATE = 6


def prepare(gates: Gates, diagram: Diagram, scratch: Sequence[int]) -> None:
    unused = list(scratch[: diagram.sum_bits])
    spare = scratch[-1] if scratch else NO_SPARE
    # By open row: the qubits of its running sum, and all the gates that have added to it.
    registers: dict[int, list[int]] = {}
    additions: dict[int, Gates] = {}
    for place, bit in enumerate(diagram.members):
        open_before = diagram.open_rows[place]
        open_after = diagram.open_rows[place + 1]
        controls = [qubit for row in open_before for qubit in registers[row]]
        branch(gates, controls, _chances_of_one(diagram, place), bit, spare)

        for row in open_before:
            if row not in open_after:
                gates.extend(additions.pop(row).inverse())
                unused += registers.pop(row)
        for row in open_after:
            if row not in registers:
                registers[row] = [unused.pop() for _ in range(diagram.widths[row])]
                additions[row] = Gates()
            weight = diagram.rows[row].weights.get(bit, 0)
            addition = _addition(weight, bit, registers[row], spare)
            additions[row].extend(addition)
            gates.extend(addition)


def _chances_of_one(diagram: Diagram, place: int) -> dict[int, float]:
    """Return a member's chance of being 1, by what the open rows' registers hold side by side."""
    widths = [diagram.widths[row] for row in diagram.open_rows[place]]
    chances = {}
    for sums, node in diagram.layers[place].items():
        held = 0
        shift = 0
        for total, width in zip(sums, widths, strict=True):
            held |= (total % (1 << width)) << shift
            shift += width
        chances[held] = diagram.completions(place + 1, node.after_one) / node.completions
    return chances


def _addition(weight: int, control: int, register: list[int], spare: int) -> Gates:
    """Add a constant modulo the register's range, by an increment for each signed binary digit."""
    gates = Gates()
    for place in range(len(register)):
        # The non-adjacent form: an odd weight takes the digit that leaves a multiple of four.
        if weight % 4 == 1:
            gates.extend(_increment(control, register[place:], spare))
            weight -= 1
        elif weight % 4 == 3:
            gates.extend(_increment(control, register[place:], spare).inverse())
            weight += 1
        weight //= 2
    return gates


def _increment(control: int, register: list[int], spare: int) -> Gates:
    gates = Gates()
    for top in reversed(range(len(register))):
        gates.mcx([control, *register[:top]], register[top], spare, clean=True)
    return gates


def gate_count(diagram: Diagram) -> int:
    return diagram.price // _PRICE_OF_A_GATE


def scratch_needed(diagram: Diagram) -> int:
    return diagram.sum_bits + spares_needed(controls=diagram.sum_bits)
