"""What an MPS file says of its rows: their kinds, terms, bounds and indicators."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction

from gas._formats.solver_models.builder import Bound, Indicator, ModelBuilder, Row
from gas._formats.solver_models.mps.columns import Columns
from gas._formats.solver_models.mps.fields import Record, read_real, read_real_or_infinity
from gas._formats.solver_models.mps.sections import Section
from gas._formats.text.lines import Line, excerpt
from gas._model.numbers import Exact, tidy
from gas._model.polynomials.algebra import Terms, add_into

# A row of the kind N is compared with nothing.
_OPERATORS = {"N": "", "L": "<=", "G": ">=", "E": "=="}
_ARROWS = {"IF": "->", "FI": "<-", "FF": "<->"}
# Gurobi follows each of several objectives with its priority, its weight and two tolerances.
_MULTI_OBJECTIVE_FIELDS = 6


@dataclass
class _MpsRow:
    operator: str
    is_constraint: bool
    terms: Terms = field(default_factory=dict)
    values: dict[str, Bound] = field(default_factory=dict)
    """Its entries in RHS and RANGES, by those names."""
    indicators: list[Indicator] = field(default_factory=list)

    def sides(self) -> list[Row]:
        """Return the row, or the two sides of its range.

        A range reaches into the open side; on an equality, its sign gives the side.
        """
        bound = self.values.get("RHS", 0)
        extent = self.values.get("RANGES")
        if extent is None or isinstance(bound, float):
            return [Row(self.terms, self.operator, bound)]
        if extent == 0:
            return [Row(self.terms, "==", bound)]
        width = max(extent, -extent)
        if self.operator == ">=" or (self.operator == "==" and extent > 0):
            return [Row(self.terms, ">=", bound), Row(self.terms, "<=", bound + width)]
        return [Row(self.terms, ">=", bound - width), Row(self.terms, "<=", bound)]


class Rows:
    """Reads ROWS, COLUMNS, RHS, RANGES, INDICATORS and the quadratic sections."""

    def __init__(self, builder: ModelBuilder, columns: Columns) -> None:
        self._builder = builder
        self._columns = columns
        self._rows: dict[str, _MpsRow] = {}
        self._objective_name = ""
        self._objective_line: Line | None = None  # Where it is named, if it is.

    def __contains__(self, name: str) -> bool:
        return name in self._rows

    def _find(self, line: Line, name: str) -> _MpsRow:
        if name not in self._rows:
            raise line.error(f"{excerpt(name)} is not among the ROWS")
        return self._rows[name]

    def name_objective(self, line: Line, name: str) -> None:
        self._objective_line = line
        self._objective_name = name

    def read_declarations(self, records: Iterable[Record], are_enforced: bool) -> None:
        """Read ``KIND NAME`` lines. Unless OBJNAME names one, the first N row is the objective."""
        for line, fields in records:
            kind = fields[0].upper()
            if kind == "N" and len(fields) == _MULTI_OBJECTIVE_FIELDS:
                raise line.error("the model has several objectives, and only one can be solved")
            if kind not in _OPERATORS or len(fields) != 2:
                raise line.unexpected("N, L, G or E and a row's name")
            name = fields[1]
            if name in self._rows:
                raise line.error(f"the row {name} is declared twice")
            self._rows[name] = _MpsRow(_OPERATORS[kind], is_constraint=are_enforced and kind != "N")
            if kind == "N" and self._objective_line is None:
                self.name_objective(line, name)

    def read_coefficients(self, records: Iterable[Record]) -> None:
        """Read ``COLUMN ROW VALUE [ROW VALUE]`` lines, and the markers between them."""
        for line, fields in records:
            if self._columns.read_marker(line, fields):
                continue
            index = self._columns.declare(fields[0])
            for row, value in self._rows_and_values(line, fields[1:]):
                add_into(row.terms, {(index,): read_real(line, value)})

    def read_bounds(self, records: Iterable[Record], section_name: str) -> None:
        """Read the ``[SET] ROW VALUE [ROW VALUE]`` lines of RHS or RANGES."""
        for line, fields in records:
            has_set_name = len(fields) % 2 == 1
            pairs = fields[1:] if has_set_name else fields
            for row, text in self._rows_and_values(line, pairs):
                value = read_real_or_infinity(line, text)
                first_value = row.values.setdefault(section_name, value)
                if value != first_value:
                    raise line.error(
                        f"a row is given a second value in {section_name}", advice="keep one set"
                    )

    def _rows_and_values(self, line: Line, fields: list[str]) -> list[tuple[_MpsRow, str]]:
        if not fields or len(fields) % 2 == 1:
            raise line.unexpected("'NAME ROW VALUE [ROW VALUE]'")
        pairs = zip(fields[::2], fields[1::2], strict=True)
        return [(self._find(line, name), value) for name, value in pairs]

    def read_indicators(self, records: Iterable[Record]) -> None:
        for line, fields in records:
            if len(fields) != 4 or fields[0].upper() not in _ARROWS:
                raise line.unexpected("'IF ROW COLUMN VALUE'")
            kind, row_name, column, value = fields
            indicator = Indicator(
                line,
                variable=self._columns.find(line, column),
                value=line.integer(value, "the value", 0, 1),
                arrow=_ARROWS[kind.upper()],
            )
            self._find(line, row_name).indicators.append(indicator)

    def read_quadratic(self, records: Iterable[Record], section: Section) -> None:
        """QCMATRIX adds xᵀQx and the rest half of it. QUADOBJ and QSECTION may give a triangle."""
        row = self._find(section.heading, section.argument or self._objective_name)
        matrix: dict[tuple[int, int], Exact] = {}
        for line, fields in records:
            if len(fields) != 3:
                raise line.unexpected("'COLUMN COLUMN VALUE'")
            first = self._columns.find(line, fields[0])
            second = self._columns.find(line, fields[1])
            matrix[first, second] = matrix.get((first, second), 0) + read_real(line, fields[2])

        may_be_triangle = section.name in ("QUADOBJ", "QSECTION")
        for (first, second), value in matrix.items():
            stands_for_two = may_be_triangle and (second, first) not in matrix
            divisor = 1 if section.name == "QCMATRIX" or stands_for_two else 2
            monomial = tuple(sorted((first, second)))
            add_into(row.terms, {monomial: tidy(Fraction(value, divisor))})

    def finish(self) -> None:
        """Hand the objective and the constraints to the builder."""
        if self._objective_line is not None:
            self._builder.objective = self._objective(self._objective_line)
        for row in self._rows.values():
            if row.is_constraint:
                self._add_constraint(row)

    def _objective(self, line: Line) -> Terms:
        row = self._find(line, self._objective_name)
        negated_constant = row.values.get("RHS", 0)
        if isinstance(negated_constant, float):
            raise line.error("the objective's constant must be finite")
        return add_into(dict(row.terms), {(): negated_constant}, -1)

    def _add_constraint(self, row: _MpsRow) -> None:
        sides = row.sides()
        if not row.indicators:
            for side in sides:
                self._builder.add_row(side)
        for indicator in row.indicators:
            if len(sides) > 1 and indicator.arrow != "->":
                raise indicator.line.error("a ranged row can only follow from a binary, by IF")
            for side in sides:
                self._builder.add_indicator(indicator, side)
