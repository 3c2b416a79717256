"""Labels for the nodes of a graph, such that neighbours' labels differ in few bits.

The labels decide what a frame's bits mean, so they must never change: the search uses integers
only, and a generator of its own.
"""

import numpy as np

from _gas_base.compiling import float_kernel
from afdm._arguments import Ints

_MOVES_PER_NODE = 2000
_MULTIPLIER, _MODULUS = 48271, (1 << 31) - 1


@float_kernel
def close_labels(neighbours: Ints, pair_costs: Ints, most_worse: int) -> Ints:
    """Exchange labels at random, keeping a change unless it costs more than a falling allowance.

    Args:
        neighbours: Each node's neighbours, (nodes, degree).
        pair_costs: The cost of two labels on neighbouring nodes, (nodes, nodes).
        most_worse: The allowance at the start.
    """
    nodes = len(neighbours)
    labels, moves, state = np.arange(nodes), _MOVES_PER_NODE * nodes, 1
    for left in range(moves, 0, -1):
        state = state * _MULTIPLIER % _MODULUS
        first = state % nodes
        state = state * _MULTIPLIER % _MODULUS
        second = state % nodes
        state = state * _MULTIPLIER % _MODULUS
        allowance = state % 1024 * most_worse * left // (1024 * moves)
        before = _cost(first, second, labels, neighbours, pair_costs)
        labels[first], labels[second] = labels[second], labels[first]
        if _cost(first, second, labels, neighbours, pair_costs) > before + allowance:
            labels[first], labels[second] = labels[second], labels[first]
    return labels


@float_kernel
def _cost(first: int, second: int, labels: Ints, neighbours: Ints, pair_costs: Ints) -> int:
    total = 0
    for node in (first, second):
        for edge in range(neighbours.shape[1]):
            total += pair_costs[labels[node], labels[neighbours[node, edge]]]
    return total
