"""The compiled part of `trees`, which explains the method."""

import numpy as np

from _gas_base.compiling import float_kernel
from _gas_base.sphere.factorisation_kernel import factorise, substitute_back, write_upper
from _gas_base.sphere.system import Complex, Floats, Ints

# The ridge that tuning starts from, as a share of the Gram matrix's diagonal. Arbitrary.
_FIRST_RIDGE = 0.1
# The least such share. Arbitrary: it keeps a singular matrix far from singular in floats.
_LEAST_RIDGE = 1e-6
# Rounds of tuning, each of which costs a factorisation. Arbitrary.
_TUNING_ROUNDS = 12
# An axis that the channel erases is scaled by this share of the mean diagonal. Arbitrary.
_ERASED_AXIS_SHARE = 1e-12
# The scale when the channel erases everything. Arbitrary: its square still fits a float.
_LEAST_SCALE = 1e-150


@float_kernel
def fill_trees(
    symbol_gram: Complex,
    symbol_matched: Complex,
    energy: float,
    symbols: Ints,
    directions: Complex,
    largest: Floats,
    ridge_factor: float,
    good_floor: float,
    ceiling: float,
) -> tuple[Ints, Floats, Ints, Floats, Floats, Floats]:
    """Build a tree for each row of ``directions``, and keep those whose floor is below the ceiling.

    The metric of symbols x is x^H·symbol_gram·x − 2 Re(symbol_matched^H x) + energy.

    Returns:
        The rows that are kept, and their floors, orders, uppers, centres and ridges.
    """
    count, size = directions.shape
    rows = np.empty(count, np.int64)
    floors = np.empty(count)
    orders = np.empty((count, size), np.int64)
    uppers = np.empty((count, size, size))
    centres = np.empty((count, size))
    ridges = np.empty((count, size))
    gram = np.empty((size, size))
    lower = np.empty((size, size))
    matched = np.empty(size)
    kept = 0
    for row in range(count):
        _project_on_axes(symbol_gram, symbol_matched, symbols, directions[row], gram, matched)
        order = orders[kept]
        ridge = ridges[kept]
        centre = centres[kept]
        floor = _tune_and_factorise(
            gram, matched, energy, largest, ridge_factor, good_floor, ridge, order, lower, centre
        )
        if floor < ceiling:
            rows[kept] = row
            floors[kept] = floor
            write_upper(order, lower, uppers[kept])
            kept += 1
    return rows[:kept], floors[:kept], orders[:kept], uppers[:kept], centres[:kept], ridges[:kept]


@float_kernel
def _project_on_axes(
    symbol_gram: Complex,
    symbol_matched: Complex,
    symbols: Ints,
    directions: Complex,
    gram: Floats,
    matched: Floats,
) -> None:
    """Write the real G and b for which the metric of amplitudes a is aᵀGa − 2bᵀa + energy."""
    for i in range(len(symbols)):
        back = directions[i].conjugate()
        matched[i] = (back * symbol_matched[symbols[i]]).real
        for j in range(i + 1):
            entry = (back * symbol_gram[symbols[i], symbols[j]] * directions[j]).real
            gram[i, j] = entry
            gram[j, i] = entry


@float_kernel
def _tune_and_factorise(
    gram: Floats,
    matched: Floats,
    energy: float,
    largest: Floats,
    ridge_factor: float,
    good_floor: float,
    ridge: Floats,
    order: Ints,
    lower: Floats,
    centre: Floats,
) -> float:
    """Write a ridge that gives a high floor, and `factorise`'s results for it. Return the floor."""
    size = len(matched)
    trace = 0.0
    for i in range(size):
        trace += gram[i, i]
    scale = np.empty(size)
    for i in range(size):
        scale[i] = ridge_factor * (gram[i, i] + _ERASED_AXIS_SHARE * trace / size) + _LEAST_SCALE
        ridge[i] = _FIRST_RIDGE * scale[i]

    relaxed = np.empty(size)  # The amplitudes that are best if they may be any real numbers.
    rounds = 0
    while True:
        factorise(gram, ridge, matched, order, lower, centre)
        floor = energy
        for i in range(size):
            floor -= centre[i] ** 2 + ridge[i] * largest[i] ** 2
        if floor >= good_floor or rounds == _TUNING_ROUNDS:
            return floor
        # An amplitude that overshoots its range needs more ridge, and one inside it needs less.
        substitute_back(order, lower, centre, relaxed)
        for i in range(size):
            ridge[i] = max(ridge[i] * abs(relaxed[i]) / largest[i], _LEAST_RIDGE * scale[i])
        rounds += 1


@float_kernel
def metric_scales(
    mixing: Complex,
    received: Complex,
    symbols: Ints,
    directions: Complex,
    largest: Floats,
    spacings: Floats,
) -> tuple[float, float]:
    """Return the mean that one wrong amplitude adds to the metric, and a bound on any metric."""
    all_wrong = 0.0
    magnitude = 0.0
    for row in range(len(received)):
        real_reach = abs(received[row].real)
        imaginary_reach = abs(received[row].imag)
        for axis in range(len(symbols)):
            gain = mixing[row, symbols[axis]] * directions[axis]
            real_reach += abs(gain.real) * largest[axis]
            imaginary_reach += abs(gain.imag) * largest[axis]
            all_wrong += (gain.real**2 + gain.imag**2) * spacings[axis] ** 2
        magnitude += real_reach**2 + imaginary_reach**2
    return all_wrong / len(symbols), magnitude
