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
from gas._model.polynomials.candidates import Bits
from gas._model.polynomials.objectives import Objective, tables_of, value_of
from gas._model.starts.blocks.group import Group
from gas._model.starts.choice import Start, choose_start
from gas._model.starts.plan import Proposal

# The hexadecimal digits of a fingerprint. Arbitrary: 64 bits make a collision unlikely enough.
_FINGERPRINT_DIGITS = 16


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
    declared_blocks: tuple[Proposal, ...] = ()
    """Blocks that could not be recognised from their constraints: permutations in binary."""
    squares: tuple[tuple[Exact, Terms], ...] = ()
    """Weights and polynomials in bits, whose squares were expanded into the objective."""
    notes: tuple[str, ...] = ()
    """What a reader of any result must be told about the model."""
    space: str | None = None
    """The Problem's own choice of start, which a search may override."""
    tolerance: Number | None = None
    """The most that rounding the objective may cost."""
    decoder: Callable[..., Any] | None = None
    lister: Callable[..., Any] | None = None
    classical: Callable[..., Any] | None = None
    _starts: dict[str | None, Start] = field(default_factory=dict, init=False)

    @property
    def size(self) -> int:
        return self.layout.size

    def start(self, space: str | None = None) -> Start:
        """Return the space that is searched, and the constraints that are left to the oracle."""
        if space is None:
            space = self.space
        if space not in self._starts:
            self._starts[space] = choose_start(
                self.size,
                space,
                objectives=[table.terms for table in tables_of(self.objective)],
                constraints=self.constraints,
                duplicates=self.duplicates,
                fixed=self.fixed,
                declared=self.declared_blocks,
            )
        return self._starts[space]

    def value(self, bits: Bits) -> int | float:
        """Return a candidate's objective, in the user's sense and units."""
        return value_of(self.objective, bits, self.maximize)

    def admits(self, bits: Bits) -> bool:
        """Return whether a string meets every constraint, and the FixedWeight if there is one."""
        if self.fixed is not None and not self.fixed.contains(bits):
            return False
        if not self.constraints:
            return True
        ones = ones_of(bits)
        return all(constraint.holds(ones) for constraint in self.constraints)

    def decode(self, assignment: dict[str, int | float], converged: bool) -> Any:
        """Return what the problem's decoder makes of an assignment, or else the assignment."""
        if self.decoder is None:
            return assignment
        if _takes_converged(self.decoder):
            return self.decoder(dict(assignment), converged=converged)
        return self.decoder(dict(assignment))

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
        """Accept what `bits_of` does, but never put another candidate in its place."""
        if not isinstance(candidate, Mapping):
            return self._checked_bits(candidate)
        assignment = _by_name(candidate)
        bits = self.layout.nearest_bits(self.layout.values_of(assignment))
        name = self.layout.mismatch(bits, assignment)
        if name is not None:
            raise InputError(
                f"no candidate has {name} = {assignment[name]} with the other given values"
            )
        return bits

    def _checked_bits(self, candidate: Any) -> Bits:
        if hasattr(candidate, "__len__"):
            array = np.asarray(candidate)
            if array.shape == (self.size,) and ((array == 0) | (array == 1)).all():
                return array.astype(np.uint8)
        raise InputError(
            f"a candidate is a list of {self.size} bits, each 0 or 1; got {candidate!r}"
        )

    def fingerprint(self) -> str:
        """Digest the objective, sense, constraints and space. Floats count to ten digits.

        Stored results are keyed by this, so the text that it hashes must never change.
        """
        tables = []
        for table in tables_of(self.objective):
            terms = [(monomial, f"{float(c):.9e}") for monomial, c in sorted(table.terms.items())]
            tables.append((getattr(table, "spin", None), terms))
        constraints = [(sorted(c.terms.items()), c.equality, c.margin) for c in self.constraints]
        text = repr((self.maximize, tables, constraints, self.size, self.fixed, self.space))
        return hashlib.sha256(text.encode()).hexdigest()[:_FINGERPRINT_DIGITS]


def _takes_converged(decoder: Callable[..., Any]) -> bool:
    try:
        return "converged" in inspect.signature(decoder).parameters
    except ValueError:  # Built-in functions may have no signature.
        return False


def _by_name(assignment: Mapping[Any, Any]) -> dict[str, Any]:
    return {str(key): value for key, value in assignment.items()}
