"""The knapsack problem: 0-1, bounded or unbounded, with one capacity or several."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

import gas
from problems._classical.k_best import MIN_LISTED, KBest
from problems._classical.knapsack_programme import best_packings, programme_applies
from problems._formulation.methods import Layout, NamedMethod
from problems._formulation.registers import Registers, check_registers
from problems._formulation.terms import MAX_TERMS, check_terms
from problems._input.arrays import check_entries, exact, real_array
from problems._input.sources import check_one_source

if TYPE_CHECKING:
    import sympy

__all__ = ["knapsack"]

# The largest random value or weight. Arbitrary.
_LARGEST_RANDOM = 50
# A capacity is stretched by this factor when floats are fitted into it, so that 0.3 holds three of
# 0.1. Derived: it matches the default feasibility tolerance, by which the constraint is judged.
_ROUNDING_ALLOWANCE = 1 + 1e-9


class _Instance(NamedTuple):
    """A knapsack's checked data, in Python's own numbers."""

    values: np.ndarray
    weights: np.ndarray
    """One row for each capacity."""
    capacities: np.ndarray
    max_counts: list[int]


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
    check_one_source(values=values, size=size)
    check_registers(registers)
    if size is not None and weights is None:
        values, weights = np.random.default_rng(seed).integers(1, _LARGEST_RANDOM + 1, (2, size))
    if values is None or weights is None or (capacity is None and size is None):
        raise gas.InputError("give values, weights and capacity together, or else size")
    item_values, item_weights = _checked_items(values, weights)
    stock = _checked_copies(copies, len(item_values))
    if capacity is None:
        bounded_stock = [1 if count == math.inf else count for count in stock]
        capacity = int(item_weights[0] @ bounded_stock) // 2
    capacities = _one_each(capacity, len(item_weights), "capacity", "rows of weights")
    capacities = exact(capacities, "capacity")
    max_counts = _most_that_fit(stock, item_weights, capacities)
    return _problem(_Instance(item_values, item_weights, capacities, max_counts), registers)


def _checked_items(
    values: Sequence[float] | np.ndarray,
    weights: Sequence[float] | Sequence[Sequence[float]] | np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Return the values, and the weights as rows."""
    check_entries(values, "values", MAX_TERMS)  # Each entry becomes a term.
    check_entries(weights, "weights", MAX_TERMS)
    item_values = exact(real_array(values, "values"), "values")
    rows = np.atleast_2d(exact(real_array(weights, "weights"), "weights"))
    if item_values.ndim != 1 or not item_values.size or rows.shape[1:] != item_values.shape:
        raise gas.InputError(
            "values and each row of weights must list the same items, at least one; "
            f"got shapes {item_values.shape} and {np.shape(weights)}"
        )
    return item_values, rows


def _checked_copies(copies: Sequence[float] | np.ndarray | float, items: int) -> list[float]:
    stock = _one_each(copies, items, "copies", "items").tolist()
    for count in stock:
        is_fractional = count != math.inf and count % 1 != 0
        if count < 0 or is_fractional:
            raise gas.InputError(f"copies must be whole numbers from 0, or inf; got {copies}")
    return stock


def _one_each(
    given: Sequence[float] | np.ndarray | float, count: int, name: str, owners: str
) -> np.ndarray:
    """Return ``count`` numbers, from that many or from one that stands for all."""
    array = real_array(given, name)
    if array.ndim > 1 or array.size not in (1, count):
        raise gas.InputError(
            f"{name} must be one number, or one for each of the {count} {owners}; got {array.size}"
        )
    return np.broadcast_to(array, count)


def _most_that_fit(stock: list[float], weights: np.ndarray, capacities: np.ndarray) -> list[int]:
    """Return how many copies of each item could fit, were it packed alone."""
    max_counts = list(stock)
    for row, capacity in zip(weights, capacities, strict=True):
        if min(row) < 0:
            continue  # An item of negative weight makes room for the others.
        for item in np.flatnonzero(row):
            is_exact = isinstance(capacity, int) and isinstance(row[item], int)
            room = capacity if is_exact else capacity * _ROUNDING_ALLOWANCE
            fitting = max(room // row[item], 0)
            max_counts[item] = min(max_counts[item], fitting)
    if math.inf in max_counts:
        unbounded = max_counts.index(math.inf)
        raise gas.InputError(f"no capacity bounds item {unbounded}", advice="give its copies")
    return [int(most) for most in max_counts]


def _problem(instance: _Instance, registers: Registers) -> gas.Problem:
    import sympy

    variables, counts = _count_variables(instance, registers)
    total_value = sympy.Add(*(instance.values * counts))
    constraints = []
    for row, capacity in zip(instance.weights, instance.capacities, strict=True):
        load = sympy.Add(*(row * counts))
        constraints.append(sympy.Le(load, capacity, evaluate=False))

    layout = Layout()
    lister = None
    classical = None
    all_binary = not any(isinstance(variable, gas.Categorical) for variable in variables)
    if all_binary and _suits_programme(instance):
        lister = NamedMethod("dynamic programme listing", _list_packings, instance, layout)
        classical = NamedMethod("dynamic programme", _best_packing, instance, layout)
    problem = gas.Problem(
        total_value,
        maximize=True,
        constraints=constraints,
        variables=variables,
        decoder=partial(_decode, len(variables)),
        lister=lister,
        classical=classical,
    )
    layout.copy_from(problem)
    return problem


def _name(item: int) -> str:
    return f"x{item}"


def _count_variables(
    instance: _Instance, registers: Registers
) -> tuple[list[sympy.Symbol | gas.Categorical], np.ndarray]:
    """Return each item's variable, and the expression for its count."""
    import sympy

    one_hot = [registers == "one-hot" and most > 1 for most in instance.max_counts]
    terms_per_row = 0
    for item, most in enumerate(instance.max_counts):
        terms_per_row += most + 1 if one_hot[item] else 1
    rows = 1 + len(instance.weights)
    check_terms(terms_per_row * rows, f"{len(instance.values):,} items")

    variables = []
    counts = []
    for item, most in enumerate(instance.max_counts):
        if one_hot[item]:
            variable = gas.Categorical(_name(item), most + 1)
            count = sympy.Add(*(number * indicator for number, indicator in enumerate(variable)))
        else:
            variable = gas.integer(_name(item), 0, most)
            count = variable
        variables.append(variable)
        counts.append(count)
    return variables, np.array(counts, object)


def _decode(items: int, assignment: dict[str, int]) -> dict[int, int]:
    counts = [assignment[_name(item)] for item in range(items)]
    return {item: count for item, count in enumerate(counts) if count}


def _suits_programme(instance: _Instance) -> bool:
    if len(instance.capacities) > 1:
        return False
    bits = sum(most.bit_length() for most in instance.max_counts)
    return programme_applies(instance.weights[0], instance.capacities[0], items=bits)


def _packings(instance: _Instance, layout: Layout, k_best: KBest, seconds: float) -> np.ndarray:
    """Return the best candidates, by taking each bit of a count as an item of a 0-1 knapsack.

    Packing nothing is feasible, so every count is 0 when none of its bits is set.
    """
    bit_values = np.zeros(layout.size)
    bit_weights = np.zeros(layout.size, np.int64)
    for item, (value, weight) in enumerate(zip(instance.values, instance.weights[0], strict=True)):
        count = layout.variables.get(_name(item))
        if count is None:
            continue  # No copy fits, so presolve has removed it.
        for position, copies in zip(count.positions, count.weights, strict=True):
            bit_values[position] = copies * float(value)
            bit_weights[position] = copies * weight
    return best_packings(bit_values, bit_weights, instance.capacities[0], k_best, seconds)


def _list_packings(
    instance: _Instance, layout: Layout, threshold: float | None, count: int, seconds: float
) -> gas.ListerResult:
    k_best = KBest(max(count, MIN_LISTED), stages=layout.size + 1, ties=True)
    rows = _packings(instance, layout, k_best, seconds)
    bound = None if k_best.bound == math.inf else -k_best.bound
    return gas.ListerResult(rows, bound)


def _best_packing(instance: _Instance, layout: Layout, seconds: float) -> gas.ClassicalResult:
    k_best = KBest(1, stages=layout.size + 1, ties=False)
    try:
        rows = _packings(instance, layout, k_best, seconds)
    except TimeoutError:
        return gas.ClassicalResult(bits=None, steps=None, proven=False)
    states = layout.size * (instance.capacities[0] + 1)
    return gas.ClassicalResult(rows[0], steps=states, proven=True)
