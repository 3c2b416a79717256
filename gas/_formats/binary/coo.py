"""dimod's COO text: ``# vartype=SPIN`` or ``BINARY``, then ``I J BIAS``, to be minimised."""

from __future__ import annotations

import re

from gas._formats.text.lines import Line, after_title, excerpt
from gas._model.modelling.model import Model, Variable
from gas._model.polynomials.algebra import Terms, add_into

_VARTYPE = re.compile(r"#.*?vartype\s*[:=]\s*(SPIN|BINARY)\b", re.IGNORECASE)


def parse(lines: list[Line]) -> Model:
    stated = next(filter(None, (_VARTYPE.match(line.text) for line in lines)), None)
    if stated is None:
        raise lines[0].error("expected '# vartype=BINARY' or '# vartype=SPIN'")
    entries = []
    for line in after_title([line for line in lines if line.text[0] != "#"], r"[0-9]+\s"):
        fields = line.text.split()
        if len(fields) != 3:
            raise line.error(f"expected 'I J BIAS', found {excerpt(line.text)}")
        entries.append(({line.integer(f, "a variable") for f in fields[:2]}, line.real(fields[2])))
    index = {node: i for i, node in enumerate(sorted({n for nodes, _ in entries for n in nodes}))}
    objective: Terms = {}
    for nodes, bias in entries:
        add_into(objective, {tuple(sorted(index[node] for node in nodes)): bias})
    spin = stated[1].upper() == "SPIN"
    names = [f"x{node}" for node in index]
    return Model(
        [Variable(n, -1, 1, "spin") if spin else Variable(n) for n in names], objective, []
    )
