"""A compact list of elementary gates. Estimates count the list that circuits are built from."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from qiskit import QuantumCircuit

from gas._circuits.depth_kernel import depth_of
from gas._errors import LimitError

Gate = tuple[int, int, int, int, float]
X, H, RZ, RY, CX, CCX = range(6)
_NAMES = ("x", "h", "rz", "ry", "cx", "ccx")
MAX_GATES = 60_000_000
_TOFFOLI_CX = 6
_TOFFOLI_T = 7
_UNUSED = -1


def check_gate_count(count: int, limit: int = MAX_GATES) -> None:
    if count > limit:
        raise LimitError(
            f"the circuit needs about {count:,} gates, beyond the limit of {limit:,}; "
            "use fewer terms, value qubits or rotations"
        )


@dataclass(frozen=True)
class GateCounts:
    """The gates of a circuit, with all-to-all connections. Toffolis are not expanded into CX.

    ``t`` charges 7 for a Toffoli, 1 for a rotation by an odd multiple of π/4, nothing for a
    multiple of π/2, and 3·log2(1/ε) for any other rotation, ε being the synthesis error.
    """

    cx: int
    toffoli: int
    rotation_gates: int
    depth: int
    t: int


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

    def rz(self, angle: float, qubit: int) -> None:
        self._add(RZ, qubit, angle=angle)

    def ry(self, angle: float, qubit: int) -> None:
        self._add(RY, qubit, angle=angle)

    def cx(self, control: int, target: int) -> None:
        self._add(CX, control, target)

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

    def _table(self) -> np.ndarray:
        return np.frombuffer(self._slots, np.intc).reshape(-1, 4)

    def inverse(self) -> Gates:
        result = Gates()
        result._slots.frombytes(self._table()[::-1].tobytes())
        result._angles.frombytes((-np.frombuffer(self._angles))[::-1].tobytes())
        return result

    def touches(self, qubit: int) -> bool:
        return bool((self._table()[:, 1:] == qubit).any())

    def by_name(self) -> dict[str, int]:
        counts = np.bincount(self._table()[:, 0], minlength=len(_NAMES)).tolist()
        return dict(zip(_NAMES, counts, strict=True))

    def price(self) -> int:
        """Count CX gates with Toffolis expanded, to choose between constructions."""
        kinds = self._table()[:, 0]
        return int((kinds == CX).sum() + _TOFFOLI_CX * (kinds == CCX).sum())

    def counts(self, t_per_rotation: int) -> GateCounts:
        table = self._table()
        kinds = table[:, 0]
        eighths = np.frombuffer(self._angles)[(kinds == RZ) | (kinds == RY)] / (np.pi / 4)
        exact = np.abs(eighths - np.rint(eighths)) < 1e-13
        toffoli = int((kinds == CCX).sum())
        odd = int((np.rint(eighths[exact]) % 2).sum())
        return GateCounts(
            cx=int((kinds == CX).sum()),
            toffoli=toffoli,
            rotation_gates=len(eighths),
            depth=depth_of(table, int(table[:, 1:].max(initial=0)) + 1),
            t=_TOFFOLI_T * toffoli + odd + t_per_rotation * int((~exact).sum()),
        )

    def __iter__(self) -> Iterator[Gate]:
        slots = iter(self._slots)
        return zip(slots, slots, slots, slots, self._angles, strict=True)


def append_gates(gates: Iterable[Gate], circuit: QuantumCircuit) -> QuantumCircuit:
    qubits = circuit.qubits
    for kind, a, b, c, angle in gates:
        if kind == CX:
            circuit.cx(qubits[a], qubits[b])
        elif kind == CCX:
            circuit.ccx(qubits[a], qubits[b], qubits[c])
        elif kind in (RZ, RY):
            (circuit.rz if kind == RZ else circuit.ry)(angle, qubits[a])
        else:
            (circuit.x if kind == X else circuit.h)(qubits[a])
    return circuit
