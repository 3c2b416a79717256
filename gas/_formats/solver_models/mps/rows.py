"""What an MPS file says of its rows: their kinds, terms, limits and indicators."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction

from gas._formats.solver_models.builder import Bound, ModelBuilder
from gas._formats.solver_models.mps.columns import Columns, Record
from gas._formats.solver_models.mps.numbers import read_limit, read_real
from gas._formats.solver_models.mps.sections import Section
from gas._formats.text.lines import Line, excerpt
from gas._model.numbers import Exact, tidy
from gas._model.polynomials.algebra import Terms, add_into

_OPERATORS = {"N": "", "L": "<=", "G": ">=", "E": "=="}
_ARROWS = {"IF": "->", "FI": "<-", "FF": "<->"}


@dataclass
class _Row:
    operator: str
    enforced: bool
    terms: Terms = field(default_factory=dict)
    limits: dict[str, Bound] = field(default_factory=dict)
    indicators: list[tuple[Line, tuple[int, int], str]] = field(default_factory=list)

    def sides(self) -> list[tuple[str, Bound]]:
        """A range reaches into the open side; on an equality, its sign gives the side."""
        bound, extent = self.limits.get("RHS", 0), self.limits.get("RANGES")
        if extent is None or isinstance(bound, float):
            return [(self.operator, bound)]
        if extent == 0:
            return [("==", bound)]
        if self.operator == ">=" or (self.operator == "==" and extent > 0):
            return [(">=", bound), ("<=", bound + max(extent, -extent))]
        return [(">=", bound - max(extent, -extent)), ("<=", bound)]


class Rows:
    def __init__(self, builder: ModelBuilder, columns: Columns) -> None:
        self.objective: tuple[Line, str] | None = None
        self._builder = builder
        self._columns = columns
        self._rows: dict[str, _Row] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._rows

    def close(self) -> None:
        """Hand the objective and the constraints to the draft."""
        if self.objective is not None:
            objective = self._row(*self.objective)
            constant = objective.limits.get("RHS", 0)
            if isinstance(constant, float):
                raise self.objective[0].error("the objective's constant must be finite")
            self._builder.objective = add_into(dict(objective.terms), {(): constant}, -1)
        for row in (row for row in self._rows.values() if row.operator and row.enforced):
            sides = row.sides()
            for line, condition, arrow in row.indicators:
                if arrow != "->" and len(sides) > 1:
                    raise line.error("a ranged row can only follow from a binary, by IF")
                for side in sides:
                    self._builder.add_indicator(line, condition, arrow, (row.terms, *side))
            for side in [] if row.indicators else sides:
                self._builder.add_row(row.terms, *side)

    def _row(self, line: Line, name: str) -> _Row:
        if name not in self._rows:
            raise line.error(f"{excerpt(name)} is not among the ROWS")
        return self._rows[name]

    def read_row(self, line: Line, fields: list[str], enforced: bool) -> None:
        kind = fields[0].upper()
        if kind == "N" and len(fields) == 6:
            raise line.error("the model has several objectives, and only one can be solved")
        if kind not in _OPERATORS or len(fields) != 2:
            raise line.error(f"expected N, L, G or E and a row's name, found {excerpt(line.text)}")
        if fields[1] in self._rows:
            raise line.error(f"the row {fields[1]} is declared twice")
        self._rows[fields[1]] = _Row(_OPERATORS[kind], enforced)
        if kind == "N" and self.objective is None:
            self.objective = line, fields[1]

    def _pairs(self, line: Line, fields: list[str]) -> list[tuple[_Row, str]]:
        if not fields or len(fields) % 2:
            raise line.error(f"expected 'NAME ROW VALUE [ROW VALUE]', found {excerpt(line.text)}")
        pairs = zip(fields[::2], fields[1::2], strict=True)
        return [(self._row(line, name), value) for name, value in pairs]

    def read_column(self, line: Line, fields: list[str]) -> None:
        if self._columns.read_marker(line, fields):
            return
        index = self._columns.declare(fields[0])
        for row, value in self._pairs(line, fields[1:]):
            add_into(row.terms, {(index,): read_real(line, value)})

    def read_limits(self, line: Line, fields: list[str], section: str) -> None:
        # The vector's name comes first, and may be left out.
        for row, value in self._pairs(line, fields[len(fields) % 2 :]):
            limit = read_limit(line, value)
            if row.limits.setdefault(section, limit) != limit:
                raise line.error(f"a row is given a second value in {section}; keep one set")

    def read_indicator(self, line: Line, fields: list[str]) -> None:
        if len(fields) != 4 or fields[0].upper() not in _ARROWS:
            raise line.error(f"expected 'IF ROW COLUMN VALUE', found {excerpt(line.text)}")
        condition = self._columns.find(line, fields[2]), line.integer(fields[3], "the value", 0, 1)
        self._row(line, fields[1]).indicators.append((line, condition, _ARROWS[fields[0].upper()]))

    def read_quadratic(self, section: Section, records: Iterable[Record]) -> None:
        """QCMATRIX adds xᵀQx and the rest half of it. QUADOBJ and QSECTION may give a triangle."""
        name = section.argument or (self.objective[1] if self.objective else "")
        row = self._row(section.heading, name)
        entries: dict[tuple[int, ...], Exact] = {}
        for line, fields in records:
            if len(fields) != 3:
                raise line.error(f"expected 'COLUMN COLUMN VALUE', found {excerpt(line.text)}")
            pair = tuple(self._columns.find(line, column) for column in fields[:2])
            entries[pair] = entries.get(pair, 0) + read_real(line, fields[2])
        for pair, value in entries.items():
            mirrored = section.name in ("QUADOBJ", "QSECTION") and pair[::-1] not in entries
            halved = section.name != "QCMATRIX" and not mirrored
            add_into(row.terms, {tuple(sorted(pair)): tidy(Fraction(value, 1 + halved))})
