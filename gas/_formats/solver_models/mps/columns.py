"""What an MPS file says of its columns: their kinds, bounds, ordered sets and functions."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

from gas._formats.solver_models.builder import Bound, ModelBuilder, SetMember, check_function
from gas._formats.solver_models.mps.fields import (
    Record,
    is_number,
    read_real,
    read_real_or_infinity,
)
from gas._formats.text.lines import Line, excerpt
from gas._model.polynomials.algebra import Terms

# The kinds of bound that take a value, and how the column compares with it.
_OPERATORS = {"UP": "<=", "UI": "<=", "SC": "<=", "SI": "<=", "LO": ">=", "LI": ">=", "FX": "=="}
# The kinds that need no value, and the bounds that they set.
_IMPLIED_BOUNDS: dict[str, dict[str, Bound]] = {
    "FR": {">=": -math.inf, "<=": math.inf},
    "MI": {">=": -math.inf},
    "PL": {"<=": math.inf},
    "BV": {},
}
_BOUND_KINDS = (*_OPERATORS, *_IMPLIED_BOUNDS)
_SET_WIDTHS = {"S1": 1, "S2": 2}


class _BoundEntry(NamedTuple):
    kind: str
    set_name: str | None
    column: str
    value: Bound | None


class _Function(NamedTuple):
    heading: Line
    name: str
    arguments: list[Record]
    """The result, and then the operands."""


class Columns:
    """Reads the markers in COLUMNS, and the sections BOUNDS, SOS and GENCONS."""

    def __init__(self, builder: ModelBuilder) -> None:
        self._builder = builder
        self._is_between_markers = False
        self._integers_without_bounds: set[int] = set()
        self._with_stated_lower_bound: set[int] = set()
        self._bound_set_names: dict[tuple[str, int], str | None] = {}  # By kind and column.

    def __contains__(self, name: str) -> bool:
        return name in self._builder.index_of

    def find(self, line: Line, name: str) -> int:
        """Return the index of a column that must exist."""
        if name not in self._builder.index_of:
            raise line.error(f"{excerpt(name)} is not among the COLUMNS")
        return self._builder.index_of[name]

    def declare(self, name: str) -> int:
        """Return the index of a column of COLUMNS, which may be new."""
        index = self._builder.variable(name)
        if self._is_between_markers and index not in self._integers_without_bounds:
            self._builder.make_integer(index)
            self._integers_without_bounds.add(index)
        return index

    def finish(self) -> None:
        """An integer between markers that BOUNDS never mentions is a binary."""
        self._builder.binaries |= self._integers_without_bounds

    def read_marker(self, line: Line, fields: list[str]) -> bool:
        """Say whether this line of COLUMNS is a marker, and heed it."""
        last_words = [field.upper().strip("'\"") for field in fields[-2:]]
        kind = last_words[-1]
        if last_words[0] != "MARKER" or is_number(kind):  # A row may be named MARKER.
            return False
        if kind not in ("INTORG", "INTEND"):
            raise line.error(f"expected 'INTORG' or 'INTEND' after 'MARKER', found {fields[-1]}")
        self._is_between_markers = kind == "INTORG"
        return True

    def read_bounds(self, records: Iterable[Record]) -> None:
        for line, fields in records:
            self._apply_bound(line, self._bound_entry(line, fields))

    def _bound_entry(self, line: Line, fields: list[str]) -> _BoundEntry:
        """Read ``KIND [SET] COLUMN [VALUE]``. A value may follow a kind that needs none."""
        kind = fields[0].upper()
        names = fields[1:]
        needs_value = kind not in _IMPLIED_BOUNDS and kind != "SC"
        value = None
        if self._ends_in_a_value(names, needs_value):
            value = read_real_or_infinity(line, names.pop())
        if kind not in _BOUND_KINDS or len(names) not in (1, 2) or (needs_value and value is None):
            raise line.error(
                f"expected 'KIND SET COLUMN [VALUE]', with one of {', '.join(_BOUND_KINDS)}; "
                f"found {excerpt(line.text)}"
            )
        set_name = names[0] if len(names) == 2 else None
        return _BoundEntry(kind, set_name, names[-1], value)

    def _ends_in_a_value(self, fields: list[str], needs_value: bool) -> bool:
        if len(fields) < 2:
            return False
        if len(fields) > 2 or needs_value:
            return True
        # These two fields are SET COLUMN, or COLUMN VALUE.
        return is_number(fields[-1]) and fields[-1] not in self

    def _apply_bound(self, line: Line, entry: _BoundEntry) -> None:
        builder = self._builder
        index = builder.variable(entry.column)  # Pyomo lists here a column with no linear term.
        first_set_name = self._bound_set_names.setdefault((entry.kind, index), entry.set_name)
        if entry.set_name != first_set_name:
            raise line.error("a column is bounded by a second set", advice="keep one set")
        for operator, bound in self._bounds_set_by(entry, index).items():
            builder.set_bound(line, index, operator, bound)
            if operator != "<=":
                self._with_stated_lower_bound.add(index)
        if entry.kind in ("UI", "LI", "SI"):
            builder.make_integer(index)
        if entry.kind in ("SC", "SI"):
            builder.semicontinuous.add(index)
        if entry.kind == "BV":
            builder.binaries.add(index)
        self._integers_without_bounds.discard(index)

    def _bounds_set_by(self, entry: _BoundEntry, index: int) -> dict[str, Bound]:
        kind = entry.kind
        if kind in _IMPLIED_BOUNDS:
            return _IMPLIED_BOUNDS[kind]
        if entry.value is None or (kind == "SC" and entry.value == 0):
            return {"<=": math.inf}  # These are the two ways to write an SC with no upper bound.
        bounds = {_OPERATORS[kind]: entry.value}
        if kind in ("UP", "UI") and entry.value < 0 and index not in self._with_stated_lower_bound:
            bounds[">="] = -math.inf  # The default of 0 would leave no value.
        return bounds

    def read_sets(self, records: Iterable[Record]) -> None:
        """Read ``S1`` or ``S2`` lines, each followed by ``[SET] COLUMN WEIGHT`` lines."""
        sets: list[tuple[int, list[SetMember]]] = []
        for line, fields in records:
            # A column may be named S1, but a member stands further in than a heading.
            is_member = bool(sets) and fields[0] in self and len(line.indent) > 1
            if fields[0].upper() in _SET_WIDTHS and not is_member:
                sets.append((_SET_WIDTHS[fields[0].upper()], []))
                continue
            if len(fields) == 1:  # COLUMN:WEIGHT
                fields = fields[0].rsplit(":", 1)
            if not sets or len(fields) not in (2, 3):
                raise line.unexpected("S1, S2 or 'COLUMN WEIGHT'")
            _, members = sets[-1]
            members.append(SetMember(self.find(line, fields[-2]), read_real(line, fields[-1])))
        for width, members in sets:
            self._builder.add_ordered_set(width, members)

    def read_functions(self, records: Iterable[Record]) -> None:
        """Read ``FUNCTION NAME`` lines, each followed by its result and operands, one a line."""
        functions: list[_Function] = []
        for record in records:
            if len(record.fields) > 1 or not functions:
                functions.append(_Function(record.line, record.fields[0].upper(), []))
            else:
                functions[-1].arguments.append(record)
        for heading, name, arguments in functions:
            check_function(heading, name)
            if not arguments:
                raise heading.error(f"{name} cannot take 0 operands")
            result, *rest = arguments
            operands = [self._operand(line, fields[0]) for line, fields in rest]
            result_index = self.find(result.line, result.fields[0])
            self._builder.add_function(heading, result_index, name, operands)

    def _operand(self, line: Line, field: str) -> Terms:
        if field not in self and is_number(field):
            return {(): read_real(line, field)}
        return {(self.find(line, field),): 1}
