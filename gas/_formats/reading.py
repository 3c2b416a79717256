"""From a file's name, or failing that its first lines, to its reader."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from gas._errors import InputError, lookup
from gas._formats import clauses, expression, lp, opb, qubo
from gas._formats.text import Line, naming, reading, suffix_of
from gas._model.model import Model
from gas._model.problem import Problem

PARSERS: dict[str, Callable[[list[Line]], Model]] = {
    "lp": lp.parse,
    "opb": opb.parse,
    "cnf": clauses.parse_cnf,
    "wcnf": clauses.parse_wcnf,
    "qubo": qubo.parse,
    "expression": expression.parse,
}
_DIMACS_HEADER = re.compile(r"p\s+(cnf|wcnf|qubo)\s+\S+\s+[0-9]", re.IGNORECASE)


def _recognise(lines: list[Line]) -> str:
    for line in lines:
        if header := _DIMACS_HEADER.match(line.text):
            return header[1].lower()
    if lines[0].text.startswith("\\") or lines[-1].text.lower() == "end":
        return "lp"
    return "opb" if lines[0].text.startswith("*") else "expression"


def read_model(path: str | os.PathLike[str], format: str | None = None) -> Model:
    """Read a file as it stands, with nothing presolved."""
    with reading(path) as lines:
        suffix = suffix_of(Path(path))[1:]
        if suffix == "py" and format is None:
            raise InputError("this is Python; a plugin is run by gas run FILE.py:function")
        name = format or (suffix if suffix in PARSERS else _recognise(lines))
        return lookup("format", name, PARSERS)(lines)


def read(
    path: str | os.PathLike[str], *, maximize: bool | None = None, format: str | None = None
) -> Problem:
    """Read a problem from a file, which may be compressed with gzip, xz or bzip2.

    Args:
        path: The file.
        maximize: Overrides the file's sense. A file that states none is minimised.
        format: "lp", "opb", "cnf", "wcnf", "qubo" or "expression". By default the file's ending
            tells, or else its content.

    Raises:
        InputError: The file is malformed; the message gives the line and the cause.
    """
    model = read_model(path, format)
    with naming(path):
        return Problem(model if maximize is None else replace(model, maximize=bool(maximize)))
