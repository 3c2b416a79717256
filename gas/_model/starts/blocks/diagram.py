"""The counting diagram: the strings that keep a few weighted sums within their limits."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gas._model.numbers import draw_below
from gas._model.polynomials.objectives import Bits

MAX_NODES = 1 << 17
MAX_SUM_BITS = 20
"""The running sums that are open at one bit take at most this many qubits together."""

State = tuple[int, ...]
"""The running sums of the rows that are open."""


class Row(NamedTuple):
    """low ≤ Σ weights[bit]·bit ≤ high."""

    weights: dict[int, int]
    low: int
    high: int


class Node(NamedTuple):
    """How many strings follow from here, and the state after a 0 and after a 1, if any does."""

    completions: int
    following: tuple[State | None, State | None]


class Diagram:
    """Layer i holds the sums that the first i members can reach and still complete.

    ``built`` is false if it outgrew the limits, and ``work`` is the sums that were tried.
    """

    def __init__(self, rows: Sequence[Row], most: int = MAX_NODES) -> None:
        self.rows = tuple(rows)
        self.members = tuple(sorted({bit for row in rows for bit in row.weights}))
        self.open: list[tuple[int, ...]] = [()]
        """The rows that have begun before each layer and not ended."""
        self.layers: list[dict[State, Node]] = []
        self.work = sum(len(row.weights) for row in rows)
        self.built = self._build(min(most, MAX_NODES)) and self.sum_bits <= MAX_SUM_BITS

    def _build(self, most: int) -> bool:
        rows_of: dict[int, list[int]] = {bit: [] for bit in self.members}
        for number, row in enumerate(self.rows):
            for bit in row.weights:
                rows_of[bit].append(number)
        # The sums from which each row can still be met, given the weights that are to come.
        floors = [row.low - sum(w for w in row.weights.values() if w > 0) for row in self.rows]
        ceilings = [row.high - sum(w for w in row.weights.values() if w < 0) for row in self.rows]
        ends = [max(row.weights) for row in self.rows]
        forward: list[dict[State, list[State | None]]] = []
        states: set[State] = {()}
        for bit in self.members:
            before, weights = self.open[-1], {r: self.rows[r].weights[bit] for r in rows_of[bit]}
            after = tuple(sorted(r for r in {*before, *weights} if ends[r] > bit))
            for r, weight in weights.items():
                floors[r], ceilings[r] = floors[r] + max(weight, 0), ceilings[r] + min(weight, 0)
            forward.append({state: [] for state in sorted(states)})
            for state, following in forward[-1].items():
                sums = dict.fromkeys(weights, 0) | dict(zip(before, state, strict=True))
                for _ in (0, 1):
                    alive = all(floors[r] <= sums[r] <= ceilings[r] for r in weights)
                    following.append(tuple([sums[r] for r in after]) if alive else None)
                    for r, weight in weights.items():
                        sums[r] += weight
            states = {s for pair in forward[-1].values() for s in pair if s is not None}
            self.open.append(after)
            self.work += len(states) * max(1, len(after))
            if self.work > most or len(after) > MAX_SUM_BITS:
                return False
        self.layers = [{(): Node(1, (None, None))}]
        for layer in reversed(forward):
            later, nodes = self.layers[-1], {}
            for state, (zero, one) in layer.items():
                if ways := sum(later[s].completions for s in (zero, one) if s in later):
                    pair = zero if zero in later else None, one if one in later else None
                    nodes[state] = Node(ways, pair)
            self.layers.append(nodes)
        self.layers.reverse()
        return True

    @property
    def count(self) -> int:
        return self.layers[0][()].completions if self.layers[0] else 0

    @cached_property
    def widths(self) -> list[int]:
        """The bits of each row's sum that tell apart its values in any one layer."""
        spans = [0] * len(self.rows)
        for open_rows, layer in zip(self.open, self.layers, strict=True):
            for r, sums in zip(open_rows, zip(*layer, strict=True), strict=False):
                spans[r] = max(spans[r], max(sums) - min(sums))
        return [span.bit_length() for span in spans]

    @cached_property
    def sum_bits(self) -> int:
        """The most qubits that running sums take while one bit is added to them."""
        pairs = zip(self.open, self.open[1:], strict=False)
        return max(sum(self.widths[r] for r in {*before, *after}) for before, after in pairs)

    @cached_property
    def max_weight(self) -> int:
        most: dict[State, int] = {(): 0}
        for layer in reversed(self.layers[:-1]):
            most = {
                state: max(bit + most[s] for bit, s in enumerate(node.following) if s is not None)
                for state, node in layer.items()
            }
        return most[()]

    @cached_property
    def price(self) -> int:
        """About the CX gates that prepare it, a Toffoli being six."""
        total = 0
        for open_rows, layer in zip(self.open, self.layers, strict=True):
            controls = sum(self.widths[r] for r in open_rows)
            total += min(2**controls, 12 * controls * len(layer))
        for row, width in zip(self.rows, self.widths, strict=True):
            for weight in row.weights.values():
                digits = (weight ^ 3 * weight) >> 1  # The places of its signed binary digits.
                lengths = (width - place for place in range(width) if digits >> place & 1)
                total += sum(2 + 12 * (length - 1) ** 2 for length in lengths)
        return total

    def contains(self, bits: Bits) -> bool:
        sums = (sum(w for bit, w in row.weights.items() if bits[bit]) for row in self.rows)
        return all(row.low <= total <= row.high for row, total in zip(self.rows, sums, strict=True))

    def sample(self, rng: np.random.Generator) -> list[int]:
        rank, node, ones = draw_below(self.count, rng), self.layers[0][()], []
        for bit, later in zip(self.members, self.layers[1:], strict=True):
            state, one = node.following
            if rank >= (zeros := 0 if state is None else later[state].completions):
                rank, state = rank - zeros, one
                ones.append(bit)
            node = later[state or ()]
        return ones

    def __str__(self) -> str:
        return f"a counting diagram on {len(self.members)} bits"
