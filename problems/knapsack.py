"""The knapsack problem: 0-1, bounded or unbounded, with one capacity or several."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

import gas
from problems._classical.knapsack_programme import KnapsackProgramme
from problems._formulation.registers import Registers, check_registers
from problems._formulation.terms import MAX_TERMS, check_terms
from problems._input.sources import check_one_source
from problems._input.tables import check_entries, exact, real_array

__all__ = ["knapsack"]

_LARGEST_RANDOM = 50
_ROUNDING = 1 + 1e-9


def knapsack(
    values: Sequence[float] | np.ndarray | None = None,
    weights: Sequence[float] | Sequence[Sequence[float]] | np.ndarray | None = None,
    capacity: Sequence[float] | np.ndarray | float | None = None,
    *,
    copies: Sequence[float] | np.ndarray | float = 1,
    size: int | None = None,
    registers: Registers = "binary",
    seed: int = 0,
) -> gas.Problem:
    """Pack the most value within a capacity. The solution maps the packed items to their counts.

    Args:
        values: Each item's value.
        weights: Each item's weight. In Python, several rows of them may each have a capacity.
        capacity: The most weight. For random items it is half of what there is.
        copies: How many there are of every item, or of each; inf for no bound.
        size: Or this many random items, with values and weights from 1 to 50.
        registers: How the qubits hold a count that can pass 1.
        seed: Fixes the random items.

    >>> result = gas.solve(knapsack([5, 8, 3], [3, 5, 2], 11, copies=2), seed=1)
    >>> result.value, result.solution
    (18, {0: 2, 1: 1})
    """
    import sympy

    check_one_source(values=values, size=size)
    check_registers(registers)
    if size is not None and weights is None:
        values, weights = np.random.default_rng(seed).integers(1, _LARGEST_RANDOM + 1, (2, size))
    if values is None or weights is None or (capacity is None and size is None):
        raise gas.InputError("give values, weights and capacity together, or else size")
    for name, given in (("values", values), ("weights", weights)):
        check_entries(given, name, MAX_TERMS)  # Each entry becomes a term.
    worth = exact(real_array(values, "values"), "values")
    rows = np.atleast_2d(exact(real_array(weights, "weights"), "weights"))
    if worth.ndim != 1 or not worth.size or rows.shape[1:] != worth.shape:
        raise gas.InputError(
            "values and each row of weights must list the same items, at least one; "
            f"got shapes {worth.shape} and {np.shape(weights)}"
        )
    stock = _one_each(copies, len(worth), "copies", "items").tolist()
    if any(count < 0 or (count != math.inf and count % 1) for count in stock):
        raise gas.InputError(f"copies must be whole numbers from 0, or inf; got {copies}")
    if capacity is None:
        capacity = int(rows[0] @ [1 if count == math.inf else count for count in stock]) // 2
    limits = exact(_one_each(capacity, len(rows), "capacity", "rows of weights"), "capacity")
    bounds = _most_that_fit(stock, rows, limits)
    one_hot = [registers == "one-hot" and most > 1 for most in bounds]
    width = sum(most + 1 if wide else 1 for most, wide in zip(bounds, one_hot, strict=True))
    check_terms(width * (1 + len(rows)), f"{len(bounds):,} items")
    held = [
        gas.Categorical(f"x{item}", most + 1) if wide else gas.integer(f"x{item}", 0, most)
        for item, (most, wide) in enumerate(zip(bounds, one_hot, strict=True))
    ]
    counts = [
        sympy.Add(*(count * bit for count, bit in enumerate(register))) if wide else register
        for register, wide in zip(held, one_hot, strict=True)
    ]
    total, *loads = (sympy.Add(*(row * np.array(counts, object))) for row in (worth, *rows))
    programme = KnapsackProgramme(worth, rows, limits, bounds, lambda: problem)
    usable = programme.applies and not any(one_hot)
    problem: gas.Problem = gas.Problem(
        total,
        maximize=True,
        constraints=[sympy.Le(*pair, evaluate=False) for pair in zip(loads, limits, strict=True)],
        variables=held,
        decoder=lambda found: {i: found[f"x{i}"] for i in range(len(held)) if found[f"x{i}"]},
        lister=programme.dynamic_programme_listing if usable else None,
        classical=programme.dynamic_programme if usable else None,
    )
    return problem


def _one_each(
    given: Sequence[float] | np.ndarray | float, count: int, name: str, owners: str
) -> np.ndarray:
    array = real_array(given, name)
    if array.ndim > 1 or array.size not in (1, count):
        raise gas.InputError(
            f"{name} must be one number, or one for each of the {count} {owners}; got {array.size}"
        )
    return np.broadcast_to(array, count)


def _most_that_fit(stock: list[float], rows: np.ndarray, limits: np.ndarray) -> list[int]:
    """Shorten each item's register to the copies that could fit, were it packed alone."""
    bounds = list(stock)
    for row, limit in zip(rows, limits, strict=True):
        for item in np.flatnonzero(row) if min(row) >= 0 else ():
            whole = isinstance(limit, int) and isinstance(row[item], int)
            room = limit if whole else limit * _ROUNDING
            bounds[item] = min(bounds[item], max(room // row[item], 0))
    if math.inf in bounds:
        raise gas.InputError(f"no capacity bounds item {bounds.index(math.inf)}; give its copies")
    return [int(most) for most in bounds]
