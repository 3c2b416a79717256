"""The sphere decoder's variant for groups, whose codewords are too many to give each a tree.

One tree holds them all. Each of its rows is a subcarrier, which chooses a phase and a point
together. The permutations that agree with a group's choices so far are kept as a set of bits, one
for each row of the group's table, and a phase that would empty that set is not offered.

The radius starts at a known frame, and shrinks to each better one. As in `_gas_base.sphere`, rows
count from the leaves, and a node is a partial frame that lies inside the sphere.
"""

import numpy as np

from _gas_base.compiling import float_kernel
from _gas_base.sphere.factorisation_kernel import factorise, write_upper
from afdm._arguments import Complex, Floats, Ints

# The least ridge, as a share of G's mean diagonal entry.
# Arbitrary: it keeps a singular G factorisable, and moves no metric by as much as _TIE.
_LEAST_RIDGE = 1e-12
# A frame must beat the last by this share of G's trace. Arbitrary: well above rounding.
_TIE = 1e-11
# The trace when the channel erases everything. Arbitrary: tiny, but not zero.
_LEAST_TRACE = 1e-200


@float_kernel
def improve_symbols(
    gram: Complex,
    matched: Complex,
    choices: Complex,
    rows_with: Ints,
    ridge: float,
    max_nodes: int,
    symbols: Complex,
) -> tuple[int, bool]:
    """Improve on ``symbols`` in place. Return the nodes visited, and whether the budget ran out.

    Args:
        gram: G, of the metric x^H G x − 2 Re(b^H x).
        matched: b.
        choices: The symbols that each subcarrier can send, (N, phases, points).
        rows_with: The table's rows that give a place in a group a phase, (places, phases, words).
        ridge: Added to G's diagonal. It must change no decision.
        max_nodes: The budget.
        symbols: A valid frame.
    """
    size = len(matched)
    group_size, _, words = rows_with.shape
    _, phases, points = choices.shape
    trace = _LEAST_TRACE
    for n in range(size):
        trace += gram[n, n].real
    ridge = max(_LEAST_RIDGE * trace / size, min(ridge, trace))
    order = np.empty(size, np.int64)
    lower = np.empty_like(gram)
    upper = np.empty_like(gram)
    centre = np.empty_like(matched)
    factorise(gram, np.full(size, ridge), matched, order, lower, centre)
    write_upper(order, lower, upper)
    tie = _TIE * trace
    radius = _distance(upper, centre, order, symbols) - tie

    parents = _parents_in_group(order, group_size)
    possible = np.full((size + 1, words), -1, np.int64)  # The table's rows left after each row.
    terms = np.empty((size, phases * points))  # What each untried choice adds to the distance.
    chosen = np.empty(size, np.complex128)
    distances = np.zeros(size + 1)  # The sum of the terms from a row up to the root.
    row = size - 1
    nodes = 0
    entering = True
    while row < size:
        subcarrier = order[row]
        place = subcarrier % group_size
        if entering:
            residual = centre[row]
            for above in range(np.uint64(row + 1), np.uint64(size)):
                residual -= upper[row, above] * chosen[above]
            _fill_terms(
                terms[row],
                residual,
                upper[row, row].real,
                choices[subcarrier],
                rows_with[place],
                possible[parents[row]],
            )
            entering = False

        # Choices are tried in order of their terms, so once one falls outside, all the rest do.
        best = terms[row].argmin()
        distance = distances[row + 1] + terms[row, best]
        if distance >= radius:
            row += 1
            continue
        if nodes == max_nodes:
            return nodes, True
        nodes += 1
        terms[row, best] = np.inf

        phase = best // points
        chosen[row] = choices[subcarrier, phase, best % points]
        for word in range(words):
            possible[row, word] = possible[parents[row], word] & rows_with[place, phase, word]
        if row == 0:
            radius = distance - tie
            for each in range(size):
                symbols[order[each]] = chosen[each]
            row = 1
        else:
            distances[row] = distance
            row -= 1
            entering = True
    return nodes, False


@float_kernel
def _distance(upper: Complex, centre: Complex, order: Ints, symbols: Complex) -> float:
    """Return ‖centre − upper·x‖² for the symbols x, taken in that order."""
    total = 0.0
    for row in range(len(order)):
        error = centre[row]
        for above in range(row, len(order)):
            error -= upper[row, above] * symbols[order[above]]
        total += error.real**2 + error.imag**2
    return total


@float_kernel
def _parents_in_group(order: Ints, group_size: int) -> Ints:
    """Return for each row the nearest one above it in the same group, or else the root, N."""
    size = len(order)
    parents = np.empty(size, np.int64)
    latest = np.full(size // group_size, size)
    for row in range(size - 1, -1, -1):
        group = order[row] // group_size
        parents[row] = latest[group]
        latest[group] = row
    return parents


@float_kernel
def _fill_terms(
    terms: Floats,
    residual: complex,
    pivot: float,
    choices: Complex,
    rows_with: Ints,
    possible: Ints,
) -> None:
    """Write what each choice adds to the distance, or infinity if its phase is not on offer."""
    phases, points = choices.shape
    for phase in range(phases):
        rows_left = 0
        for word in range(len(possible)):
            rows_left |= possible[word] & rows_with[phase, word]
        for point in range(points):
            error = residual - pivot * choices[phase, point]
            term = error.real**2 + error.imag**2
            terms[phase * points + point] = term if rows_left else np.inf
