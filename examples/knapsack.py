"""A plugin in one file. Try: gas run examples/knapsack.py:knapsack --size 12 --seed 1"""

import numpy as np

import gas


def knapsack(size: int = 10, fill: float = 0.4, seed: int = 0) -> gas.Problem:
    """Pack the most value into a knapsack.

    Args:
        size: The number of items.
        fill: The share of their total weight that fits.
        seed: Fixes the items' values and weights.
    """
    values, weights = np.random.default_rng(seed).integers(1, 50, (2, size))
    x = gas.binaries("x", size)
    return gas.Problem(
        values @ x,
        maximize=True,
        constraints=[weights @ x <= fill * weights.sum()],
        decoder=lambda assignment: [i for i in range(size) if assignment[f"x{i}"]],
    )
