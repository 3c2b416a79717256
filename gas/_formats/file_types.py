"""Recognise a file's type, so that one given to the wrong command is sent to the right one.

A type is named by a key of `FORMATS` if `gas.read` takes it, and by one of `_OTHER_TYPES` if not.
"""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from _gas_base.errors import InputError
from gas._formats.registry import FORMATS, Signature
from gas._formats.text.lines import NUMBER, Line, open_lines, suffix_of


class _OtherType(NamedTuple):
    """A type of file that `gas.read` does not take. In its advice, ``{file}`` is the path."""

    description: str
    advice: str
    endings: Sequence[str] = ()
    signature: Signature | None = None


_SOLVE = "use gas solve {file}"
_GRAPH = "use gas run maxcut, independent-set or clique, with --file {file}"
_DISPERSION = "use gas run dispersion --file {file}"
_EXPORT = "have its own tool write LP or MPS, and use gas solve on that"
_SWEEP = "give it as --out to the command that wrote it, python -m benchmarks"
_OTHER_TYPES = {
    "graph": _OtherType(
        "a DIMACS graph", _GRAPH, signature=Signature(r"p\s+(?:edges?|col|clq)\s+[0-9]+\s+[0-9]")
    ),
    "edges": _OtherType("an edge list", _GRAPH),
    "tsplib": _OtherType(
        "a TSPLIB file",
        "use gas run tsp --file {file}",
        signature=Signature(
            r"EDGE_WEIGHT_TYPE\s*:|(?:NODE_COORD|EDGE_WEIGHT|EDGE_DATA|TOUR)_SECTION"
        ),
    ),
    "qaplib": _OtherType("a QAPLIB file", "use gas run qap --file {file}"),
    "mdplib": _OtherType("an MDPLIB file of distances", _DISPERSION),
    "table": _OtherType(
        "a table of distances", f"{_DISPERSION} --choose K (a QUBO matrix goes to gas.solve)"
    ),
    "codebook": _OtherType("a codebook", "use python -m benchmarks.ber --codebook {file}"),
    "result": _OtherType(
        "the result of a search, not a problem", "give gas solve the problem's own file"
    ),
    "ber": _OtherType("the log of a BER sweep", f"{_SWEEP}.ber"),
    "query-counts": _OtherType("the log of a sweep of query counts", f"{_SWEEP}.query_counts"),
    "summary": _OtherType("the summary of a sweep, not a problem", "open it in a spreadsheet"),
    "json": _OtherType("JSON, which holds no problem that is read", "write the model as LP or MPS"),
    "python": _OtherType("Python", "a plugin is run by gas run {file}:function", [".py"]),
    "qasm": _OtherType(
        "an OpenQASM circuit, not a problem",
        "gas circuit writes those",
        signature=Signature(r"OPENQASM\s+[0-9]", rank=1),
    ),
    "solution": _OtherType(
        "a solver's solution, not a problem",
        "use gas solve on the model's own file",
        [".sol", ".sln", ".mst"],
    ),
    "zimpl": _OtherType("a Zimpl model, which is not read", _EXPORT, [".zpl"]),
    "ampl": _OtherType("an AMPL or MathProg model, which is not read", _EXPORT, [".mod", ".nl"]),
    "gams": _OtherType("a GAMS model, which is not read", _EXPORT, [".gms"]),
    "minizinc": _OtherType(
        "a MiniZinc or FlatZinc model, which is not read", _EXPORT, [".mzn", ".fzn"]
    ),
    "cip": _OtherType(
        "a model in one of SCIP's own formats, which is not read", _EXPORT, [".cip", ".pip"]
    ),
    "qplib": _OtherType("a QPLIB file, which is not read", _EXPORT, [".qplib"]),
}

# What the toolkit stores names its own type: in JSON as a field, and in CSV as a row's first cell.
_STORED_TYPE = re.compile(r'(?:.*"format"\s*:\s*"|"?)gas-toolkit/([a-z-]+)')
_JSON_START = re.compile(r"\[\s*(?:\[|$)|\{")
_LISTS_OF_INTEGERS = re.compile(r"[\[\]0-9,\s]+")
_OPERATOR = re.compile(r"[<>=*^]|\s\+")

# The lines at each end of a file in which a signature is sought. Arbitrary: room for comments.
_LINES_SEARCHED = 200
# The characters of a line that are searched. Arbitrary: it keeps the patterns quick on any line.
_CHARACTERS_SEARCHED = 200
# The last lines, in which an operator shows that a file is no data. Arbitrary.
_LINES_SEARCHED_FOR_OPERATORS = 3
# A header's number is taken for a size up to this length. Arbitrary: far past any that is read.
_MAX_SIZE_DIGITS = 8


def certain_type(path: Path, lines: list[Line]) -> str | None:
    """Return the type that a file's ending or content proves, if any."""
    ending = suffix_of(path)
    for name, other_type in _OTHER_TYPES.items():
        if ending in other_type.endings:
            return name

    searched = [*lines[:_LINES_SEARCHED], *lines[-_LINES_SEARCHED:]]
    texts = [line.text[:_CHARACTERS_SEARCHED] for line in searched]
    for text in texts:
        stored = _STORED_TYPE.match(text)
        if stored and stored[1] in _OTHER_TYPES:
            return stored[1]
    if _JSON_START.match(texts[0]):
        return "codebook" if _LISTS_OF_INTEGERS.fullmatch("".join(texts)) else "json"
    if texts[0].startswith("\\") or texts[-1].lower() == "end":  # LP's comment, or its last word.
        return "lp"
    for name, signature in _signatures_by_rank():
        pattern = re.compile(signature.pattern, re.IGNORECASE)
        if any(pattern.match(text) for text in texts):
            return name
    if texts[0].startswith("*"):  # MPS has this comment too, but would have shown its signature.
        return "opb"
    return None


def _signatures_by_rank() -> list[tuple[str, Signature]]:
    file_types = FORMATS | _OTHER_TYPES
    signatures = [(name, entry.signature) for name, entry in file_types.items() if entry.signature]
    return sorted(signatures, key=lambda pair: pair[1].rank)


def likely_type(lines: list[Line]) -> str | None:
    """Guess the type of a file that is little but numbers, from how many each row has."""
    if any(_OPERATOR.search(line.text) for line in lines[-_LINES_SEARCHED_FOR_OPERATORS:]):
        return None
    rows = [re.split(r"[\s,;|]+", line.text) for line in lines if line.text[0] not in "#%"]
    number_rows = []
    for row in rows:
        numbers = [cell for cell in row if NUMBER.fullmatch(cell.strip('"'))]
        if numbers:
            number_rows.append(numbers)
    if len(number_rows) < 2:
        return None

    header, *body = number_rows
    size = 0
    if header[0].isdigit() and len(header[0]) <= _MAX_SIZE_DIGITS:
        size = int(header[0])
    # n, perhaps with two bounds on the optimum, and then two n × n matrices.
    if len(header) <= 3 and _cell_count(body) == 2 * size**2:
        return "qaplib"
    # N M, and then I J [WEIGHT]. MDPLIB counts from 0, and edge lists from 1.
    if len(header) == 2 and size > 0 and all(len(row) in (2, 3) for row in body):
        return "mdplib" if any(row[0] == "0" for row in body) else "edges"
    if 2 * _cell_count(number_rows) > _cell_count(rows):
        return "table"
    return None


def _cell_count(rows: list[list[str]]) -> int:
    return sum(len(row) for row in rows)


def wrong_type_error(path: str | os.PathLike[str], file_type: str, verb: str = "is") -> InputError:
    """Return the error that says what a file is, and which command takes it."""
    if file_type in FORMATS:
        description = FORMATS[file_type].description
        advice = _SOLVE
    else:
        description = _OTHER_TYPES[file_type].description
        advice = _OTHER_TYPES[file_type].advice
    file = shlex.quote(str(path))
    return InputError(f"this {verb} {description}", advice=advice.format(file=file))


@contextmanager
def open_data_file(
    path: str | os.PathLike[str], expected_type: str | None = None
) -> Iterator[list[Line]]:
    """Yield a file's lines. If reading them fails and it is plainly another type, say that."""
    with open_lines(path) as lines:
        try:
            yield lines
        except InputError:
            file_type = certain_type(Path(path), lines)
            if file_type is None or file_type == expected_type:
                raise
            raise wrong_type_error(path, file_type) from None
