"""The Problem: an objective, a sense, constraints, a search space, names and a decoder."""

from __future__ import annotations

import copy
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np

from _gas_base import defaults
from _gas_base.errors import InputError, LimitError
from _gas_base.formatting import counted
from _gas_base.validation import checked_real
from gas._adapters.conversion import adapted
from gas._cache import Cache
from gas._model.assembly import assemble
from gas._model.binary_model import BinaryModel
from gas._model.bits.constraints import NEVER
from gas._model.bits.layout import VariableBits
from gas._model.polynomials.candidates import MAX_BITS, Bits
from gas._model.polynomials.objectives import Objective
from gas._model.presolve.grid import checked_step
from gas._model.starts.blocks.group import Group
from gas._model.starts.choice import SPACES
from gas._model.starts.space import FixedWeight

if TYPE_CHECKING:
    import sympy
    from numpy.typing import ArrayLike

    from gas._adapters.conversion import ModelLike
    from gas._model.modelling.categorical_and_permutation import Categorical, Permutation


ProblemLike: TypeAlias = "Problem | ModelLike"
SpaceName = Literal["feasible", "all"]
# Arbitrary: a row that may be off by more than a tenth of its scale is surely a mistake.
_MAX_TOLERANCE = 0.1
# The kinds of block that a Problem's repr lists. Arbitrary: they fit on about one line.
_BLOCKS_SHOWN = 4
# How many constraints an iterator may yield. Arbitrary: sympy takes minutes to build so many.
_MAX_DRAWN_CONSTRAINTS = 1_000_000


class Problem:
    """What to optimise. It knows nothing of qubits, and does not change once made.

    Args:
        objective: A sympy expression, in which a plain symbol is a binary; a number; a
            `Polynomial`, `Bottleneck` or `WorstOf`; or another library's model, as for `solve`.
        maximize: Seek the largest value, not the least.
        constraints: Sympy comparisons: ``<=``, ``<``, ``>=``, ``>``, ``sympy.Eq``, ``sympy.Ne``.
        space: "feasible" takes every start that absorbs a constraint, and "all" none. By default,
            those that lower the predicted cost. A `FixedWeight` admits only its own strings.
        variables: Symbols, names, categoricals or permutations, in bit order. By default symbols
            are sorted by name (x2 before x10), and a term table's variables are x0, x1, ...
        decoder: Turns an assignment (name -> value) into ``Result.solution``. If it has a
            parameter ``converged``, that says whether the result carries a failure probability.
        tolerance: The largest rounding gap to accept. A coarser encoding raises `LimitError`.
        feasibility_tolerance: How far a row with inexact numbers may be off, relative to its
            scale. Integer data is always exact.
        grid: Search the continuous variables of a file or of another library's model in multiples
            of this step. One that is fixed, or is only the slack of an equality, stays exact.
        lister: Lists the best candidates for the listing backend, in place of its general solver:
            (threshold, count, seconds) -> `ListerResult`.
        classical: The best classical method, for `compare`: seconds -> `ClassicalResult`. Results
            call it, or a lister, by its ``name`` attribute, or else by its function's name.

    >>> import gas
    >>> x, n = gas.binaries("x", 2), gas.integer("n", 10, 13)
    >>> problem = Problem(3 * x[0] + n, maximize=True, constraints=[x[0] * n <= 11])
    >>> problem
    <Problem: maximize, degree 1, 4 bits, 1 constraint, 16 candidates>
    >>> problem.variables
    ('n', 'x0', 'x1')
    """

    def __init__(
        self,
        objective: ModelLike,
        *,
        maximize: bool = False,
        constraints: Iterable[sympy.Rel] = (),
        space: FixedWeight | SpaceName | None = None,
        variables: Iterable[str | sympy.Symbol | Categorical | Permutation] | None = None,
        decoder: Callable[..., object] | None = None,
        tolerance: float | None = None,
        feasibility_tolerance: float = defaults.FEASIBILITY_TOLERANCE,
        grid: float | None = None,
        lister: Callable[[float | None, int, float], tuple[ArrayLike, float | None]] | None = None,
        classical: Callable[[float], tuple[ArrayLike | None, int | None, bool]] | None = None,
    ) -> None:
        if not isinstance(maximize, bool | np.bool_):
            raise InputError(f"maximize must be True or False, got {maximize!r}")
        _check_space(space)
        _check_function(decoder, "decoder")
        _check_function(lister, "lister")
        _check_function(classical, "classical")
        feasibility_tolerance = _checked_feasibility_tolerance(feasibility_tolerance)
        step = None if grid is None else checked_step(grid, feasibility_tolerance)
        fixed_weight = space if isinstance(space, FixedWeight) else None

        model = assemble(
            adapted(objective),
            _as_list(constraints, "constraints", _MAX_DRAWN_CONSTRAINTS),
            None if variables is None else _as_list(variables, "variables", MAX_BITS),
            bool(maximize),
            0 if fixed_weight is None else fixed_weight.size,
            feasibility_tolerance,
            step,
        )
        self._binary_model = replace(
            model,
            fixed=None if fixed_weight is None else _group_of(fixed_weight, model),
            space=space if isinstance(space, str) else None,
            tolerance=None if tolerance is None else checked_real(tolerance, "tolerance"),
            decoder=decoder or model.decoder,
            lister=lister,
            classical=classical,
        )
        self._search_cache = Cache()

    @property
    def objective(self) -> Objective:
        """The objective as a term table over the bits."""
        return self._binary_model.objective

    @property
    def maximize(self) -> bool:
        """Whether larger values are better."""
        return self._binary_model.maximize

    @property
    def variables(self) -> tuple[str, ...]:
        """The variables' names, in the order in which they take their bits."""
        return self._binary_model.layout.names

    @property
    def bit_layout(self) -> dict[str, VariableBits]:
        """Each variable's bits, by its name. One that presolve has removed is left out.

        >>> import gas
        >>> Problem(gas.integer("n", 10, 15)).bit_layout
        {'n': VariableBits(positions=(0, 1, 2), weights=(1, 2, 2), offset=10)}
        """
        return self._binary_model.layout.variable_bits()

    @property
    def size(self) -> int:
        """The number of bits searched, which is the number of key qubits."""
        return self._binary_model.size

    @property
    def candidates(self) -> int:
        """The number of strings in the search space, S."""
        return self._binary_model.start().space.candidates

    @property
    def fingerprint(self) -> str:
        """A digest of the objective, constraints and space, which tells problems apart."""
        return self._binary_model.fingerprint()

    def evaluate(self, bits: Sequence[int] | Bits) -> int | float:
        """Return the objective's value on a candidate, unrounded and in the user's sense."""
        return self._binary_model.value(self._binary_model.exact_bits_of(bits))

    def is_feasible(self, bits: Sequence[int] | Bits) -> bool:
        """Return whether a candidate meets every constraint, and the `FixedWeight` if any."""
        return self._binary_model.admits(self._binary_model.exact_bits_of(bits))

    def assignment(self, bits: Sequence[int] | Bits) -> dict[str, int | float]:
        """Return name -> value for a candidate, substituted variables included."""
        return self._binary_model.layout.assignment(self._binary_model.exact_bits_of(bits))

    def __repr__(self) -> str:
        space, left_to_oracle = self._binary_model.start()
        facts = [
            "maximize" if self.maximize else "minimize",
            f"degree {self.objective.degree}",
            f"{self.size} bits",
            counted(len(left_to_oracle), "constraint"),
            counted(space.candidates, "candidate"),
        ]
        remark = _remark_on_start(self._binary_model)
        if remark is None:
            return f"<Problem: {', '.join(facts)}>"
        return f"<Problem: {', '.join(facts)}; {remark}>"


def _remark_on_start(model: BinaryModel) -> str | None:
    space, left_to_oracle = model.start()
    if NEVER in left_to_oracle and space.candidates == 1:
        if model.layout.steps:
            return "no point of the grid is feasible"
        return "the constraints contradict each other"
    if not space.blocks:
        return None

    repeats = Counter(str(block) for block in space.blocks)
    shown = [block if count == 1 else f"{count} × {block}" for block, count in repeats.items()]
    if len(shown) > _BLOCKS_SHOWN:
        shown = [*shown[:_BLOCKS_SHOWN], "..."]
    absorbed = len(model.constraints) - len(left_to_oracle)
    if model.fixed is not None:
        absorbed += 1
    return f"the start absorbs {counted(absorbed, 'constraint')}: {', '.join(shown)}"


def _check_space(space: object) -> None:
    if space is None or isinstance(space, FixedWeight):
        return
    if not (isinstance(space, str) and space in SPACES):
        raise InputError(
            f'space must be "feasible", "all", a gas.FixedWeight or None, got {space!r}'
        )


def _check_function(function: object, role: str) -> None:
    if function is not None and not callable(function):
        raise InputError(f"{role} must be a function, got {function!r}")


def _checked_feasibility_tolerance(given: float) -> float:
    if not 0 <= checked_real(given, "feasibility_tolerance") <= _MAX_TOLERANCE:
        raise InputError(f"feasibility_tolerance must be from 0 to {_MAX_TOLERANCE}, got {given}")
    return float(given)


def _group_of(fixed_weight: FixedWeight, model: BinaryModel) -> Group:
    variables = len(model.layout.names)
    if not fixed_weight.size == model.size == variables:
        raise InputError(
            f"the space has {fixed_weight.size} bits, but the problem has {variables} "
            f"variables in {model.size} bits",
            advice="a FixedWeight needs one bit a variable",
        )
    return Group(tuple(range(fixed_weight.size)), fixed_weight.weight)


def _as_list(given: Any, name: str, most: int) -> list[Any]:
    """Accept one entry or several. An iterator may never end, so only ``most`` are drawn."""
    if isinstance(given, list | tuple):
        return list(given)
    if not isinstance(given, Iterable):
        return [given]
    entries = list(islice(given, most + 1))
    if len(entries) > most:
        raise LimitError(
            f"{name} yields more than the limit of {most:,} entries, and may never end"
        )
    return entries


def as_problem(problem: ProblemLike) -> Problem:
    """Return a Problem as it is, and wrap a bare objective or another library's model in one."""
    if isinstance(problem, Problem):
        return problem
    return Problem(problem)


def binary_model_of(problem: ProblemLike) -> BinaryModel:
    return as_problem(problem)._binary_model


def cache_of(problem: Problem) -> Cache:
    return problem._search_cache


def with_changes(problem: Problem, **changes: Any) -> Problem:
    """Return a copy of a problem with fields of its binary model replaced."""
    changed = copy.copy(problem)
    changed._binary_model = replace(problem._binary_model, **changes)
    changed._search_cache = Cache()
    return changed
