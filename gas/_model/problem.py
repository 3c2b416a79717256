"""The Problem: an objective, a sense, constraints, a search space, names and a decoder."""

from __future__ import annotations

import inspect
import numbers
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from gas._errors import InputError
from gas._model.binarise import absorb_cardinalities, binarise, ones_of, value_on
from gas._model.model import Model, NameOnly, Variable, numbered
from gas._model.numbers import describe_count, finite, plain
from gas._model.objectives import Bits, Bottleneck, Polynomial
from gas._model.space import FixedWeight, Group, Space


class Problem:
    """What to optimise. It knows nothing of qubits, and does not change once made.

    Args:
        objective: A sympy expression, a number, a `Polynomial` or a `Bottleneck`. A plain sympy
            symbol is a binary.
        maximize: Seek the largest value, not the least.
        constraints: Sympy comparisons: ``<=``, ``<``, ``>=``, ``>``, ``sympy.Eq``, ``sympy.Ne``.
        space: Search only the strings of a `FixedWeight`.
        variables: Symbols or names, in bit order. By default symbols are sorted by name (x2 before
            x10), and a term table's variables are x0, x1, ...
        decoder: Turns an assignment (name -> value) into ``Result.solution``. If it has a
            parameter ``converged``, that says whether the result carries a failure probability.
        tolerance: The largest rounding gap to accept. A coarser encoding raises `LimitError`.

    >>> import gas
    >>> x, n = gas.binaries("x", 2), gas.integer("n", 10, 13)
    >>> problem = Problem(3 * x[0] + n, maximize=True, constraints=[x[0] + 0.5 * n <= 6])
    >>> problem
    <Problem: maximize, degree 1, 4 bits, 1 constraint, 16 candidates>
    >>> problem.variables
    ('n', 'x0', 'x1')
    """

    def __init__(
        self,
        objective: Any,
        *,
        maximize: bool = False,
        constraints: Iterable[Any] = (),
        space: FixedWeight | None = None,
        variables: Iterable[Any] | None = None,
        decoder: Callable[..., Any] | None = None,
        tolerance: float | None = None,
    ) -> None:
        if not isinstance(maximize, bool | np.bool_):
            raise InputError(f"maximize must be True or False, got {maximize!r}")
        if space is not None and not isinstance(space, FixedWeight):
            raise InputError(f"space must be a gas.FixedWeight or None, got {space!r}")
        if decoder is not None and not callable(decoder):
            raise InputError(f"decoder must be a function, got {decoder!r}")
        if isinstance(objective, Model):
            maximize, decoder = maximize or objective.maximize, decoder or objective.decoder
        if isinstance(objective, numbers.Real):
            objective = Polynomial({(): objective})
        listed = list(constraints) if isinstance(constraints, Iterable) else [constraints]
        table = objective if isinstance(objective, Polynomial | Bottleneck) else None
        binarised = binarise(_model_of(objective, listed, _declared(variables), space))
        self._objective: Polynomial | Bottleneck = binarised.objective if table is None else table
        self._maximize = bool(maximize)
        self._images = binarised.images
        self._searched = binarised.searched
        self._decoder = decoder
        self._tolerance = None if tolerance is None else finite(tolerance, "tolerance")
        if space is None:
            self._space, self._constraints = absorb_cardinalities(
                binarised.size, binarised.constraints
            )
        elif space.size == binarised.size == len(binarised.images):
            self._space = Space(space.size, (Group(tuple(range(space.size)), space.weight),))
            self._constraints = binarised.constraints
        else:
            raise InputError(
                f"the space has {space.size} bits, but the problem has {len(binarised.images)} "
                f"variables in {binarised.size} bits; a FixedWeight needs one bit a variable"
            )

    @property
    def objective(self) -> Polynomial | Bottleneck:
        """The objective as a term table over the bits."""
        return self._objective

    @property
    def maximize(self) -> bool:
        """Whether larger values are better."""
        return self._maximize

    @property
    def variables(self) -> tuple[str, ...]:
        """The variables' names, in the order in which they take their bits."""
        return tuple(self._images)

    @property
    def size(self) -> int:
        """The number of bits searched, which is the number of key qubits."""
        return self._space.size

    @property
    def candidates(self) -> int:
        """The number of strings in the search space, S."""
        return self._space.candidates

    def evaluate(self, bits: Sequence[int] | Bits) -> int | float:
        """Return the objective's value on a candidate, unrounded and in the user's sense."""
        return self._objective._value(self._checked(bits), self._maximize)

    def is_feasible(self, bits: Sequence[int] | Bits) -> bool:
        """Return whether a candidate lies in the space and meets every constraint exactly."""
        return self._admits(self._checked(bits))

    def assignment(self, bits: Sequence[int] | Bits) -> dict[str, int | float]:
        """Return name -> value for a candidate, substituted variables included."""
        ones = ones_of(self._checked(bits))
        return {name: plain(value_on(image, ones)) for name, image in self._images.items()}

    def _admits(self, bits: Bits) -> bool:
        ones = ones_of(bits) if self._constraints else set()
        return self._space.contains(bits) and all(c.holds(ones) for c in self._constraints)

    def _decode(self, assignment: dict[str, int | float], converged: bool) -> Any:
        if self._decoder is None:
            return assignment
        try:
            asks = "converged" in inspect.signature(self._decoder).parameters
        except ValueError:  # Built-in functions may have no signature.
            asks = False
        return self._decoder(dict(assignment), **({"converged": converged} if asks else {}))

    def _checked(self, bits: Any) -> Bits:
        array = np.asarray(bits)
        if array.shape != (self.size,) or not ((array == 0) | (array == 1)).all():
            raise InputError(
                f"a candidate is a list of {self.size} bits, each 0 or 1; got {bits!r}"
            )
        return array.astype(np.uint8)

    def _bits_of(self, candidate: Any) -> Bits:
        """Accept a candidate as bits, or as an assignment by name or symbol."""
        if not isinstance(candidate, Mapping):
            return self._checked(candidate)
        wanted = {str(name): value for name, value in candidate.items()}
        bits = np.zeros(self.size, np.uint8)
        for name in self._searched:
            if name not in wanted:
                raise InputError(f"the assignment gives no value for {name}")
            image = self._images[name]
            rest: Any = abs(finite(wanted[name], name) - image.get((), 0))
            weights = {monomial[0]: max(c, -c) for monomial, c in image.items() if monomial}
            for bit, weight in sorted(weights.items(), key=lambda item: -item[1]):
                if weight <= rest:
                    bits[bit], rest = 1, rest - weight
        actual = self.assignment(bits)
        for name, value in wanted.items():
            if actual.get(name) != value:
                raise InputError(f"no candidate has {name} = {value} with the other given values")
        return bits

    def __repr__(self) -> str:
        count = len(self._constraints)
        return (
            f"<Problem: {'maximize' if self._maximize else 'minimize'}, "
            f"degree {self._objective.degree}, {self.size} bits, "
            f"{count} constraint{'s' * (count != 1)}, {describe_count(self.candidates)} candidates>"
        )


def _declared(variables: Iterable[Any] | None) -> list[Variable] | None:
    if variables is None:
        return None
    declared: list[Variable] = []
    for entry in variables:
        if isinstance(entry, str):
            declared.append(NameOnly(entry))
        else:
            from gas._model.expansion import variable_of

            declared.append(variable_of(entry))
    for name, count in Counter(variable.name for variable in declared).items():
        if count > 1:
            raise InputError(f"variables lists {name} {count} times")
    return declared


def _model_of(
    objective: Any,
    constraints: list[Any],
    declared: list[Variable] | None,
    space: FixedWeight | None,
) -> Model:
    """Gather the variables and constraints, and the objective unless it is a term table."""
    if isinstance(objective, Model):
        return objective
    if objective is None or isinstance(objective, str):
        raise InputError(
            f"the objective must be an expression or a term table, got {objective!r}; "
            "text is read from a file, by gas.read"
        )
    if not isinstance(objective, Polynomial | Bottleneck):
        from gas._model.expansion import expand_model

        return expand_model(objective, constraints, declared or [])

    if declared is None:
        declared = numbered(max(objective.size, space.size if space else 0))
    model = Model(declared, {}, [])
    if constraints:
        from gas._model.expansion import expand_model

        model = expand_model(None, constraints, declared)
    two_valued = [variable.is_binary or variable.kind == "spin" for variable in model.variables]
    if len(declared) < objective.size or not all(two_valued[: objective.size]):
        raise InputError(f"a term table needs {objective.size} binary or spin variables first")
    mentioned = {i for row in model.relations for monomial in row.terms for i in monomial}
    if objective.size and mentioned and min(mentioned) >= len(declared):
        stranger = model.variables[min(mentioned)].name
        if stranger != f"x{min(mentioned)}":
            raise InputError(
                f"the constraints use {stranger}, but the term table's variables are named "
                f"{declared[0].name}, ...; pass variables=[...] to name them"
            )
    return model
