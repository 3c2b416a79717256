"""Proposes one random move, as a list of bits to flip."""

from __future__ import annotations

from numpy.random import Generator

from _gas_base.compiling import inlined, leaf
from gas._local_search.landscape import Landscape, Lists, State
from gas._local_search.moves import NONE, Moves

# How often a loose bit is flipped together with one that shares a constraint. Arbitrary.
_PAIRED_SHARE = 0.5
# A permutation of n gets this many reversals for n exchanges. Arbitrary: reversals take far longer,
# and only tours need them.
_REVERSALS = 6.0
# This share of the reversals is of values, and the rest of registers. Derived: nothing tells which
# way round a tour is written.
_BY_VALUE_SHARE = 0.5


@inlined
def random_below(rng: Generator, count: int) -> int:
    return int(rng.random() * count)


@inlined
def _random_entry(lists: Lists, number: int, rng: Generator) -> int:
    """Return a random entry of one of the lists."""
    first = lists.starts[number]
    length = lists.starts[number + 1] - first
    return lists.entries[first + random_below(rng, length)]


@inlined
def propose(landscape: Landscape, state: State, moves: Moves, bit: int, rng: Generator) -> int:
    """Write a move that concerns ``bit`` into ``moves.flips``, and return its length."""
    if moves.register_of_bit[bit] != NONE:
        return _permute(moves, moves.register_of_bit[bit], rng)
    moves.flips[0] = bit

    group = moves.group_of_bit[bit]
    if group != NONE:
        # The group keeps its weight if a bit of the other value is flipped too.
        partner = bit
        while state.bits[partner] == state.bits[bit]:
            partner = _random_entry(moves.bits_of_group, group, rng)
        moves.flips[1] = partner
        return 2

    # A loose bit is flipped alone, or with another from one of its constraints, which may then
    # still hold.
    starts = landscape.rows_of_bit.starts
    has_constraints = len(state.values) > landscape.objective_rows
    if not has_constraints or starts[bit] == starts[bit + 1]:
        return 1
    if rng.random() >= _PAIRED_SHARE:
        return 1
    row = _random_entry(landscape.rows_of_bit, bit, rng)
    if row < landscape.objective_rows:
        return 1
    partner = _random_entry(moves.loose_bits_of_row, row, rng)
    moves.flips[1] = partner
    return 1 if partner == bit else 2


@leaf
def _permute(moves: Moves, register: int, rng: Generator) -> int:
    """Exchange two registers' values, or reverse a stretch of registers or of values.

    A reversal is the 2-opt move of a tour, whichever way round the tour is written.
    """
    first = moves.first_register[register]
    count = moves.register_count[register]
    one = register - first
    other = (one + 1 + random_below(rng, count - 1)) % count
    low = min(one, other)
    high = max(one, other)
    reverses = rng.random() * (count + _REVERSALS) < _REVERSALS
    by_value = reverses and rng.random() < _BY_VALUE_SHARE

    length = 0
    for place in range(count):
        old = moves.held[first + place]
        new = old
        if by_value:
            if low <= old <= high:
                new = low + high - old
        elif place in (low, high) or (reverses and low < place < high):
            new = moves.held[first + low + high - place]
        moves.proposed[first + place] = new
        if new != old:
            length = _list_flips(moves, first + place, old, new, length)
    return length


@inlined
def _list_flips(moves: Moves, register: int, old: int, new: int, length: int) -> int:
    """Append the bits that change with a register's value, and return the new length."""
    starts, bits = moves.bits_of_register
    first = starts[register]
    if not moves.is_binary[register]:
        moves.flips[length] = bits[first + old]
        moves.flips[length + 1] = bits[first + new]
        return length + 2
    differing = old ^ new
    for digit in range(starts[register + 1] - first):
        if (differing >> digit) & 1:
            moves.flips[length] = bits[first + digit]
            length += 1
    return length


@inlined
def commit(moves: Moves, bit: int) -> None:
    """Note that the move which was last proposed has been made."""
    register = moves.register_of_bit[bit]
    if register != NONE:
        first = moves.first_register[register]
        for changed in range(first, first + moves.register_count[register]):
            moves.held[changed] = moves.proposed[changed]
