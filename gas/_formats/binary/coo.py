"""dimod's COO text: ``# vartype=SPIN`` or ``BINARY``, then ``I J BIAS``, to be minimised."""

from __future__ import annotations

import re

from gas._formats.text.lines import Line, after_title, without_comments
from gas._model.modelling.model import Model, Variable
from gas._model.polynomials.algebra import Terms, add_into

_VARTYPE = re.compile(r"#.*?vartype\s*[:=]\s*(SPIN|BINARY)\b", re.IGNORECASE)


def parse(lines: list[Line]) -> Model:
    vartype = _vartype(lines)
    entries = []
    for line in after_title(without_comments(lines, "#"), r"[0-9]+\s"):
        *ends, bias = line.fields("I J BIAS")
        nodes = {line.integer(end, "a variable") for end in ends}
        entries.append((nodes, line.real(bias)))

    # Node numbers may be sparse, and only those that occur are variables.
    used_nodes = sorted({node for nodes, _ in entries for node in nodes})
    index_of = {node: index for index, node in enumerate(used_nodes)}
    objective: Terms = {}
    for nodes, coefficient in entries:
        monomial = tuple(sorted(index_of[node] for node in nodes))
        add_into(objective, {monomial: coefficient})
    if vartype == "SPIN":
        variables = [Variable(f"x{node}", -1, 1, "spin") for node in used_nodes]
    else:
        variables = [Variable(f"x{node}") for node in used_nodes]
    return Model(variables, objective, relations=[])


def _vartype(lines: list[Line]) -> str:
    for line in lines:
        match = _VARTYPE.match(line.text)
        if match:
            return match[1].upper()
    raise lines[0].error("expected '# vartype=BINARY' or '# vartype=SPIN'")
