"""qbsolv's .qubo. The format states no sense, so it is minimised unless the caller says not."""

from __future__ import annotations

from gas._formats.text.lines import Line, after_title, excerpt
from gas._model.modelling.model import Model, Variable
from gas._model.polynomials.algebra import Terms


def parse(lines: list[Line]) -> Model:
    kept = [line for line in lines if line.text[0] not in "cC"]
    header, *body = after_title(kept, r"p\s") or [lines[-1]]
    words = header.text.lower().split()
    if words[:2] != ["p", "qubo"] or len(words) != 6:
        raise header.error(
            f"expected 'p qubo TOPOLOGY MAX_NODES NODES COUPLERS', found {excerpt(header.text)}"
        )
    size, nodes, couplers = (header.integer(word, "a count") for word in words[3:])
    entries: Terms = {}
    for line in body:
        fields = line.text.split()
        if len(fields) != 3:
            raise line.error(f"expected 'I J WEIGHT', found {excerpt(line.text)}")
        key = tuple(sorted({line.integer(field, "a node", 0, size - 1) for field in fields[:2]}))
        if key in entries:
            raise line.error(f"{fields[0]} {fields[1]} is given a second time; give each pair once")
        entries[key] = line.real(fields[2])
    diagonal = sum(len(key) == 1 for key in entries)
    if (diagonal, len(entries) - diagonal) != (nodes, couplers):
        raise header.error(
            f"the header promises {nodes} nodes and {couplers} couplers, but {diagonal} and "
            f"{len(entries) - diagonal} follow"
        )
    # Node numbers may be sparse, and only those that occur are variables.
    index = {node: i for i, node in enumerate(sorted({node for key in entries for node in key}))}
    objective = {tuple(index[node] for node in key): weight for key, weight in entries.items()}
    return Model([Variable(f"x{node}") for node in index], objective, [])
