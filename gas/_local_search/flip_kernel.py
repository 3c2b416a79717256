"""Compiled steps that annealing and tabu search share. Work is counted in array entries read."""

from __future__ import annotations

from _gas_base.compiling import inlined, leaf
from gas._local_search.landscape import Indices, Landscape, State

# At each adaptation, the weight of a broken row grows by this factor. Once all hold, all weights
# shrink by it. So the candidate is feasible about half the time, and stays near the boundary.
# Arbitrary.
_WEIGHT_STEP = 1.03
# How far a weight may move from its first value. Arbitrary: it only keeps the floats finite.
_WEIGHT_RANGE = 1e9
# A binary search takes about as long as reading this many entries. Arbitrary: an estimate.
_WORK_PER_LOOKUP = 10


@inlined
def excess(value: float, floor: float, ceiling: float) -> float:
    """Return how far a value lies outside its range."""
    return max(value - ceiling, floor - value, 0.0)


@inlined
def _direction(state: State, bit: int) -> float:
    """Return what a flip adds to a bit: 1 or −1."""
    return 1.0 - 2.0 * state.bits[bit]


@inlined
def energy_change(landscape: Landscape, state: State, bit: int) -> float:
    """Return what flipping a bit would add to the energy."""
    starts, rows = landscape.rows_of_bit
    direction = _direction(state, bit)
    change = 0.0
    for slot in range(starts[bit], starts[bit + 1]):
        row = rows[slot]
        value = state.values[row]
        floor = landscape.floors[row]
        ceiling = state.ceilings[row]
        before = excess(value, floor, ceiling)
        after = excess(value + direction * state.slopes[slot], floor, ceiling)
        change += state.weights[row] * (after - before)
    return change


@leaf
def flip(landscape: Landscape, state: State, bit: int) -> int:
    """Flip a bit, bring the values and slopes up to date, and return the work."""
    direction = _direction(state, bit)
    starts, slots = landscape.pairs_of_bit
    for place in range(starts[bit], starts[bit + 1]):
        state.slopes[slots[place]] += direction * landscape.pair_coefficients[place]
    work = starts[bit + 1] - starts[bit]
    return work + _finish_flip(landscape, state, bit)


@inlined
def trial_flip(landscape: Landscape, state: State, bit: int, watched: Indices) -> int:
    """Flip a bit, and keep only the ``watched`` bits' slopes right. The same call undoes it.

    Most moves are refused, and so need not touch all of a bit's neighbours.
    """
    direction = _direction(state, bit)
    starts, slots = landscape.pairs_of_bit
    first_slots = landscape.rows_of_bit.starts
    for other in watched:
        # The bit's pairs are sorted by slot, so a binary search finds those with the other bit.
        place = starts[bit]
        end = starts[bit + 1]
        while place < end:
            middle = (place + end) // 2
            if slots[middle] < first_slots[other]:
                place = middle + 1
            else:
                end = middle
        while place < starts[bit + 1] and slots[place] < first_slots[other + 1]:
            state.slopes[slots[place]] += direction * landscape.pair_coefficients[place]
            place += 1
    return _WORK_PER_LOOKUP * len(watched) + _finish_flip(landscape, state, bit)


@inlined
def _finish_flip(landscape: Landscape, state: State, bit: int) -> int:
    """Do all of a flip except what the products of two bits add to the slopes."""
    direction = _direction(state, bit)
    starts, rows = landscape.rows_of_bit
    for slot in range(starts[bit], starts[bit + 1]):
        state.values[rows[slot]] += direction * state.slopes[slot]
    work = 1 + starts[bit + 1] - starts[bit]

    starts, terms = landscape.terms_of_bit
    term_starts, members = landscape.bits_of_term
    for term in terms[starts[bit] : starts[bit + 1]]:
        places = range(term_starts[term], term_starts[term + 1])
        coefficient = landscape.term_coefficients[term]
        ones = 0
        for place in places:
            ones += state.bits[members[place]]
        for place in places:
            other = members[place]
            if other == bit:
                continue
            # The term's share of the other bit's slope depends on the bits besides these two.
            ones_in_rest = ones - state.bits[bit] - state.bits[other]
            if landscape.term_is_parity[term]:
                # That share is +c while the others' parity is even, and −c while it is odd.
                shift = (4 * (ones_in_rest & 1) - 2) * coefficient
            else:
                rest_are_all_ones = ones_in_rest == len(places) - 2
                shift = coefficient if rest_are_all_ones else 0.0
            state.slopes[landscape.slots_of_term[place]] += direction * shift
        work += 2 * len(places)

    state.bits[bit] ^= 1
    return work


@inlined
def is_broken(landscape: Landscape, state: State, row: int) -> bool:
    return not landscape.floors[row] <= state.values[row] <= state.ceilings[row]


@leaf
def keep_if_best(landscape: Landscape, state: State) -> None:
    """Record the candidate if it is feasible and better than all before it."""
    cost = state.values[0]
    for row in range(1, landscape.objective_rows):
        cost = max(cost, state.values[row])
    if cost >= state.best_cost[0]:
        return
    for row in range(landscape.objective_rows, len(state.values)):
        if is_broken(landscape, state, row):
            return
    state.best_cost[0] = cost
    for bit in range(len(state.bits)):
        state.best_bits[bit] = state.bits[bit]
    if landscape.objective_rows > 1:
        # Of several objectives the worst counts, so only those that do not beat this one matter.
        for row in range(landscape.objective_rows):
            state.ceilings[row] = cost - 1


@leaf
def adapt_weights(landscape: Landscape, state: State) -> None:
    """Make the broken constraints dearer, or all of them cheaper if none is broken."""
    constraints = range(landscape.objective_rows, len(state.values))
    feasible = True
    for row in constraints:
        if is_broken(landscape, state, row):
            feasible = False
            heaviest = state.first_weights[row] * _WEIGHT_RANGE
            state.weights[row] = min(state.weights[row] * _WEIGHT_STEP, heaviest)
    if feasible:
        for row in constraints:
            lightest = state.first_weights[row] / _WEIGHT_RANGE
            state.weights[row] = max(state.weights[row] / _WEIGHT_STEP, lightest)
