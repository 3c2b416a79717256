"""A block of registers that hold a permutation."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gas._model.polynomials.candidates import Bits
from gas._model.starts.interface import Block
from gas._model.starts.plan import Plan, Proposal
from gas._model.starts.ranged_rows import RangedRow
from gas._model.starts.zdd import DEAD, Zdd

# CX gates for each n³. Derived: n³/3 controlled swaps of 8 CX, rounded down.
_ONE_HOT_PRICE = 2
# CX gates for each n²·w, with registers of w bits. Derived: n²/2 exchanges, each with four
# comparisons of about 2w Toffolis.
_BINARY_PRICE = 24

_RowsThrough = dict[tuple[int, int], list[RangedRow]]
"""[bit, length]: the rows of that many bits that have this bit."""


@dataclass(frozen=True)
class Permutation(Block):
    """n registers that hold 0..n − 1 in some order, each one-hot or in binary, low bit first."""

    registers: tuple[tuple[int, ...], ...]
    binary: bool = False

    @classmethod
    def in_binary(cls, size: int, first: int) -> Permutation:
        """Return ``size`` binary registers side by side, from the bit ``first`` on."""
        width = (size - 1).bit_length()
        firsts = (first + register * width for register in range(size))
        return cls(tuple(tuple(range(bit, bit + width)) for bit in firsts), binary=True)

    @cached_property
    def members(self) -> tuple[int, ...]:  # type: ignore[override]
        return tuple(bit for register in self.registers for bit in register)

    @property
    def count(self) -> int:
        return math.factorial(len(self.registers))

    @property
    def price(self) -> int:
        size = len(self.registers)
        if self.binary:
            return _BINARY_PRICE * size * len(self.members)
        return _ONE_HOT_PRICE * size**3

    def contains(self, bits: Bits) -> bool:
        return set(self.values_in(bits)) == set(range(len(self.registers)))

    def values_in(self, bits: Bits) -> list[int | None]:
        """Return the value that each register holds, or None where its bits stand for none."""
        values: list[int | None] = []
        for register, codes in zip(self.registers, self.indicators, strict=True):
            ones = tuple(bit for bit in register if bits[bit])
            values.append(codes.index(ones) if ones in codes else None)
        return values

    def sample(self, rng: np.random.Generator) -> list[int]:
        values = rng.permutation(len(self.registers))
        ones: list[int] = []
        for codes, value in zip(self.indicators, values, strict=True):
            ones += codes[value]
        return ones

    def __str__(self) -> str:
        encoding = "binary" if self.binary else "one-hot"
        return f"a {encoding} permutation of {len(self.registers)}"

    @property
    def max_weight(self) -> int:
        # Each value is held once, and sets as many bits in one register as in another.
        return sum(len(ones) for ones in self.indicators[0])

    @cached_property
    def indicators(self) -> list[list[tuple[int, ...]]]:
        """[register][value]: the bits that are set."""
        values = range(len(self.registers))
        return [[self._code(register, value) for value in values] for register in self.registers]

    def _code(self, register: tuple[int, ...], value: int) -> tuple[int, ...]:
        if self.binary:
            return tuple(bit for place, bit in enumerate(register) if (value >> place) & 1)
        return (register[value],)

    def add_paths(self, zdd: Zdd, first: int, after: int) -> int:
        """Add, for each set of values that the first registers use, the next register's choices."""
        size = len(self.registers)
        all_used = (1 << size) - 1
        node_of = {all_used: after}  # By the mask of the values used.
        for used in reversed(range(all_used)):
            register = used.bit_count()
            node = DEAD
            for value in reversed(range(size)):
                if not used & (1 << value):
                    indicator = first + register * size + value
                    node = zdd.add(indicator, high=node_of[used | (1 << value)], low=node)
            node_of[used] = node
        return node_of[0]


def recognise(plan: Plan) -> Iterator[Proposal]:
    """Propose each n × n matrix of bits whose rows sum to 1, and whose columns to at most 1.

    The bits may come in any order. Any "exactly one" constraint is tried as a row of the matrix.
    The constraints that cross it would be the columns, and those that cross a column the rows.
    """
    at_most_one = [row for row in plan.rows if row.is_cardinality and row.high == 1]
    exactly_one = [row for row in at_most_one if row.low == 1 and len(row.weights) > 1]
    through = _rows_through(at_most_one, lengths={len(row.weights) for row in exactly_one})

    for first_row in exactly_one:
        if not plan.is_free(first_row.weights):
            continue
        columns = _crossing(first_row, through)
        column_of = {bit: j for j, column in enumerate(columns) for bit in column.weights}
        if not columns or not plan.is_free(column_of):
            continue
        rows = _crossing(columns[0], through)
        if not rows or not all(_is_matrix_row(row, column_of) for row in rows):
            continue
        registers = tuple(tuple(sorted(row.weights, key=column_of.__getitem__)) for row in rows)
        constraints = [source for line in rows + columns for source in line.sources]
        yield Proposal(Permutation(registers), constraints)


def _rows_through(rows: list[RangedRow], lengths: set[int]) -> _RowsThrough:
    """Index the rows of these lengths by their bits, with "exactly one" before "at most one"."""
    through: _RowsThrough = defaultdict(list)
    for row in sorted(rows, key=lambda row: -row.low):
        length = len(row.weights)
        if length in lengths:
            for bit in row.weights:
                through[bit, length].append(row)
    return through


def _crossing(line: RangedRow, through: _RowsThrough) -> list[RangedRow]:
    """Return disjoint rows as long as this one, which each share one of its bits, or else none."""
    found: list[RangedRow] = []
    used: set[int] = set()
    for bit in line.weights:
        for other in through[bit, len(line.weights)]:
            if other is line:  # Comparing it with itself at each bit takes quadratic time.
                continue
            shared = other.weights.keys() & line.weights.keys()
            if len(shared) == 1 and used.isdisjoint(other.weights):
                found.append(other)
                used.update(other.weights)
                break
        else:
            return []
    return found


def _is_matrix_row(row: RangedRow, column_of: dict[int, int]) -> bool:
    """Return whether a row sums to exactly 1, and has each of its bits in a different column."""
    columns = {column_of[bit] for bit in row.weights if bit in column_of}
    return row.low == 1 and len(columns) == len(row.weights)
