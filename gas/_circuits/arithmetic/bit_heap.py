"""A sum of weighted bits, reduced by full adders: about one AND for each bit.

Carries stay on their ancillas, and are undone by measurement (Gidney, arXiv:1709.06648). When the
ancillas run out, the sum so far is added to a register, which frees them all.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache, reduce
from operator import xor

from gas._circuits.arithmetic.workspace import ONE, ZERO, ParityBit, Workspace, parity_of
from gas._model.polynomials.algebra import Monomial


@lru_cache(maxsize=1 << 16)
def digits(weight: int, window: int = 2) -> tuple[int, ...]:
    """Split a weight into the fewest parts ±d·2^k, where d is odd and below 2^(window − 1)."""
    parts = []
    while weight:
        unit = weight & -weight
        digit = (weight // unit + (1 << window - 1)) % (1 << window) - (1 << window - 1)
        parts.append(digit * unit)
        weight -= digit * unit
    return tuple(parts)


class BitHeap:
    """A sum modulo 2^width. Three bits of one weight become one of it and one of twice it."""

    def __init__(self, workspace: Workspace, width: int, constant: int = 0) -> None:
        self._tape, self._width, self._modulus = workspace, width, 1 << width
        self.constant = constant
        self._clear()

    def _clear(self) -> None:
        self._start = self._tape.mark()
        self._pools: dict[int, list[ParityBit]] = {}
        self._products: dict[Monomial, ParityBit] = {}
        self._owed = 0

    @property
    def room(self) -> int:
        """The ancillas that are left once those for finishing the sum are set aside."""
        return self._tape.room - self._owed - self._width

    def product(self, monomial: Monomial) -> ParityBit:
        """Return a product of key bits. Products with the same beginning share its ANDs."""
        if len(monomial) == 1:
            return parity_of(*monomial)
        if monomial not in self._products:
            factors = self.product(monomial[:-1]), parity_of(monomial[-1])
            self._products[monomial] = parity_of(self._tape.conjunction(*factors))
        return self._products[monomial]

    def _positive(self, bit: ParityBit, weight: int) -> tuple[ParityBit, int]:
        weight %= self._modulus
        if 2 * weight <= self._modulus:
            return bit, weight
        self.constant += weight
        return ~bit, self._modulus - weight

    def add(self, bit: ParityBit, weight: int) -> None:
        bit, weight = self._positive(bit, weight)
        if not (weight and bit.qubits):
            self.constant += weight * bit.flipped
            return
        pool = self._pools.setdefault(weight, [])
        pool.append(bit)
        self._owed += len(digits(weight))
        if len(pool) == 3 and 2 * weight < self._modulus:
            first, second, third = sorted(pool, key=lambda bit: not bit.owned)
            total = self._tape.writable(first)
            pool[:] = [parity_of(total, owned=True)]
            self._owed -= 2 * len(digits(weight))
            self.add(self._tape.add(total, second, third), 2 * weight)

    def columns(self) -> list[list[ParityBit]]:
        """Empty the heap into one column for each place value."""
        columns: list[list[ParityBit]] = [[] for _ in range(self._width)]
        for weight, pool in self._pools.items():
            parts = digits(weight)
            for bit in pool:
                for part in parts:
                    literal, unit = self._positive(
                        bit._replace(owned=False) if parts[1:] else bit, part
                    )
                    columns[unit.bit_length() - 1].append(literal)
        self._pools = {}
        return columns

    def spill(self, register: list[int]) -> None:
        """Add all but the constant to the register, and free every ancilla."""
        workspace, columns, marks = self._tape, self.columns(), [self._tape.mark()]
        for total, column, above in zip(register, columns, columns[1:], strict=False):
            above += [workspace.add(total, *pair) for pair in _pairs(column)]
            marks.append(workspace.mark())
        for place in reversed(range(self._width)):
            # A carry is undone from the register's old bit, so that is restored before it changes.
            if place + 1 < self._width:
                workspace.undo(marks[place], marks[place + 1])
            for bit in columns[place]:
                workspace.load(bit, register[place])
        workspace.undo(self._start, marks[0])
        self._clear()

    def finish(self, register: list[int] | None) -> list[ParityBit]:
        """Return the sum's bits, lowest first, and keep the ancillas.

        A register must hold the constant, which it takes with no adder.
        """
        workspace, columns, bits = self._tape, [*self.columns(), []], []
        for place, column in enumerate(columns[:-1]):
            column.sort(key=lambda bit: not bit.owned)
            if register is not None:
                column.insert(0, parity_of(register[place], owned=True))
            elif self.constant >> place & 1:
                column.append(ONE)
            if len(column) > 1 and place + 1 < self._width:
                total = workspace.writable(column[0])
                columns[place + 1] += [workspace.add(total, *pair) for pair in _pairs(column[1:])]
                column = [parity_of(total)]
            bits.append(reduce(xor, column, ZERO))
        return bits


def _pairs(bits: list[ParityBit]) -> Iterator[list[ParityBit]]:
    return (bits[place : place + 2] for place in range(0, len(bits), 2))
