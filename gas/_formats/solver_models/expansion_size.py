"""Whether a file's sets and extrema, written as products, stay within the limits on expansion.

Running into those limits takes ten seconds or more, so the work is counted without being done.
`surely_too_large` is a quick lower bound, which needs no product to be written. For a model that
passes it, `expands_within_limits` counts exactly.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from _gas_base.defaults import FEASIBILITY_TOLERANCE
from _gas_base.errors import InputError, LimitError
from gas._model.bits.layout import Layout
from gas._model.modelling.model import Model, Variable
from gas._model.modelling.tolerance import with_tolerance
from gas._model.polynomials.algebra import MAX_PRODUCTS, Monomial, Ring, Terms, variables_in
from gas._model.presolve.bounds.propagation import infer_bounds
from gas._model.presolve.pipeline import presolve, simplified
from gas._model.presolve.reduction import Reduction


class OrderedSet(NamedTuple):
    """Variables in order, of which only ``width`` neighbours may be other than zero."""

    width: int
    members: list[int]


class Extremum(NamedTuple):
    """A variable that equals the largest or the least operand. Each operand is a single term."""

    result: int
    is_maximum: bool
    operands: list[Terms]

    @property
    def sign(self) -> int:
        """The factor that makes the extremum a maximum."""
        return 1 if self.is_maximum else -1


def surely_too_large(model: Model, sets: Sequence[OrderedSet], extrema: Sequence[Extremum]) -> bool:
    """Say whether even a lower bound on the work is past the limit.

    The work is that of writing the products, and then that of expanding them in bits. ``model`` has
    these sets and extrema with selectors.
    """
    work_to_write = sum(len(ordered_set.members) ** 2 for ordered_set in sets)
    work_to_write += sum(_work_to_write(extremum) for extremum in extrema)
    if work_to_write > MAX_PRODUCTS:
        return True
    try:
        state = simplified(with_tolerance(model, FEASIBILITY_TOLERANCE))
        bit_counts = _least_bit_counts(model, state)
        term_count = sum(_terms_of_extremum(extremum, state, bit_counts) for extremum in extrema)
    except InputError:
        return False
    term_count += sum(_terms_of_set(ordered_set, bit_counts) for ordered_set in sets)
    return term_count > MAX_PRODUCTS


def expands_within_limits(model: Model) -> bool:
    """Presolve a model, and count the products that writing it in bits would take."""
    for maximize in (model.maximize, not model.maximize):
        try:
            in_this_sense = replace(model, maximize=maximize)
            _check_expansion(presolve(with_tolerance(in_this_sense, FEASIBILITY_TOLERANCE)))
        except LimitError:
            return False
        except InputError:
            continue  # The caller may override the sense, and the other one may give bounds.
        return True
    return False


def with_implied_bounds(model: Model) -> list[Variable]:
    """Return the variables, with the missing bounds that the rows give."""
    state = Reduction(with_tolerance(model, FEASIBILITY_TOLERANCE))
    infer_bounds(state)
    return state.variables


def _work_to_write(extremum: Extremum) -> int:
    """Each new variable doubles the product's terms, until the result itself makes it zero."""
    variables: set[Monomial] = set()
    for operand in extremum.operands:
        if operand == {(extremum.result,): 1}:
            break
        variables.update(monomial for monomial in operand if monomial)
    # The second factor takes 4 products, the third 8, and so on.
    return max(0, 2 ** (len(variables) + 1) - 4)


def _least_bit_counts(model: Model, state: Reduction) -> list[int]:
    """Return each variable's bits, or 0 if only a feasible point could bound it.

    Such a bound depends on how the logic is written.
    """
    counts = []
    for index, variable in enumerate(with_implied_bounds(model)):
        if index in state.removed:
            counts.append(0)
        else:
            counts.append(min(_bit_count(variable), _bit_count(state.variables[index])))
    return counts


def _bit_count(variable: Variable) -> int:
    if variable.lower is None or variable.upper is None:
        return 0
    return max(0, math.floor(variable.upper - variable.lower)).bit_length()


def _terms_of_set(ordered_set: OrderedSet, bit_counts: list[int]) -> int:
    """Count the pairs of bits in members that lie apart. Binaries need no expansion."""
    width, members = ordered_set
    sizes = [bit_counts[member] if bit_counts[member] > 1 else 0 for member in members]
    term_count = 0
    bits_far_behind = 0
    for place in range(width, len(sizes)):
        bits_far_behind += sizes[place - width]
        term_count += bits_far_behind * sizes[place]
    return term_count


def _terms_of_extremum(extremum: Extremum, state: Reduction, bit_counts: list[int]) -> int:
    """Count terms that the product of the gaps, operand − result, surely has in bits.

    A term takes from each gap either the result, or a bit that no other gap holds. The choices are
    counted by how many gaps give the result, whose n-th power has a term for each set of up to n of
    its bits.
    """
    operands = [_in_kept_variables(operand, state) for operand in extremum.operands]
    result = _in_kept_variables({(extremum.result,): 1}, state)
    if result in operands:
        return 0  # That gap is zero, and so is the product.
    uses = Counter(index for terms in [*operands, result] for index in variables_in(terms))

    choices = [1]  # choices[n] counts those in which n of the gaps so far give the result.
    for operand in operands:
        linear = [monomial[0] for monomial in operand if len(monomial) == 1]
        own_bits = sum(bit_counts[index] for index in linear if uses[index] == 1)
        extended = [0] * (len(choices) + 1)
        for power, count in enumerate(choices):
            extended[power] += count * own_bits
            extended[power + 1] += count
        choices = extended

    term_count = choices[0]
    terms_of_power = 0
    for power in range(1, len(choices)):
        terms_of_power += math.comb(bit_counts[extremum.result], power)
        term_count += choices[power] * terms_of_power
    return term_count


def _in_kept_variables(terms: Terms, state: Reduction) -> Terms:
    """Replace each variable that presolve has removed by its definition."""
    used = variables_in(terms)
    for index, [image, *_], _ in state.definitions:
        if index in used:
            terms = state.ring.substitute(terms, {index: image})
            used = variables_in(terms)
    return terms


def _check_expansion(state: Reduction) -> None:
    """Raise LimitError where substituting the variables' bits would.

    This charges what `Ring.substitute` would, as it multiplies a monomial's factors from the left.
    Different variables share no bits, so the numbers of their terms multiply, and only the powers
    of single variables need to be expanded.
    """
    layout = Layout(state)
    budget = Ring(())
    bit_ring = Ring(range(layout.size))
    binaries = {index for index in layout.images if state.variables[index].is_binary}

    @cache
    def power_in_bits(index: int, power: int) -> Terms:
        if power == 1:
            return layout.images[index]
        return bit_ring.multiply(power_in_bits(index, power - 1), layout.images[index])

    def charge(monomial: Monomial) -> None:
        term_count = 1  # Of the product so far.
        earlier_term_count = 1  # Of the powers of the variables before this one.
        power = 0
        for place, index in enumerate(monomial):
            if place > 0:
                products = term_count * len(layout.images[index])
                if products > 1:
                    budget.spend(products)
                if index != monomial[place - 1]:
                    earlier_term_count = term_count
                    power = 0
            power += 1
            term_count = earlier_term_count * len(power_in_bits(index, power))

    for terms in [*state.objectives, *(row.terms for row in state.relations)]:
        if all(binaries.issuperset(monomial) for monomial in terms):
            continue
        for monomial in terms:
            charge(monomial)
