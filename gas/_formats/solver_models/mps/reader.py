"""MPS, free or fixed, with the sections that CPLEX, Gurobi, SCIP and HiGHS add."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace

from _gas_base.errors import InputError, LimitError
from gas._formats.solver_models.builder import ModelBuilder
from gas._formats.solver_models.mps.columns import Columns
from gas._formats.solver_models.mps.rows import Rows
from gas._formats.solver_models.mps.sections import SPLITTERS, Section, sections
from gas._formats.text.lines import Line, excerpt
from gas._model.modelling.model import Model

_SENSE = re.compile(r"(min|max)(?:imi[sz]e)?", re.IGNORECASE)
_COMMENTS_SEEN = 20


def parse(lines: list[Line]) -> Model:
    found = sections(lines)
    failures: list[tuple[float, InputError]] = []
    for split in SPLITTERS:
        reader = _Reader(split)
        try:
            for section in found:
                reader.read(section)
        except LimitError:
            raise
        except InputError as error:
            failures.append((reader.reached, error))
        else:
            model = reader.model()
            has_sense = any(section.name.startswith("OBJSENS") for section in found)
            return model if has_sense else _as_commented(model, lines)
    raise max(failures, key=lambda failure: failure[0])[1]


def _as_commented(model: Model, lines: list[Line]) -> Model:
    """PuLP and lp_solve state a maximum in a comment, and lp_solve has its own signs."""
    top = [line.text.lower() for line in lines[:_COMMENTS_SEEN] if line.text[0] == "*"]
    if not any(text.startswith("*<meta creator='lp_solve") for text in top):
        return replace(model, maximize=any(re.match(r"\*\s*sense:\s*max", text) for text in top))
    # Its constant is not negated, and a maximised objective is.
    maximize = "*<meta origsense='max'>" in top
    objective = {key: c if bool(key) != maximize else -c for key, c in model.objective.items()}
    return replace(model, objective=objective, maximize=maximize)


class _Reader:
    def __init__(self, split: Callable[[Line], list[str]]) -> None:
        self.builder = ModelBuilder()
        self.reached = 0
        self._split = split
        self._columns = Columns(self.builder)
        self._rows = Rows(self.builder, self._columns)

    def _fields(self, line: Line, section: str) -> list[str]:
        """Return a line's fields, up to any comment."""
        self.reached = line.number
        fields = self._split(line)
        # A comment can start only after two fields, so either of those may be a new name.
        for place in range(2, len(fields)):
            if fields[place].startswith("$") and not self._is_a_name(fields, place, section):
                return fields[:place]
        return fields

    def _is_a_name(self, fields: list[str], place: int, section: str) -> bool:
        if section in ("COLUMNS", "RHS", "RANGES"):
            return fields[place] in self._rows
        if section == "BOUNDS" and place == 2 and fields[1] not in self.builder.index:
            return True  # The column follows the set's name, and may be new.
        return fields[place] in self.builder.index

    def read(self, section: Section) -> None:
        name = section.name
        records = ((line, self._fields(line, name)) for line in section.body)
        if name.startswith("OBJ"):
            self._read_objective(section)
        elif name.startswith("Q"):
            self._rows.read_quadratic(section, records)
        elif name == "SOS":
            self._columns.read_sets(records)
        elif name == "GENCONS":
            self._columns.read_functions(records)
        else:
            for line, fields in records:
                if name == "COLUMNS":
                    self._rows.read_column(line, fields)
                elif name in ("RHS", "RANGES"):
                    self._rows.read_limits(line, fields, name)
                elif name == "BOUNDS":
                    self._columns.read_bound(line, fields)
                elif name == "INDICATORS":
                    self._rows.read_indicator(line, fields)
                else:
                    self._rows.read_row(line, fields, enforced=name != "USERCUTS")

    def model(self) -> Model:
        self._columns.close()
        self._rows.close()
        return self.builder.model()

    def _read_objective(self, section: Section) -> None:
        line = section.body[-1] if section.body else section.heading
        value = " ".join([section.argument, *(each.text for each in section.body)]).strip()
        if section.name == "OBJNAME":
            self._rows.objective = line, value
        elif sense := _SENSE.fullmatch(value.partition("$")[0].strip()):
            self.builder.maximize = sense[1].lower() == "max"
        else:
            raise line.error(f"expected MIN or MAX after OBJSENSE, found {excerpt(value)}")
