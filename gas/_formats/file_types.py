"""What kind of file this is, from its ending and content, and which command takes that kind."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from _gas_base.errors import InputError
from gas._formats.binary.coo import VARTYPE
from gas._formats.binary.qs import OFFSET
from gas._formats.text.lines import NUMBER, Line, open_lines, suffix_of

_SOLVE = "use gas solve FILE"
_GRAPH = "use gas run maxcut, independent-set or clique, with --file FILE"
_DISPERSION = "use gas run dispersion --file FILE"
_EXPORT = "which is not read; have its own tool write LP or MPS, and use gas solve on that"
_SWEEP = "give it as --out to the command that wrote it, python -m benchmarks"
KINDS = {
    "lp": f"a CPLEX LP file; {_SOLVE}",
    "lp_solve": f"an LP file in lp_solve's dialect; {_SOLVE}",
    "mps": f"an MPS file; {_SOLVE}",
    "opb": f"an OPB or WBO file; {_SOLVE}",
    "cnf": f"a DIMACS CNF file; {_SOLVE}",
    "wcnf": f"a WCNF file; {_SOLVE}",
    "qubo": f"a qbsolv file; {_SOLVE}",
    "qs": f"a QUBO in QOBLIB's format; {_SOLVE}",
    "coo": f"a model in dimod's COO format; {_SOLVE}",
    "graph": f"a DIMACS graph; {_GRAPH}",
    "edges": f"an edge list; {_GRAPH}",
    "tsplib": "a TSPLIB file; use gas run tsp --file FILE",
    "qaplib": "a QAPLIB file; use gas run qap --file FILE",
    "mdplib": f"an MDPLIB file of distances; {_DISPERSION}",
    "table": f"a table of distances; {_DISPERSION} --choose K (a QUBO matrix goes to gas.solve)",
    "codebook": "a codebook; use python -m benchmarks.ber --codebook FILE",
    "result": "the result of a search, not a problem; give gas solve the problem's own file",
    "ber": f"the log of a BER sweep; {_SWEEP}.ber",
    "query-counts": f"the log of a sweep of query counts; {_SWEEP}.query_counts",
    "summary": "the summary of a sweep, not a problem; open it in a spreadsheet",
    "json": "JSON, which holds no problem that is read; write the model as LP or MPS",
    "python": "Python; a plugin is run by gas run FILE:function",
    "qasm": "an OpenQASM circuit, not a problem; gas circuit writes those",
    "solution": "a solver's solution, not a problem; use gas solve on the model's own file",
    "zimpl": f"a Zimpl model, {_EXPORT}",
    "ampl": f"an AMPL or MathProg model, {_EXPORT}",
    "gams": f"a GAMS model, {_EXPORT}",
    "minizinc": f"a MiniZinc or FlatZinc model, {_EXPORT}",
    "cip": f"a model in one of SCIP's own formats, {_EXPORT}",
    "qplib": f"a QPLIB file, {_EXPORT}",
}
_ENDINGS = {
    ".py": "python",
    ".zpl": "zimpl",
    ".gms": "gams",
    **dict.fromkeys((".cip", ".pip"), "cip"),
    ".qplib": "qplib",
    **dict.fromkeys((".mod", ".nl"), "ampl"),
    **dict.fromkeys((".mzn", ".fzn"), "minizinc"),
    **dict.fromkeys((".sol", ".sln", ".mst"), "solution"),
}
# A line that only one kind of file has. The first kind to match wins.
_SIGNATURES = {
    "cnf": r"p\s+cnf\+?\s+\S+\s+[0-9]",
    "wcnf": r"p\s+wcnf\+?\s+\S+\s+[0-9]|h(?:\s+-?[0-9]+)+\s+0$|h(?:\s+-?[0-9]+){2,}\s+<=",
    "qubo": r"p\s+qubo\s+\S+\s+[0-9]",
    "qs": OFFSET.pattern,
    "coo": VARTYPE.pattern,
    "graph": r"p\s+(?:edges?|col|clq)\s+[0-9]+\s+[0-9]",
    "tsplib": r"EDGE_WEIGHT_TYPE\s*:|(?:NODE_COORD|EDGE_WEIGHT|EDGE_DATA|TOUR)_SECTION",
    "mps": r"ENDATA$|COLUMNS$",
    "qasm": r"OPENQASM\s+[0-9]",
    "lp_solve": r"/\*|(?:int|bin|sec|sin)\s+[^\W\d][^<>=]*;",
    "opb": r"\*\s*#variable=|soft\s*:\s*[0-9]*\s*;",
}
_STORED = re.compile(r'(?:.*"format"\s*:\s*"|"?)gas-toolkit/([a-z-]+)')
_LINES_SEEN = 200


def certain_kind(path: Path, lines: list[Line]) -> str | None:
    """Return the kind that an ending or a telltale line proves, if any does."""
    if suffix_of(path) in _ENDINGS:
        return _ENDINGS[suffix_of(path)]
    texts = [line.text[:200] for line in (*lines[:_LINES_SEEN], *lines[-_LINES_SEEN:])]
    for text in texts:
        if (stored := _STORED.match(text)) and stored[1] in KINDS:
            return stored[1]
    if re.match(r"\[\s*(?:\[|$)|\{", texts[0]):
        is_bare_list = re.fullmatch(r"[\[\]0-9,\s]+", "".join(texts))
        return "codebook" if is_bare_list else "json"
    if texts[0].startswith("\\") or texts[-1].lower() == "end":
        return "lp"
    for kind, signature in _SIGNATURES.items():
        if any(map(re.compile(signature, re.IGNORECASE).match, texts)):
            return kind
    return "opb" if texts[0].startswith("*") else None


def likely_kind(lines: list[Line]) -> str | None:
    """Tell the files that are little but numbers apart, by their shapes."""
    rows = [re.split(r"[\s,;|]+", line.text) for line in lines if line.text[0] not in "#%"]
    numeric = [[cell for cell in row if NUMBER.fullmatch(cell.strip('"'))] for row in rows]
    counted = [row for row in numeric if row]
    if len(counted) < 2 or any(re.search(r"[<>=*^]|\s\+", line.text) for line in lines[-3:]):
        return None
    header, *body = counted
    size = int(header[0]) if header[0].isdigit() and len(header[0]) < 9 else 0
    if len(header) < 4 and sum(map(len, body)) == 2 * size**2:
        return "qaplib"
    if len(header) == 2 and size and all(len(row) in (2, 3) for row in body):
        return "mdplib" if any(row[0] == "0" for row in body) else "edges"
    return "table" if 2 * sum(map(len, numeric)) > sum(map(len, rows)) else None


def misplaced(path: str | os.PathLike[str], kind: str, verb: str = "is") -> InputError:
    return InputError(f"this {verb} {KINDS[kind]}".replace("FILE", shlex.quote(str(path))))


@contextmanager
def open_data_file(path: str | os.PathLike[str], *kinds: str) -> Iterator[list[Line]]:
    """Yield a file's lines. If reading them fails, and it is plainly another kind, say that."""
    with open_lines(path) as lines:
        try:
            yield lines
        except InputError:
            kind = certain_kind(Path(path), lines)
            if kind is None or kind in kinds:
                raise
            raise misplaced(path, kind) from None
