"""The table of the formats that `gas.read` takes.

To add a format, write a file with ``parse(lines: list[Line]) -> Model``, as ``binary/qubo.py``
does, and give it an entry in `FORMATS`. The command's help reads this table, so a reader is named
here and imported only when it is used.
"""

from __future__ import annotations

import importlib
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from gas._formats.text.lines import Line
    from gas._model.modelling.model import Model


class Signature(NamedTuple):
    """A line by which a file is recognised, whatever its name.

    Attributes:
        pattern: A regular expression for the start of that line, in any letter case.
        rank: Where a file has several signatures, the lowest rank wins, and then the first in its
            table. A line that other files may hold by chance gets a higher rank.
    """

    pattern: str
    rank: int = 0


class Format(NamedTuple):
    """A format of problem files.

    Attributes:
        parser: ``module:function``, with the module named from this folder.
        endings: The endings that select the format, in lower case and with their dot.
        description: Completes "this is ...", where such a file is given to the wrong command.
        signature: Recognises a file that has none of the endings.
    """

    parser: str
    endings: Sequence[str]
    description: str
    signature: Signature | None = None

    def load_parser(self) -> Callable[[list[Line]], Model]:
        module, function = self.parser.split(":")
        return getattr(importlib.import_module(f"{__package__}.{module}"), function)


FORMATS = {
    "lp": Format("solver_models.lp.reader:parse", [".lp"], "a CPLEX LP file"),
    # Most of these end in .lp too, and `read_model` tells the two dialects apart.
    "lp_solve": Format(
        "solver_models.lp_solve.reader:parse",
        [".lp_solve"],
        "an LP file in lp_solve's dialect",
        Signature(r"/\*|(?:int|bin|sec|sin)\s+[^\W\d][^<>=]*;", rank=2),
    ),
    "mps": Format(
        "solver_models.mps.reader:parse",
        [".mps"],
        "an MPS file",
        Signature(r"ENDATA$|COLUMNS$", rank=1),
    ),
    "opb": Format(
        "binary.opb:parse",
        [".opb"],
        "an OPB or WBO file",
        Signature(r"\*\s*#variable=|soft\s*:\s*[0-9]*\s*;", rank=2),
    ),
    "wbo": Format("binary.opb:parse", [".wbo"], "a WBO file"),
    "cnf": Format(
        "binary.clauses:parse_cnf",
        [".cnf"],
        "a DIMACS CNF file",
        Signature(r"p\s+cnf\+?\s+\S+\s+[0-9]"),
    ),
    "wcnf": Format(
        "binary.clauses:parse_wcnf",
        [".wcnf"],
        "a WCNF file",
        Signature(r"p\s+wcnf\+?\s+\S+\s+[0-9]|h(?:\s+-?[0-9]+)+\s+0$|h(?:\s+-?[0-9]+){2,}\s+<="),
    ),
    "qubo": Format(
        "binary.qubo:parse", [".qubo"], "a qbsolv file", Signature(r"p\s+qubo\s+\S+\s+[0-9]")
    ),
    "qs": Format(
        "binary.qs:parse",
        [".qs"],
        "a QUBO in QOBLIB's format",
        Signature(r"[#c]\s*ObjectiveOffset\s+\S"),
    ),
    "coo": Format(
        "binary.coo:parse",
        [".coo"],
        "a model in dimod's COO format",
        Signature(r"#.*?vartype\s*[:=]\s*(?:SPIN|BINARY)\b"),
    ),
    "expression": Format("expressions.reader:parse", [".expression"], "a typed expression"),
}
"""Each format by the name that ``format=`` and ``--format`` take."""
