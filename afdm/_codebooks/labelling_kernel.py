"""Labels for the nodes of a graph, such that neighbours' labels differ in few bits.

The labels decide what a frame's bits mean, so they must never change: the search uses integers
only, a generator of its own, and constants that are fixed for good.
"""

import numpy as np

from _gas_base.compiling import float_kernel
from afdm._arguments import Ints

# The exchanges that are tried, for each node. Arbitrary.
_MOVES_PER_NODE = 2000
# An allowance is scaled by a random fraction with this denominator. Arbitrary.
_FRACTION_STEPS = 1024
# The "minimal standard" generator of Park and Miller, as in C++'s std::minstd_rand.
_MULTIPLIER = 48271
_MODULUS = (1 << 31) - 1


@float_kernel
def close_labels(neighbours: Ints, pair_costs: Ints, first_allowance: int) -> Ints:
    """Exchange labels at random, keeping a change unless it costs more than a falling allowance.

    Args:
        neighbours: Each node's neighbours, (nodes, degree).
        pair_costs: The cost of two labels on neighbouring nodes, (nodes, nodes).
        first_allowance: The largest allowance, at the first move.
    """
    nodes = len(neighbours)
    labels = np.arange(nodes)
    moves = _MOVES_PER_NODE * nodes
    random = 1
    for moves_left in range(moves, 0, -1):
        random = random * _MULTIPLIER % _MODULUS
        first = random % nodes
        random = random * _MULTIPLIER % _MODULUS
        second = random % nodes
        random = random * _MULTIPLIER % _MODULUS
        fraction = random % _FRACTION_STEPS
        allowance = (fraction * first_allowance * moves_left) // (_FRACTION_STEPS * moves)

        before = _cost(first, second, labels, neighbours, pair_costs)
        labels[first], labels[second] = labels[second], labels[first]
        after = _cost(first, second, labels, neighbours, pair_costs)
        if after > before + allowance:
            labels[first], labels[second] = labels[second], labels[first]
    return labels


@float_kernel
def _cost(first: int, second: int, labels: Ints, neighbours: Ints, pair_costs: Ints) -> int:
    """Return the cost of the edges at two nodes."""
    total = 0
    for node in (first, second):
        for edge in range(neighbours.shape[1]):
            total += pair_costs[labels[node], labels[neighbours[node, edge]]]
    return total
