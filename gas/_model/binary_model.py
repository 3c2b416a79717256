"""A problem as the engine sees it: an objective and constraints over bits."""

from __future__ import annotations

import hashlib
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from _gas_base.errors import InputError
from gas._model.bits.constraints import Constraint, ones_of
from gas._model.bits.layout import Layout
from gas._model.bits.warm_start import candidate_as_good
from gas._model.numbers import Exact, Number
from gas._model.polynomials.algebra import Terms
from gas._model.polynomials.objectives import Bits, Objective, tables_of, value_of
from gas._model.starts.blocks import Group, Permutation
from gas._model.starts.choice import Rules, Start, choose_start


@dataclass(frozen=True, eq=False, kw_only=True)
class BinaryModel:
    """What a `Problem` holds."""

    objective: Objective
    maximize: bool
    layout: Layout
    constraints: tuple[Constraint, ...]
    """All of them, whether or not a start absorbs them."""
    fixed: Group | None = None
    """The user's own FixedWeight."""
    duplicates: tuple[Constraint, ...] = ()
    """Rows that a start may add, to leave out second encodings of integers."""
    permutations: tuple[tuple[Permutation, tuple[Constraint, ...]], ...] = ()
    """Permutations in binary, each with the constraints that state it."""
    squares: tuple[tuple[Exact, Terms], ...] = ()
    """Weights and polynomials in bits, whose squares were expanded into the objective."""
    notes: tuple[str, ...] = ()
    """What a reader of any result must be told about the model."""
    space: str | None = None
    tolerance: Number | None = None
    decoder: Callable[..., Any] | None = None
    lister: Callable[..., Any] | None = None
    classical: Callable[..., Any] | None = None
    _starts: dict[str | None, Start] = field(default_factory=dict, init=False)

    @property
    def size(self) -> int:
        return self.layout.size

    def start(self, space: str | None = None) -> Start:
        """Return the space that is searched, and the constraints that are left to the oracle."""
        space = space or self.space
        if space not in self._starts:
            terms = [table.terms for table in tables_of(self.objective)]
            rules = Rules(self.constraints, self.fixed, self.duplicates, self.permutations)
            self._starts[space] = choose_start(self.size, rules, terms, space)
        return self._starts[space]

    def value(self, bits: Bits) -> int | float:
        return value_of(self.objective, bits, self.maximize)

    def admits(self, bits: Bits) -> bool:
        if self.fixed is not None and not self.fixed.contains(bits):
            return False
        ones = ones_of(bits) if self.constraints else set()
        return all(constraint.holds(ones) for constraint in self.constraints)

    def decode(self, assignment: dict[str, int | float], converged: bool) -> Any:
        if self.decoder is None:
            return assignment
        try:
            asks = "converged" in inspect.signature(self.decoder).parameters
        except ValueError:  # Built-in functions may have no signature.
            asks = False
        return self.decoder(dict(assignment), **({"converged": converged} if asks else {}))

    def bits_of(self, candidate: Any) -> Bits:
        """Accept a candidate to begin from, as bits or as an assignment by name or symbol.

        A feasible assignment that presolve has excluded gives a candidate that is at least as good.
        """
        if not isinstance(candidate, Mapping):
            return self._checked_bits(candidate)
        assignment = _by_name(candidate)
        bits = self.layout.nearest_bits(self.layout.values_of(assignment))
        if self.layout.mismatch(bits, assignment) is None:
            return bits
        return candidate_as_good(self.layout, assignment, self.admits)

    def exact_bits_of(self, candidate: Any) -> Bits:
        """Accept the same, but never put another candidate in its place."""
        if not isinstance(candidate, Mapping):
            return self._checked_bits(candidate)
        assignment = _by_name(candidate)
        bits = self.layout.nearest_bits(self.layout.values_of(assignment))
        if name := self.layout.mismatch(bits, assignment):
            raise InputError(
                f"no candidate has {name} = {assignment[name]} with the other given values"
            )
        return bits

    def _checked_bits(self, candidate: Any) -> Bits:
        array = np.asarray(candidate) if hasattr(candidate, "__len__") else np.zeros((0, 0))
        if array.shape != (self.size,) or not ((array == 0) | (array == 1)).all():
            raise InputError(
                f"a candidate is a list of {self.size} bits, each 0 or 1; got {candidate!r}"
            )
        return array.astype(np.uint8)

    def fingerprint(self) -> str:
        """Digest the objective, sense, constraints and space. Floats count to ten digits."""
        terms = [
            (getattr(p, "spin", None), [(m, f"{float(c):.9e}") for m, c in sorted(p.terms.items())])
            for p in tables_of(self.objective)
        ]
        constraints = [(sorted(c.terms.items()), c.equality, c.margin) for c in self.constraints]
        text = repr((self.maximize, terms, constraints, self.size, self.fixed, self.space))
        return hashlib.sha256(text.encode()).hexdigest()[:16]


def _by_name(assignment: Mapping[Any, Any]) -> dict[str, Any]:
    return {str(key): value for key, value in assignment.items()}
