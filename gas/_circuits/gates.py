"""A compact list of elementary gates. Estimates count the list that circuits are built from."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from _gas_base.errors import LimitError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from qiskit.circuit import Instruction, QuantumCircuit

Gate = tuple[int, int, int, int, float]
X, H, RZ, RY, CX, CCX, Z, AND, UNAND = range(9)
"""AND is a Toffoli whose target is 0 before it, and UNAND one whose target is 0 after it."""
NAMES = ("x", "h", "rz", "ry", "cx", "ccx", "z", "ccx", "ccx")
_INVERSES = np.array([X, H, RZ, RY, CX, CCX, Z, UNAND, AND], np.intc)
MAX_GATES = 60_000_000
_TOFFOLI_CX = 6
_UNUSED = -1


def check_gate_count(
    count: int, limit: int = MAX_GATES, advice: str = "use fewer variables or terms"
) -> None:
    if count > limit:
        raise LimitError(
            f"the circuit needs about {count:,} gates, beyond the limit of {limit:,}; {advice}"
        )


class Gates:
    """Gates in order. Each is a kind, three qubit slots and an angle."""

    def __init__(self, *parts: Gates) -> None:
        self._slots = array("i")
        self._angles = array("d")
        for part in parts:
            self.extend(part)

    def __len__(self) -> int:
        return len(self._angles)

    def _add(self, kind: int, a: int, b: int = _UNUSED, c: int = _UNUSED, angle: float = 0) -> None:
        self._slots.extend((kind, a, b, c))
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

    def conjoin(self, first: int, second: int, target: int) -> None:
        """Write the AND of two qubits on one that is 0."""
        self._add(AND, first, second, target)

    def mcx(self, controls: Sequence[int], target: int, spare: int, clean: bool) -> None:
        """Flip the target if all n controls are set, after Khattar and Gidney (arXiv:2407.17966).

        From n = 3 it borrows the spare qubit, for 2n − 3 Toffolis if that is clean and 4n − 8 if
        not. Qiskit's version comes already lowered to T gates, so its Toffolis cannot be counted.
        """
        if len(controls) <= 2:
            a, b, c = [*controls, target, _UNUSED, _UNUSED][:3]
            self._add((X, CX, CCX)[len(controls)], a, b, c)
            return
        # Controls known to be set, given the earlier ones, serve as clean qubits for the later.
        ladder = Gates()
        pairs = range(2, len(controls) - 1, 2)
        stores = [(controls[k], controls[k + 1], controls[k - 1]) for k in pairs]
        holders = [controls[k - 1] for k in pairs] + list(controls[2 + 2 * len(pairs) :])
        gathered = holders.pop()
        for k in reversed(range(len(holders))):
            stores.append((holders[k], gathered, controls[2 * k]))
            gathered = controls[2 * k]
        for store in stores:
            ladder._add(CCX, *store)
            ladder.x(store[2:])
        toggle, middle = Gates(), Gates(ladder)
        toggle._add(CCX, controls[0], controls[1], spare)
        middle._add(CCX, spare, gathered, target)
        middle.extend(ladder.inverse())
        self.extend(Gates(toggle, middle, toggle, Gates() if clean else middle))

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
        # Unused slots read the last column.
        rows = np.column_stack([rows, np.full(len(rows), _UNUSED, np.intc)])
        tables = np.tile(template.table(), (len(rows), 1, 1))
        tables[:, :, 1:] = rows[:, template.table()[:, 1:]]
        self._slots.frombytes(tables.tobytes())
        self._angles.extend(template._angles * len(rows))

    def insert(self, position: int, other: Gates) -> None:
        self._slots[4 * position : 4 * position] = other._slots
        self._angles[position:position] = other._angles

    def table(self) -> np.ndarray:
        """View the gates as rows of a kind and three qubits, of which unused ones are negative."""
        return np.frombuffer(self._slots, np.intc).reshape(-1, 4)

    def angles(self) -> np.ndarray:
        return np.frombuffer(self._angles)

    def inverse(self, start: int = 0, stop: int | None = None) -> Gates:
        """Return the gates that undo these, or a stretch of them."""
        table = self.table()[start:stop][::-1].copy()
        table[:, 0] = _INVERSES[table[:, 0]]
        result = Gates()
        result._slots.frombytes(table.tobytes())
        result._angles.frombytes((-self.angles()[start:stop])[::-1].tobytes())
        return result

    def qubits(self) -> list[int]:
        """Return those that some gate acts on."""
        slots = self.table()[:, 1:]
        return np.flatnonzero(np.bincount(slots[slots >= 0])).tolist()

    def touches(self, qubit: int) -> bool:
        return bool((self.table()[:, 1:] == qubit).any())

    def by_kind(self) -> list[int]:
        return np.bincount(self.table()[:, 0], minlength=len(NAMES)).tolist()

    def by_name(self) -> dict[str, int]:
        counts = dict.fromkeys(NAMES, 0)
        for name, count in zip(NAMES, self.by_kind(), strict=True):
            counts[name] += count
        return counts

    def price(self) -> int:
        """Count CX gates with Toffolis expanded, to choose between constructions."""
        counts = self.by_name()
        return counts["cx"] + _TOFFOLI_CX * counts["ccx"]

    def __iter__(self) -> Iterator[Gate]:
        slots = iter(self._slots)
        return zip(slots, slots, slots, slots, self._angles, strict=True)


def append_gates(
    gates: Iterable[Gate], circuit: QuantumCircuit, *, unand: bool = False
) -> QuantumCircuit:
    """With ``unand``, the undoing of an AND is a gate of that name, which is defined as ccx."""
    qubits, undoing = circuit.qubits, _undoing() if unand else None
    for kind, a, b, c, angle in gates:
        if kind == CX:
            circuit.cx(qubits[a], qubits[b])
        elif kind == UNAND and undoing is not None:
            circuit.append(undoing, (qubits[a], qubits[b], qubits[c]), copy=False)
        elif kind in (CCX, AND, UNAND):
            circuit.ccx(qubits[a], qubits[b], qubits[c])
        elif kind in (RZ, RY):
            (circuit.rz if kind == RZ else circuit.ry)(angle, qubits[a])
        else:
            getattr(circuit, NAMES[kind])(qubits[a])
    return circuit


@cache
def _undoing() -> Instruction:
    from qiskit import QuantumCircuit

    definition = QuantumCircuit(3, name="unand")
    definition.ccx(0, 1, 2)
    return definition.to_gate()
