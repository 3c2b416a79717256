"""The counting diagram: a block of the strings that keep a few weighted sums within their ranges.

The bits are decided one at a time, and all that matters of the earlier ones is each row's running
sum. So a layer of the diagram has one node for each combination of sums. A node knows how many
strings follow from it, which is enough to count, draw and prepare them uniformly.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gas._model.numbers import draw_below
from gas._model.polynomials.candidates import Bits
from gas._model.starts.interface import CX_PER_TOFFOLI, Block
from gas._model.starts.plan import Contradiction, Plan, Proposal
from gas._model.starts.ranged_rows import RangedRow
from gas._model.starts.zdd import DEAD, Zdd

# Work is counted in running sums that are tried. The limits are stated in docs/modelling.md.
MAX_WORK = 1 << 17
"""The most work for one diagram. Arbitrary: it keeps the choice of a start to about a second."""
MAX_TOTAL_WORK = 2 * MAX_WORK
"""The most for all of a problem's. Arbitrary: after one that fails there is room for another."""
MAX_SUM_BITS = 20
"""The most qubits for the running sums that are open at one bit. Arbitrary."""
# What an attempt is charged besides, so that very many short rows also reach the limit. Arbitrary.
_WORK_PER_ATTEMPT = 64
# Looking through this many duplicate rows is charged as one unit of work. Arbitrary.
_DUPLICATES_PER_WORK = 8
# A row is heavy if its weights add up to more than this for each bit of the problem. Arbitrary.
_HEAVY_WEIGHT_PER_BIT = 16

Sums = tuple[int, ...]
"""The running sums of the rows that are open."""
_Successors = dict[Sums, list[Sums | None]]
"""The sums after a 0 and after a 1. None stands for a bit that would break a row."""


class Node(NamedTuple):
    """How many strings follow from some sums, and the sums after each bit, if any string has it."""

    completions: int
    after_zero: Sums | None
    after_one: Sums | None


class Diagram(Block):
    """The strings that meet some linear rows. `build_diagram` makes one.

    Attributes:
        open_rows: [i]: the numbers of the rows that begin before member i, and do not end before
            it. These are the rows whose sums tell apart the nodes of layer i.
        layers: [i]: the sums that the first i members can reach and the others can complete.
    """

    def __init__(
        self,
        rows: Sequence[RangedRow],
        members: tuple[int, ...],
        open_rows: list[tuple[int, ...]],
        layers: list[dict[Sums, Node]],
    ) -> None:
        self._rows = tuple(rows)
        self.members = members
        self.open_rows = open_rows
        self.layers = layers

    @property
    def count(self) -> int:
        if not self.layers[0]:
            return 0
        return self.layers[0][()].completions

    def completions(self, layer: int, sums: Sums | None) -> int:
        """Return the number of strings that follow from a node's successor in that layer."""
        if sums is None:
            return 0
        return self.layers[layer][sums].completions

    @cached_property
    def widths(self) -> list[int]:
        """[row]: the bits of its sum that tell apart its values in any one layer."""
        spans = [0] * len(self.rows)
        for open_rows, layer in zip(self.open_rows, self.layers, strict=True):
            sums_by_row = zip(*layer, strict=True)  # Empty if no string meets the rows.
            for row, sums in zip(open_rows, sums_by_row, strict=False):
                spans[row] = max(spans[row], max(sums) - min(sums))
        return [span.bit_length() for span in spans]

    @cached_property
    def sum_bits(self) -> int:
        """The most qubits that running sums take while one bit is added to them."""
        rows_at_bit = ({*before, *after} for before, after in pairwise(self.open_rows))
        return max(sum(self.widths[row] for row in rows) for rows in rows_at_bit)

    @cached_property
    def price(self) -> int:
        total = 0
        for open_rows, layer in zip(self.open_rows, self.layers, strict=True):
            controls = sum(self.widths[row] for row in open_rows)
            multiplexed = 2**controls
            node_by_node = 2 * controls * CX_PER_TOFFOLI * len(layer)
            total += min(multiplexed, node_by_node)
        for row, width in zip(self.rows, self.widths, strict=True):
            for weight in row.weights.values():
                total += 2 * _addition_price(weight, width)  # It is added, and later uncomputed.
        return total

    def contains(self, bits: Bits) -> bool:
        for row in self.rows:
            total = sum(weight for bit, weight in row.weights.items() if bits[bit])
            if not row.low <= total <= row.high:
                return False
        return True

    def sample(self, rng: np.random.Generator) -> list[int]:
        """Draw a rank and follow it down. At each node, the strings with a 0 rank first."""
        rank = draw_below(self.count, rng)
        sums: Sums | None = ()
        ones = []
        for place, bit in enumerate(self.members):
            assert sums is not None
            node = self.layers[place][sums]
            with_zero = self.completions(place + 1, node.after_zero)
            if rank < with_zero:
                sums = node.after_zero
            else:
                rank -= with_zero
                sums = node.after_one
                ones.append(bit)
        return ones

    def __str__(self) -> str:
        return f"a counting diagram on {len(self.members)} bits"

    @cached_property
    def max_weight(self) -> int:
        most_ones: dict[Sums, int] = {(): 0}
        for layer in reversed(self.layers[:-1]):
            later = most_ones
            most_ones = {}
            for sums, node in layer.items():
                steps = ((0, node.after_zero), (1, node.after_one))
                most_ones[sums] = max(bit + later[to] for bit, to in steps if to is not None)
        return most_ones[()]

    @property
    def rows(self) -> tuple[RangedRow, ...]:
        return self._rows

    def add_paths(self, zdd: Zdd, first: int, after: int) -> int:
        node_of: dict[Sums | None, int] = {(): after}
        for place in reversed(range(len(self.members))):
            later = node_of
            node_of = {}
            for sums, node in self.layers[place].items():
                high = later.get(node.after_one, DEAD)
                low = later.get(node.after_zero, DEAD)
                node_of[sums] = zdd.add(first + place, high, low)
        return node_of[()]


def _addition_price(weight: int, width: int) -> int:
    """Return the CX gates that add a weight to a sum: an increment for each signed binary digit."""
    nonzero_digits = (weight ^ (3 * weight)) >> 1  # A mask of the places in its non-adjacent form.
    total = 0
    for place in range(width):
        if (nonzero_digits >> place) & 1:
            carries = width - place - 1
            total += 1 + CX_PER_TOFFOLI * carries**2
    return total


def build_diagram(rows: Sequence[RangedRow], max_work: int) -> tuple[Diagram | None, int]:
    """Return the diagram of some rows, or None if it outgrows the limits, and the work done."""
    rows_of_bit: dict[int, dict[int, int]] = {}  # [bit][row]: the weight.
    for number, row in enumerate(rows):
        for bit, weight in row.weights.items():
            rows_of_bit.setdefault(bit, {})[number] = weight
    members = tuple(sorted(rows_of_bit))
    last_bits = [max(row.weights) for row in rows]
    # The range of running sums from which each row can still be met, given the weights to come.
    floors = [row.low - sum(w for w in row.weights.values() if w > 0) for row in rows]
    ceilings = [row.high - sum(w for w in row.weights.values() if w < 0) for row in rows]

    work = sum(len(row.weights) for row in rows)
    open_rows: list[tuple[int, ...]] = [()]
    successors: list[_Successors] = []
    reached: set[Sums] = {()}
    for bit in members:
        weights = rows_of_bit[bit]
        for number, weight in weights.items():
            floors[number] += max(weight, 0)
            ceilings[number] += min(weight, 0)
        before = open_rows[-1]
        after = tuple(sorted(number for number in {*before, *weights} if last_bits[number] > bit))

        layer: _Successors = {}
        for sums in sorted(reached):
            with_zero = dict.fromkeys(weights, 0) | dict(zip(before, sums, strict=True))
            with_one = with_zero | {r: with_zero[r] + weight for r, weight in weights.items()}
            layer[sums] = []
            for totals in (with_zero, with_one):
                can_be_met = all(floors[r] <= totals[r] <= ceilings[r] for r in weights)
                layer[sums].append(tuple([totals[r] for r in after]) if can_be_met else None)
        reached = {sums for pair in layer.values() for sums in pair if sums is not None}
        successors.append(layer)
        open_rows.append(after)

        work += len(reached) * max(1, len(after))
        if work > max_work or len(after) > MAX_SUM_BITS:
            return None, work

    diagram = Diagram(rows, members, open_rows, _counted_layers(successors))
    if diagram.sum_bits > MAX_SUM_BITS:
        return None, work
    return diagram, work


def _counted_layers(successors: list[_Successors]) -> list[dict[Sums, Node]]:
    """Count each node's completions from the last layer back, and drop those that have none."""
    layers: list[dict[Sums, Node]] = [{(): Node(1, None, None)}]
    for layer in reversed(successors):
        later = layers[-1]
        nodes = {}
        for sums, pair in layer.items():
            after_zero, after_one = (to if to in later else None for to in pair)
            completions = sum(later[to].completions for to in pair if to in later)
            if completions:
                nodes[sums] = Node(completions, after_zero, after_one)
        layers.append(nodes)
    layers.reverse()
    return layers


def recognise(plan: Plan) -> Iterator[Proposal]:
    """Propose a diagram for each linear row that is left, until the work runs out.

    Blocks may not overlap. So a row's diagram also takes in the rows of the blocks that it touches,
    and replaces those blocks.
    """
    work = 0
    for row in [*_most_promising_first(plan), *plan.duplicate_rows]:
        if row.low > row.high:
            raise Contradiction
        if work > MAX_TOTAL_WORK or row.sources[0] in plan.absorbed:
            continue
        work += _WORK_PER_ATTEMPT + len(plan.duplicate_rows) // _DUPLICATES_PER_WORK

        new_rows = [row, *_duplicate_rows_touching(row, plan)]
        touched = plan.blocks_on(bit for new_row in new_rows for bit in new_row.weights)
        old_rows = _rows_of(touched)
        if old_rows is None:
            continue
        diagram, spent = build_diagram(new_rows + old_rows, min(MAX_WORK, MAX_TOTAL_WORK - work))
        work += spent
        if diagram is not None:
            constraints = [source for new_row in new_rows for source in new_row.sources]
            yield Proposal(diagram, constraints, replaces=touched, only_if_cheaper=True)


def _most_promising_first(plan: Plan) -> list[RangedRow]:
    """Order the rows: light before heavy, then equalities first, then the longest first.

    A heavy row may use up the work and fail, so it waits for the others.
    """

    def order(row: RangedRow) -> tuple[bool, bool, int]:
        is_heavy = sum(map(abs, row.weights.values())) > _HEAVY_WEIGHT_PER_BIT * plan.size
        return is_heavy, not row.is_equality, -len(row.weights)

    return sorted(plan.rows, key=order)


def _duplicate_rows_touching(row: RangedRow, plan: Plan) -> list[RangedRow]:
    """Return the unused rows that leave one encoding of each value to the integers in a row."""
    return [
        other
        for other in plan.duplicate_rows
        if other is not row
        and other.sources[0] not in plan.absorbed
        and not row.weights.keys().isdisjoint(other.weights)
    ]


def _rows_of(blocks: list[Block]) -> list[RangedRow] | None:
    """Return the rows that state these blocks, or None if one of them has no such rows."""
    rows: list[RangedRow] = []
    for block in blocks:
        if block.rows is None:
            return None
        rows += block.rows
    return rows
