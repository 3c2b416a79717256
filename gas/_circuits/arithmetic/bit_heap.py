"""A sum of weighted bits, reduced by full adders: about one AND for each bit.

Carries stay on their ancillas, and are undone by measurement (Gidney, arXiv:1709.06648). When the
ancillas run out, the sum so far is spilled: it is added to a register, which frees them all.
"""

from __future__ import annotations

from functools import lru_cache, reduce
from operator import xor

from gas._circuits.arithmetic.workspace import ONE, ZERO, ParityBit, Workspace, bit_on
from gas._model.polynomials.algebra import Monomial

# Arbitrary: how many weights keep their digits.
_CACHED_WEIGHTS = 1 << 16


@lru_cache(maxsize=_CACHED_WEIGHTS)
def signed_digits(weight: int, window: int = 2) -> tuple[int, ...]:
    """Split a weight into the fewest parts ±d·2^k, where d is odd and below 2^(window − 1).

    This is its non-adjacent form of that width.

    >>> signed_digits(7), signed_digits(23, window=4)
    ((-1, 8), (7, 16))
    """
    modulus = 1 << window
    parts = []
    while weight:
        lowest_bit = weight & -weight
        digit = (weight // lowest_bit) % modulus
        if digit >= modulus // 2:
            digit -= modulus
        parts.append(digit * lowest_bit)
        weight -= digit * lowest_bit
    return tuple(parts)


class BitHeap:
    """A sum modulo 2^width, of a ``constant`` and of bits that are kept by their weights.

    Three bits of one weight at once become one of that weight and one of twice it. Only at the end
    is a weight split into digits, so bits that share a weight are multiplied by it once.
    """

    def __init__(self, workspace: Workspace, width: int, constant: int = 0) -> None:
        self.constant = constant
        self._workspace = workspace
        self._width = width
        self._modulus = 1 << width
        self._clear()

    def _clear(self) -> None:
        self._when_empty = self._workspace.checkpoint()
        self._bits_by_weight: dict[int, list[ParityBit]] = {}
        self._products: dict[Monomial, ParityBit] = {}
        self._digit_count = 0  # Each digit of each waiting bit will take an adder.

    @property
    def room(self) -> int:
        """The ancillas that are left once those for finishing the sum are set aside."""
        return self._workspace.room - self._digit_count - self._width

    def product(self, monomial: Monomial) -> ParityBit:
        """Return a product of key bits. Products with the same beginning share its ANDs."""
        last = bit_on(monomial[-1])
        if len(monomial) == 1:
            return last
        if monomial not in self._products:
            beginning = self.product(monomial[:-1])
            self._products[monomial] = bit_on(self._workspace.conjunction(beginning, last))
        return self._products[monomial]

    def add(self, bit: ParityBit, weight: int) -> None:
        bit, weight = self._with_positive_weight(bit, weight)
        if weight == 0:
            return
        if not bit.qubits:
            if bit.negated:  # The bit is always 1.
                self.constant += weight
            return
        waiting = self._bits_by_weight.setdefault(weight, [])
        waiting.append(bit)
        self._digit_count += len(signed_digits(weight))
        if len(waiting) == 3 and 2 * weight < self._modulus:
            first, second, third = _owned_first(waiting)
            total = self._workspace.writable(first)
            carry = self._workspace.full_adder(total, second, third)
            waiting[:] = [bit_on(total, owned=True)]
            self._digit_count -= 2 * len(signed_digits(weight))
            self.add(carry, 2 * weight)

    def spill(self, register: list[int]) -> None:
        """Add all but the constant to the register, and free every ancilla."""
        workspace = self._workspace
        columns = self._take_columns()
        # Going up, find the carries out of each place but the highest.
        checkpoints = [workspace.checkpoint()]
        for place in range(self._width - 1):
            columns[place + 1] += self._add_to_qubit(register[place], columns[place])
            checkpoints.append(workspace.checkpoint())
        # Going down, undo each place's adders, which needs the register's old bit. Only then add
        # the column to that bit for good, which takes no AND.
        for place in reversed(range(self._width)):
            if place + 1 < self._width:
                workspace.undo(checkpoints[place], checkpoints[place + 1])
            for bit in columns[place]:
                workspace.xor_into(bit, register[place])
        workspace.undo(self._when_empty, checkpoints[0])
        self._clear()

    def finish(self, register: list[int] | None) -> list[ParityBit]:
        """Return the sum's bits, lowest first, and keep the ancillas.

        If there is a register, the sum includes it, and the caller must put the constant in it.
        """
        columns = self._take_columns()
        bits = []
        for place in range(self._width):
            column = _owned_first(columns[place])
            if register is not None:
                column.insert(0, bit_on(register[place], owned=True))
            elif (self.constant >> place) & 1:
                column.append(ONE)
            if len(column) > 1 and place + 1 < self._width:
                total = self._workspace.writable(column[0])
                columns[place + 1] += self._add_to_qubit(total, column[1:])
                bits.append(bit_on(total))
            else:  # There is no carry, or it falls outside the sum.
                bits.append(reduce(xor, column, ZERO))
        return bits

    def _with_positive_weight(self, bit: ParityBit, weight: int) -> tuple[ParityBit, int]:
        """Bring a weight into 0..2^(width − 1), by w·b = w − w·¬b. The constant takes the w."""
        weight %= self._modulus
        if 2 * weight <= self._modulus:
            return bit, weight
        self.constant += weight
        return ~bit, self._modulus - weight

    def _take_columns(self) -> list[list[ParityBit]]:
        """Empty the heap into one column for each place value."""
        columns: list[list[ParityBit]] = [[] for _ in range(self._width)]
        for weight, waiting in self._bits_by_weight.items():
            digits = signed_digits(weight)
            for bit in waiting:
                if len(digits) > 1:  # Several columns read it, so none may overwrite it.
                    bit = bit._replace(owned=False)
                for digit in digits:
                    literal, place_value = self._with_positive_weight(bit, digit)
                    columns[place_value.bit_length() - 1].append(literal)
        self._bits_by_weight = {}
        return columns

    def _add_to_qubit(self, total: int, bits: list[ParityBit]) -> list[ParityBit]:
        """Add bits to a qubit, two at a time, and return the carries."""
        pairs = [bits[first : first + 2] for first in range(0, len(bits), 2)]
        return [self._workspace.full_adder(total, *pair) for pair in pairs]


def _owned_first(bits: list[ParityBit]) -> list[ParityBit]:
    """An adder overwrites its first bit, so it saves an ancilla if that one is owned."""
    return sorted(bits, key=lambda bit: not bit.owned)
