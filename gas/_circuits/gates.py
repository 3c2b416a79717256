"""A compact list of elementary gates. Estimates count the list that circuits are built from."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from _gas_base.errors import LimitError
from gas._model.starts.interface import CX_PER_TOFFOLI

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from qiskit.circuit import Instruction, QuantumCircuit

Gate = tuple[int, int, int, int, float]
"""A kind, three slots for qubits with the target last, and an angle. Unused slots are −1."""
X, H, RZ, RY, CX, CCX, Z, AND, UNAND = range(9)
"""The kinds. AND is a Toffoli whose target is 0 before it, and for UNAND it is 0 after it."""
NAMES = ("x", "h", "rz", "ry", "cx", "ccx", "z", "ccx", "ccx")
"""Qiskit's name for each kind."""
_INVERSE_KINDS = np.array([X, H, RZ, RY, CX, CCX, Z, UNAND, AND], np.intc)
_UNUSED = -1
_INTEGERS_PER_GATE = 4

MAX_GATES = 60_000_000
"""Arbitrary. At 24 bytes each, so many gates take 1.4 GB."""


def check_gate_count(
    count: int, limit: int = MAX_GATES, advice: str = "use fewer variables or terms"
) -> None:
    """Raise `LimitError` if a circuit would have too many gates."""
    if count > limit:
        raise LimitError(
            f"the circuit needs about {count:,} gates, beyond the limit of {limit:,}", advice=advice
        )


class Gates:
    """A list of `Gate`, kept in two flat arrays. ``Gates(a, b)`` joins copies of other lists."""

    def __init__(self, *parts: Gates) -> None:
        self._slots = array("i")
        self._angles = array("d")
        for part in parts:
            self.extend(part)

    def __len__(self) -> int:
        return len(self._angles)

    def _add(
        self, kind: int, first: int, second: int = _UNUSED, third: int = _UNUSED, angle: float = 0
    ) -> None:
        self._slots.extend((kind, first, second, third))
        self._angles.append(angle)

    def x(self, qubits: Iterable[int]) -> None:
        for qubit in qubits:
            self._add(X, qubit)

    def h(self, qubits: Iterable[int]) -> None:
        for qubit in qubits:
            self._add(H, qubit)

    def z(self, qubit: int) -> None:
        self._add(Z, qubit)

    def rz(self, angle: float, qubit: int) -> None:
        self._add(RZ, qubit, angle=angle)

    def ry(self, angle: float, qubit: int) -> None:
        self._add(RY, qubit, angle=angle)

    def cx(self, control: int, target: int) -> None:
        self._add(CX, control, target)

    def logical_and(self, first: int, second: int, target: int) -> None:
        """Write the AND of two qubits on one that is 0."""
        self._add(AND, first, second, target)

    def mcx(self, controls: Sequence[int], target: int, spare: int, clean: bool) -> None:
        """Flip the target if all n controls are set, after Khattar and Gidney (arXiv:2407.17966).

        From n = 3 it borrows the spare qubit, for 2n − 3 Toffolis if that is clean and 4n − 8 if
        not. Qiskit's version comes already lowered to T gates, so its Toffolis cannot be counted.
        """
        if len(controls) <= 2:
            kind = (X, CX, CCX)[len(controls)]
            first, second, third, *_ = (*controls, target, _UNUSED, _UNUSED)
            self._add(kind, first, second, third)
            return
        # The spare takes the AND of the first two controls, and the ladder that of the others.
        toggle_spare = Gates()
        toggle_spare._add(CCX, controls[0], controls[1], spare)
        ladder, holder = _and_ladder(controls)
        flip_target = Gates(ladder)
        flip_target._add(CCX, spare, holder, target)
        flip_target.extend(ladder.inverse())

        self.extend(Gates(toggle_spare, flip_target, toggle_spare))
        if not clean:
            self.extend(flip_target)  # This cancels what the spare's own value did.

    def mcz(self, qubits: Sequence[int], spare: int, clean: bool) -> None:
        """Negate the states in which all these qubits are set."""
        if qubits:
            self.h(qubits[-1:])
            self.mcx(qubits[:-1], qubits[-1], spare, clean)
            self.h(qubits[-1:])

    def extend(self, other: Gates) -> None:
        check_gate_count(len(self) + len(other))
        self._slots.extend(other._slots)
        self._angles.extend(other._angles)

    def repeat(self, template: Gates, wirings: ArrayLike) -> None:
        """Add a template once for each row of ``wirings``, with its qubit i on ``row[i]``."""
        rows = np.asarray(wirings, np.intc)
        if not len(rows):
            return
        check_gate_count(len(self) + len(rows) * len(template))
        # An unused slot is −1, and so reads this last column.
        rows = np.column_stack([rows, np.full(len(rows), _UNUSED, np.intc)])
        tables = np.tile(template.table(), (len(rows), 1, 1))
        tables[:, :, 1:] = rows[:, template.table()[:, 1:]]
        self._slots.frombytes(tables.tobytes())
        self._angles.extend(template._angles * len(rows))

    def insert(self, position: int, other: Gates) -> None:
        """Put other gates before the gate of that number."""
        slot = _INTEGERS_PER_GATE * position
        self._slots[slot:slot] = other._slots
        self._angles[position:position] = other._angles

    def table(self) -> np.ndarray:
        """View the gates as rows of a kind and three qubits, of which unused ones are negative."""
        return np.frombuffer(self._slots, np.intc).reshape(-1, _INTEGERS_PER_GATE)

    def angles(self) -> np.ndarray:
        return np.frombuffer(self._angles)

    def inverse(self, start: int = 0, stop: int | None = None) -> Gates:
        """Return the gates that undo these, or a stretch of them."""
        table = self.table()[start:stop][::-1].copy()
        table[:, 0] = _INVERSE_KINDS[table[:, 0]]
        angles = -self.angles()[start:stop][::-1]
        result = Gates()
        result._slots.frombytes(table.tobytes())
        result._angles.frombytes(angles.tobytes())
        return result

    def qubits(self) -> list[int]:
        """Return those that some gate acts on."""
        slots = self.table()[:, 1:]
        uses = np.bincount(slots[slots != _UNUSED])
        return np.flatnonzero(uses).tolist()

    def touches(self, qubit: int) -> bool:
        return bool((self.table()[:, 1:] == qubit).any())

    def by_kind(self) -> list[int]:
        """Count the gates of each kind."""
        return np.bincount(self.table()[:, 0], minlength=len(NAMES)).tolist()

    def by_name(self) -> dict[str, int]:
        """Count the gates by their names in Qiskit."""
        counts = dict.fromkeys(NAMES, 0)
        for name, count in zip(NAMES, self.by_kind(), strict=True):
            counts[name] += count
        return counts

    def price(self) -> int:
        """Count CX gates with Toffolis expanded, to choose between constructions."""
        counts = self.by_name()
        return counts["cx"] + CX_PER_TOFFOLI * counts["ccx"]

    def __iter__(self) -> Iterator[Gate]:
        slots = iter(self._slots)  # Each gate takes four items from this one iterator.
        return zip(slots, slots, slots, slots, self._angles, strict=True)


def _and_ladder(controls: Sequence[int]) -> tuple[Gates, int]:
    """Return gates that find the AND of all controls but the first two, and the qubit that has it.

    The result matters only where the first two are set. There, a control that is known to be 1 is
    as good as a clean qubit: a Toffoli and an X store an AND on it.
    """
    ladder = Gates()

    def store_and(first: int, second: int, target: int) -> None:
        ladder._add(CCX, first, second, target)
        ladder.x([target])

    # Going up, each pair of controls stores its AND on the control just before it.
    holders = []
    for position in range(2, len(controls) - 1, 2):
        store_and(controls[position], controls[position + 1], controls[position - 1])
        holders.append(controls[position - 1])
    if len(controls) % 2:
        holders.append(controls[-1])
    # Going down, those are joined one by one on the controls at even positions.
    holder = holders.pop()
    for number in reversed(range(len(holders))):
        store_and(holders[number], holder, controls[2 * number])
        holder = controls[2 * number]
    return ladder, holder


def append_gates(
    gates: Iterable[Gate], circuit: QuantumCircuit, *, unand: bool = False
) -> QuantumCircuit:
    """Append gates to a Qiskit circuit, and return it.

    With ``unand``, the undoing of an AND is a gate of that name, which is defined as ccx.
    """
    qubits = circuit.qubits
    for kind, first, second, third, angle in gates:
        if kind == CX:
            circuit.cx(qubits[first], qubits[second])
        elif kind == UNAND and unand:
            operands = (qubits[first], qubits[second], qubits[third])
            circuit.append(_unand_gate(), operands, copy=False)
        elif kind in (CCX, AND, UNAND):
            circuit.ccx(qubits[first], qubits[second], qubits[third])
        elif kind == RZ:
            circuit.rz(angle, qubits[first])
        elif kind == RY:
            circuit.ry(angle, qubits[first])
        else:
            getattr(circuit, NAMES[kind])(qubits[first])
    return circuit


@cache
def _unand_gate() -> Instruction:
    from qiskit import QuantumCircuit

    definition = QuantumCircuit(3, name="unand")
    definition.ccx(0, 1, 2)
    return definition.to_gate()
