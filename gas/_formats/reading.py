"""From a file's name, or failing that its first lines, to its reader."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from pathlib import Path

from _gas_base.errors import InputError
from _gas_base.validation import lookup
from gas._formats.binary import clauses, coo, opb, qs, qubo
from gas._formats.expressions import statements as expression
from gas._formats.file_types import certain_kind, likely_kind, misplaced
from gas._formats.solver_models.lp import reader as lp
from gas._formats.solver_models.lp_solve import reader as lp_solve
from gas._formats.solver_models.mps import reader as mps
from gas._formats.text.lines import Line, open_lines, suffix_of
from gas._model.modelling.model import Model

PARSERS: dict[str, Callable[[list[Line]], Model]] = {
    "lp": lp.parse,
    "lp_solve": lp_solve.parse,
    "mps": mps.parse,
    "opb": opb.parse,
    "wbo": opb.parse,
    "cnf": clauses.parse_cnf,
    "wcnf": clauses.parse_wcnf,
    "qubo": qubo.parse,
    "qs": qs.parse,
    "coo": coo.parse,
    "expression": expression.parse,
}
_LP_SOLVE = re.compile(r"/[*/]|.*(?:;|\*/)$|.*;\s*//")


def _format_of(path: Path, lines: list[Line]) -> str:
    ending = suffix_of(path)[1:]
    if ending == "lp":  # Two dialects share it.
        has_end = any(line.text.lower() == "end" for line in lines)
        marked = (_LP_SOLVE.match(line.text) for line in lines if line.text[0] != "\\")
        return "lp_solve" if not has_end and any(marked) else "lp"
    if ending in PARSERS:
        return ending
    kind = certain_kind(path, lines) or "expression"
    if kind not in PARSERS:
        raise misplaced(path, kind)
    return kind


def read_model(path: str | os.PathLike[str], format: str | None = None) -> Model:
    """Read a file as it stands, with nothing presolved."""
    with open_lines(path) as lines:
        name = format or _format_of(Path(path), lines)
        parser = lookup("format", name, PARSERS)
        try:
            return parser(lines)
        except InputError as error:
            kind = certain_kind(Path(path), lines)
            if kind is not None and kind not in PARSERS:
                raise misplaced(path, kind) from None
            if kind is not None and PARSERS[kind] is not parser:
                raise type(error)(f"{error}; to read it as {kind}, give that format") from None
            if name == "expression" and (kind := likely_kind(lines)):
                raise misplaced(path, kind, "is no expression, but looks like") from None
            raise
