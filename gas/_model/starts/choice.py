"""Chooses a problem's start.

A constraint can be enforced in two places. The oracle can check it, which costs gates in every
rotation. Or a block of the start can absorb it, by holding only the strings that meet it, which
also leaves fewer candidates to search. Each recogniser in turn looks through the constraints and
proposes blocks, and whatever no block absorbs is left to the oracle.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from _gas_base.errors import InputError
from gas._model.bits.constraints import NEVER, Constraint
from gas._model.numbers import Number
from gas._model.polynomials.algebra import Monomial
from gas._model.starts.blocks import diagram, group, permutation
from gas._model.starts.blocks.group import Group
from gas._model.starts.plan import Contradiction, Plan, Proposal
from gas._model.starts.space import Space

SPACES = ("feasible", "all")

Recogniser = Callable[[Plan], Iterable[Proposal]]
"""Yields blocks for a plan's constraints. Each is taken or refused before the next is asked for."""

# A bit stays with the first block that is taken for it, unless a later proposal replaces that
# block, so the order matters. Counting diagrams come last: they can stand for any linear row, but
# at a higher price than a block made for it.
RECOGNISERS: tuple[Recogniser, ...] = (
    group.recognise_zeros,
    permutation.recognise,
    group.recognise,
    diagram.recognise,
)


class Start(NamedTuple):
    """The space that is searched, and the constraints that the oracle must still check."""

    space: Space
    constraints: tuple[Constraint, ...]


def check_space(space_option: object) -> None:
    """Refuse a ``space`` option that is neither None nor one of `SPACES`."""
    if space_option is None:
        return
    if not isinstance(space_option, str) or space_option not in SPACES:
        raise InputError(f'space must be "feasible", "all" or None, got {space_option!r}')


def choose_start(
    size: int,
    space_option: str | None,
    *,
    objectives: Sequence[Mapping[Monomial, Number]],
    constraints: Sequence[Constraint],
    duplicates: Sequence[Constraint],
    fixed: Group | None,
    declared: Sequence[Proposal],
) -> Start:
    """Share a problem's constraints between the start and the oracle.

    Args:
        size: The number of bits.
        space_option: "all" takes no block, and "feasible" every block that is found. So does None,
            except for a proposal that is marked ``only_if_cheaper`` and would make the search
            dearer. Only counting diagrams are marked so.
        objectives: The objective's polynomials, which count towards the price of a rotation.
        constraints: What every candidate must meet.
        duplicates: Optional constraints, which leave each value of an integer only one bit
            pattern. A block may absorb them, but the oracle never checks them.
        fixed: The user's own FixedWeight, which counts as one more constraint.
        declared: Blocks that the model's variables call for, and that need no recognising.
    """
    fixed_constraints = () if fixed is None else fixed.as_constraints()
    all_constraints = (*fixed_constraints, *constraints)
    if space_option == "all":
        return Start(Space(size), all_constraints)
    if not constraints and not duplicates:  # There is nothing to recognise.
        blocks = () if fixed is None else (fixed,)
        return Start(Space(size, blocks, absorbed=fixed_constraints), ())

    plan = Plan(size, objectives, all_constraints, duplicates, declared)
    try:
        _add_blocks(plan, even_if_dearer=space_option == "feasible")
    except Contradiction:
        return _infeasible_start(size)
    # Constant constraints that hold are never in a model, so any that is here is broken.
    if any(constraint.is_constant for constraint in plan.remaining):
        return _infeasible_start(size)
    chosen = Space(size, tuple(plan.blocks), absorbed=tuple(plan.absorbed))
    return Start(chosen, plan.remaining)


def _add_blocks(plan: Plan, even_if_dearer: bool) -> None:
    """Ask each recogniser for blocks, and take those that fit and are worth their price."""
    for recognise in RECOGNISERS:
        for proposal in recognise(plan):
            if proposal.block.count == 0:
                raise Contradiction
            if not plan.fits(proposal):
                continue
            must_pay = proposal.only_if_cheaper and not even_if_dearer
            if must_pay and not plan.is_cheaper_with(proposal):
                continue
            plan.take(proposal)


def _infeasible_start(size: int) -> Start:
    """Return a start of one candidate, which is infeasible, so that a search ends at once."""
    all_zeros = Group(tuple(range(size)), 0)
    return Start(Space(size, (all_zeros,)), (NEVER,))
