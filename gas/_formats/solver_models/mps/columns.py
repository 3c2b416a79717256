"""What an MPS file says of its columns: their kinds, bounds, ordered sets and functions."""

from __future__ import annotations

import math
from collections.abc import Iterable

from gas._formats.solver_models.builder import FUNCTIONS, ModelBuilder
from gas._formats.solver_models.mps.numbers import is_number, read_limit, read_real
from gas._formats.text.lines import Line, excerpt
from gas._model.numbers import Exact
from gas._model.polynomials.algebra import Terms

Record = tuple[Line, list[str]]

_VALUED = {"UP": "<=", "UI": "<=", "SC": "<=", "SI": "<=", "LO": ">=", "LI": ">=", "FX": "=="}
_IMPLIED: dict[str, dict[str, int | float]] = {
    "FR": {">=": -math.inf, "<=": math.inf},
    "MI": {">=": -math.inf},
    "PL": {"<=": math.inf},
    "BV": {},
}


class Columns:
    def __init__(self, builder: ModelBuilder) -> None:
        self._builder = builder
        self._in_integers = False
        self._bare_integers: set[int] = set()
        self._floored: set[int] = set()
        self._bound_sets: dict[tuple[str, int], list[str]] = {}

    def find(self, line: Line, name: str) -> int:
        if name not in self._builder.index:
            raise line.error(f"{excerpt(name)} is not among the COLUMNS")
        return self._builder.index[name]

    def declare(self, name: str) -> int:
        index = self._builder.variable(name)
        if self._in_integers and index not in self._bare_integers:
            self._builder.make_integer(index)
            self._bare_integers.add(index)
        return index

    def close(self) -> None:
        """An integer between markers that BOUNDS never mentions is a binary."""
        self._builder.binaries |= self._bare_integers

    def read_marker(self, line: Line, fields: list[str]) -> bool:
        """Say whether this line of COLUMNS is a marker, and heed it."""
        words = [field.upper() for field in fields[-2:]]
        kind = words[-1].strip("'\"")
        if words[0].strip("'\"") != "MARKER" or is_number(kind):
            return False
        if kind not in ("INTORG", "INTEND"):
            raise line.error(f"expected 'INTORG' or 'INTEND' after 'MARKER', found {fields[-1]}")
        self._in_integers = kind == "INTORG"
        return True

    def read_bound(self, line: Line, fields: list[str]) -> None:
        kind, *names = fields
        kind, builder = kind.upper(), self._builder
        # The set's name may be left out, and a value may follow a kind that needs none.
        optional = kind in _IMPLIED or kind == "SC"
        last = names[-1] if names else ""
        bare = optional and len(names) < 3 and (last in builder.index or not is_number(last))
        value = None if bare or len(names) < 2 else read_limit(line, names.pop())
        if (
            kind not in _VALUED | _IMPLIED
            or len(names) not in (1, 2)
            or (value is None and not optional)
        ):
            raise line.error(
                f"expected 'KIND SET COLUMN [VALUE]', with one of {', '.join(_VALUED | _IMPLIED)}; "
                f"found {excerpt(line.text)}"
            )
        index = builder.variable(names.pop())  # Pyomo lists here a column with no linear term.
        if self._bound_sets.setdefault((kind, index), names) != names:
            raise line.error("a column is bounded by a second set; keep one set")
        limit = math.inf if value is None or (kind == "SC" and not value) else value
        limits = _IMPLIED[kind] if kind in _IMPLIED else {_VALUED[kind]: limit}
        if kind in ("UP", "UI") and limit < 0 and index not in self._floored:
            limits[">="] = -math.inf
        for operator, end in limits.items():
            builder.bound(line, index, operator, end)
        if limits.keys() - {"<="}:
            self._floored.add(index)
        if kind in ("UI", "LI", "SI"):
            builder.make_integer(index)
        if kind in ("SC", "SI"):
            builder.semicontinuous.add(index)
        if kind == "BV":
            builder.binaries.add(index)
        self._bare_integers.discard(index)

    def read_sets(self, records: Iterable[Record]) -> None:
        """Read ``S1`` or ``S2`` lines, each followed by ``[SET] COLUMN WEIGHT`` lines."""
        sets: list[tuple[int, list[tuple[int, Exact]]]] = []
        for line, fields in records:
            member = sets and fields[0] in self._builder.index and len(line.indent) > 1
            if fields[0].upper() in ("S1", "S2") and not member:
                sets.append((int(fields[0][1]), []))
                continue
            fields = fields[0].rsplit(":", 1) if len(fields) == 1 else fields
            if not sets or len(fields) not in (2, 3):
                raise line.error(f"expected S1, S2 or 'COLUMN WEIGHT', found {excerpt(line.text)}")
            sets[-1][1].append((self.find(line, fields[-2]), read_real(line, fields[-1])))
        for width, members in sets:
            self._builder.add_ordered_set(width, members)

    def read_functions(self, records: Iterable[Record]) -> None:
        """Read ``FUNCTION NAME`` lines, each followed by its result and operands, one a line."""
        functions: list[tuple[Line, str, list[Record]]] = []
        for line, fields in records:
            if len(fields) > 1 or not functions:
                functions.append((line, fields[0].upper(), []))
            else:
                functions[-1][2].append((line, fields))
        for heading, name, members in functions:
            if name not in FUNCTIONS or not members:
                self._builder.add_function(heading, 0, name, [])
            (line, (result,)), *rest = members
            operands = [self._operand(line, text) for line, (text,) in rest]
            self._builder.add_function(heading, self.find(line, result), name, operands)

    def _operand(self, line: Line, text: str) -> Terms:
        if text not in self._builder.index and is_number(text):
            return {(): read_real(line, text)}
        return {(self.find(line, text),): 1}
