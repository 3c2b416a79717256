"""Choose a problem file's format, by its ending or else its content, and run that parser."""

from __future__ import annotations

import os
import re
from pathlib import Path

from _gas_base.errors import InputError, amended
from _gas_base.validation import lookup
from gas._formats.file_types import certain_type, likely_type, wrong_type_error
from gas._formats.registry import FORMATS
from gas._formats.text.lines import Line, open_lines, suffix_of
from gas._model.modelling.model import Model

# A line with a comment in the style of C, or one that ends in a semicolon.
_LP_SOLVE_LINE = re.compile(r"/[*/]|.*(?:;|\*/)$|.*;\s*//")


def read_model(path: str | os.PathLike[str], format: str | None = None) -> Model:
    """Read a file as it stands, with nothing presolved."""
    with open_lines(path) as lines:
        name = format or _format_of(Path(path), lines)
        parse = lookup("format", name, FORMATS).load_parser()
        try:
            return parse(lines)
        except InputError as error:
            raise _most_helpful_error(error, path, lines, name) from None


def _format_of(path: Path, lines: list[Line]) -> str:
    ending = suffix_of(path)
    if ending == ".lp" and _is_lp_solve_dialect(lines):
        return "lp_solve"
    for name, file_format in FORMATS.items():
        if ending in file_format.endings:
            return name
    file_type = certain_type(path, lines)
    if file_type is None:
        return "expression"
    if file_type not in FORMATS:
        raise wrong_type_error(path, file_type)
    return file_type


def _is_lp_solve_dialect(lines: list[Line]) -> bool:
    """CPLEX's dialect closes with End, and its comments start with a backslash."""
    if any(line.text.lower() == "end" for line in lines):
        return False
    return any(_LP_SOLVE_LINE.match(line.text) for line in lines if line.text[0] != "\\")


def _most_helpful_error(
    error: InputError, path: str | os.PathLike[str], lines: list[Line], format_tried: str
) -> InputError:
    """Return a parser's error, or a better one if the file seems to be of another type."""
    file_type = certain_type(Path(path), lines)
    if file_type is not None:
        if file_type not in FORMATS:
            return wrong_type_error(path, file_type)
        if FORMATS[file_type].parser != FORMATS[format_tried].parser:
            return amended(error, advice=f"to read it as {file_type}, give that format")
    if format_tried == "expression":
        file_type = likely_type(lines)
        if file_type is not None:
            return wrong_type_error(path, file_type, verb="is no expression, but looks like")
    return error
