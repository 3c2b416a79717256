"""MPS, free or fixed, with the sections that CPLEX, Gurobi, SCIP and HiGHS add."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from _gas_base.errors import InputError, LimitError
from gas._formats.solver_models.builder import ModelBuilder
from gas._formats.solver_models.mps.columns import Columns
from gas._formats.solver_models.mps.fields import SPLITTERS, Record, Splitter
from gas._formats.solver_models.mps.rows import Rows
from gas._formats.solver_models.mps.sections import Section, split_sections
from gas._formats.text.lines import Line, excerpt
from gas._model.modelling.model import Model

_SENSE = re.compile(r"(min|max)(?:imi[sz]e)?", re.IGNORECASE)
_PULP_MAXIMUM = re.compile(r"\*\s*sense:\s*max")
# The first lines, among which a writer's comments are sought. Arbitrary.
_LINES_SEARCHED = 20


class _Failure(NamedTuple):
    line_reached: int
    error: InputError


def parse(lines: list[Line]) -> Model:
    sections = split_sections(lines)
    model = _read_in_any_form(sections)
    if any(section.name in ("OBJSENSE", "OBJSENS") for section in sections):
        return model
    return _with_sense_from_comments(model, lines)


def _read_in_any_form(sections: list[Section]) -> Model:
    """Try each way to cut lines into fields. If all fail, blame the one that read furthest."""
    failures = []
    for splitter in SPLITTERS:
        reader = _Reader(splitter)
        try:
            for section in sections:
                reader.read(section)
        except LimitError:
            raise
        except InputError as error:
            failures.append(_Failure(reader.line_reached, error))
        else:
            return reader.model()
    raise max(failures, key=lambda failure: failure.line_reached).error


def _with_sense_from_comments(model: Model, lines: list[Line]) -> Model:
    """PuLP and lp_solve state a maximum in a comment, and lp_solve has its own signs."""
    comments = [line.text.lower() for line in lines[:_LINES_SEARCHED] if line.text[0] == "*"]
    is_from_lp_solve = any(text.startswith("*<meta creator='lp_solve") for text in comments)
    if not is_from_lp_solve:
        return replace(model, maximize=any(_PULP_MAXIMUM.match(text) for text in comments))

    objective = dict(model.objective)
    if () in objective:  # Other writers negate the constant, and it was read so.
        objective[()] = -objective[()]
    maximize = "*<meta origsense='max'>" in comments
    if maximize:  # lp_solve writes the negated objective, to be minimised.
        objective = {monomial: -value for monomial, value in objective.items()}
    return replace(model, objective=objective, maximize=maximize)


class _Reader:
    """Hands each section to the rows or the columns, with its lines cut in one way."""

    def __init__(self, splitter: Splitter) -> None:
        self.line_reached = 0
        self._splitter = splitter
        self._builder = ModelBuilder()
        self._columns = Columns(self._builder)
        self._rows = Rows(self._builder, self._columns)

    def read(self, section: Section) -> None:
        name = section.name
        records = self._records(section)
        if name in ("OBJSENSE", "OBJSENS"):
            self._read_sense(section)
        elif name == "OBJNAME":
            self._rows.name_objective(*_single_value(section))
        elif name in ("ROWS", "LAZYCONS", "USERCUTS"):
            self._rows.read_declarations(records, are_enforced=name != "USERCUTS")
        elif name == "COLUMNS":
            self._rows.read_coefficients(records)
        elif name in ("RHS", "RANGES"):
            self._rows.read_bounds(records, name)
        elif name == "BOUNDS":
            self._columns.read_bounds(records)
        elif name in ("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"):
            self._rows.read_quadratic(records, section)
        elif name == "INDICATORS":
            self._rows.read_indicators(records)
        elif name == "SOS":
            self._columns.read_sets(records)
        elif name == "GENCONS":
            self._columns.read_functions(records)

    def model(self) -> Model:
        self._columns.finish()
        self._rows.finish()
        return self._builder.model()

    def _records(self, section: Section) -> Iterator[Record]:
        """Yield each line only when it is needed, as the names so far tell what is a comment."""
        for line in section.body:
            self.line_reached = line.number
            yield Record(line, self._without_comment(self._splitter(line), section.name))

    def _without_comment(self, fields: list[str], section_name: str) -> list[str]:
        # A comment can start only after two fields, so either of those may be a new name.
        for place in range(2, len(fields)):
            if fields[place].startswith("$") and not self._is_a_name(fields, place, section_name):
                return fields[:place]
        return fields

    def _is_a_name(self, fields: list[str], place: int, section_name: str) -> bool:
        if section_name in ("COLUMNS", "RHS", "RANGES"):
            return fields[place] in self._rows
        if section_name == "BOUNDS" and place == 2 and fields[1] not in self._columns:
            return True  # The column follows the set's name, and may be new.
        return fields[place] in self._columns

    def _read_sense(self, section: Section) -> None:
        line, value = _single_value(section)
        sense = _SENSE.fullmatch(value.partition("$")[0].strip())
        if sense is None:
            raise line.error(f"expected MIN or MAX after OBJSENSE, found {excerpt(value)}")
        self._builder.maximize = sense[1].lower() == "max"


def _single_value(section: Section) -> tuple[Line, str]:
    """Return the line and text of a value that stands beside its heading, or below it."""
    line = section.body[-1] if section.body else section.heading
    texts = [section.argument, *(body_line.text for body_line in section.body)]
    return line, " ".join(texts).strip()
