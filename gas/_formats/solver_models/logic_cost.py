"""Whether a file's sets and extrema, written as products, stay within the limits on expansion.

Running into those limits takes ten seconds or more, so the work is counted without being done.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import takewhile
from typing import NamedTuple

from _gas_base.errors import InputError, LimitError
from gas._model.bits.layout import Layout
from gas._model.modelling.model import Model, Variable
from gas._model.modelling.tolerance import DEFAULT_TOLERANCE, with_tolerance
from gas._model.polynomials.algebra import MAX_PRODUCTS, Ring, Terms
from gas._model.presolve.bounds.propagation import infer_bounds
from gas._model.presolve.pipeline import presolve, simplified
from gas._model.presolve.state import Reduction


class OrderedSet(NamedTuple):
    width: int
    members: list[int]


class Extremum(NamedTuple):
    result: int
    largest: bool
    operands: list[Terms]


def surely_too_large(model: Model, sets: Sequence[OrderedSet], extrema: Sequence[Extremum]) -> bool:
    """Judge by lower bounds on the work. ``model`` has these sets and extrema with selectors."""
    to_write = sum(len(members) ** 2 for _, members in sets) + sum(map(_work_to_write, extrema))
    if to_write > MAX_PRODUCTS:
        return True
    try:
        state = simplified(with_tolerance(model, DEFAULT_TOLERANCE))
        bits = _least_bits(model, state)
        terms = sum(_terms_of_extremum(extremum, state, bits) for extremum in extrema)
    except InputError:
        return False
    return terms + sum(_terms_of_set(each, bits) for each in sets) > MAX_PRODUCTS


def expands_within_limits(model: Model) -> bool:
    """Presolve a model, and count the products that writing it in bits would take."""
    for maximize in (model.maximize, not model.maximize):
        try:
            _charge_expansion(_presolved(replace(model, maximize=maximize)))
        except LimitError:
            return False
        except InputError:
            continue  # The caller may override the sense, and the other one may give bounds.
        return True
    return False


def with_implied_bounds(model: Model) -> list[Variable]:
    """Return the variables, with the missing bounds that the rows give."""
    state = Reduction(with_tolerance(model, DEFAULT_TOLERANCE))
    infer_bounds(state)
    return state.variables


def _presolved(model: Model) -> Reduction:
    return presolve(with_tolerance(model, DEFAULT_TOLERANCE))


def _work_to_write(extremum: Extremum) -> int:
    """Each new variable doubles the product's terms, until the result itself makes it zero."""
    factors = takewhile(lambda operand: operand != {(extremum.result,): 1}, extremum.operands)
    variables = {key for operand in factors for key in operand if key}
    return max(0, (2 << len(variables)) - 4)


def _least_bits(model: Model, state: Reduction) -> list[int]:
    """Return each variable's bits, or 0 if only a feasible point could bound it.

    Such a bound depends on how the logic is written.
    """
    return [
        0 if index in state.removed else min(_bits(variable), _bits(state.variables[index]))
        for index, variable in enumerate(with_implied_bounds(model))
    ]


def _bits(variable: Variable) -> int:
    if variable.lower is None or variable.upper is None:
        return 0
    return max(0, math.floor(variable.upper - variable.lower)).bit_length()


def _terms_of_set(ordered_set: OrderedSet, bits: list[int]) -> int:
    """Count the pairs of bits in members that lie apart. Binaries need no expansion."""
    sizes = [bits[member] if bits[member] > 1 else 0 for member in ordered_set.members]
    earlier = terms = 0
    for left_behind, size in zip(sizes, sizes[ordered_set.width :], strict=False):
        earlier += left_behind
        terms += earlier * size
    return terms


def _terms_of_extremum(extremum: Extremum, state: Reduction, bits: list[int]) -> int:
    """Count the terms in which each gap gives a bit of its own, or else one of the result's."""
    operands = [_in_kept_variables(operand, state) for operand in extremum.operands]
    result = _in_kept_variables({(extremum.result,): 1}, state)
    if result in operands:
        return 0  # That gap is zero, and so is the product.
    uses = Counter(index for terms in [*operands, result] for index in set().union(*terms))
    # ways[n] counts the choices in which n of the gaps so far give the result.
    ways = [1]
    for operand in operands:
        own_bits = sum(bits[key[0]] for key in operand if len(key) == 1 and uses[key[0]] == 1)
        ways = [same * own_bits + fewer for same, fewer in zip([*ways, 0], [0, *ways], strict=True)]
    result_bits = bits[extremum.result]
    terms, terms_of_power = ways[0], 0
    for power in range(1, len(ways)):
        terms_of_power += math.comb(result_bits, power)
        terms += ways[power] * terms_of_power
    return terms


def _in_kept_variables(terms: Terms, state: Reduction) -> Terms:
    used = set().union(*terms)
    for index, [image, *_], _ in state.definitions:
        if index in used:
            terms = state.ring.substitute(terms, {index: image})
            used = set().union(*terms)
    return terms


def _charge_expansion(state: Reduction) -> None:
    """Raise LimitError where substituting the variables' bits would."""
    layout = Layout(state)
    budget, ring = Ring(()), Ring(range(layout.size))
    binaries = {index for index in layout.images if state.variables[index].is_binary}

    @cache
    def image_of_power(index: int, power: int) -> Terms:
        image = layout.images[index]
        return image if power == 1 else ring.multiply(image_of_power(index, power - 1), image)

    for terms in [*state.objectives, *(row.terms for row in state.relations)]:
        if all(binaries.issuperset(monomial) for monomial in terms):
            continue
        for monomial in terms:
            # Different variables share no bits, so the numbers of their terms multiply.
            finished = size = 1
            power = 0
            for place, index in enumerate(monomial):
                products = size * len(layout.images[index])
                if place and products > 1:
                    budget.spend(products)
                if place and index != monomial[place - 1]:
                    finished, power = size, 0
                power += 1
                size = finished * len(image_of_power(index, power))
