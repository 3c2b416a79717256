"""qbsolv's .qubo. The format states no sense, so it is minimised unless the caller says not."""

from __future__ import annotations

from gas._formats.text.lines import Line, header_and_body
from gas._model.modelling.model import Model, Variable
from gas._model.polynomials.algebra import Terms


def parse(lines: list[Line]) -> Model:
    header, body = header_and_body(lines, comment_marks="cC", header_pattern=r"p\s")
    words = header.text.lower().split()
    if words[:2] != ["p", "qubo"] or len(words) != 6:
        raise header.unexpected("'p qubo TOPOLOGY MAX_NODES NODES COUPLERS'")
    max_nodes, node_count, coupler_count = (header.integer(word, "a count") for word in words[3:])

    weights: Terms = {}  # By one node, or by a coupler's two.
    for line in body:
        row, column, weight = line.fields("I J WEIGHT")
        ends = {line.integer(end, "a node", 0, max_nodes - 1) for end in (row, column)}
        nodes = tuple(sorted(ends))
        if nodes in weights:
            raise line.error(f"{row} {column} is given a second time", advice="give each pair once")
        weights[nodes] = line.real(weight)

    nodes_found = sum(len(nodes) == 1 for nodes in weights)
    couplers_found = len(weights) - nodes_found
    if nodes_found != node_count or couplers_found != coupler_count:
        raise header.error(
            f"the header promises {node_count} nodes and {coupler_count} couplers, but "
            f"{nodes_found} and {couplers_found} follow"
        )

    # Node numbers may be sparse, and only those that occur are variables.
    used_nodes = sorted({node for nodes in weights for node in nodes})
    index_of = {node: index for index, node in enumerate(used_nodes)}
    objective = {tuple(index_of[node] for node in nodes): weights[nodes] for nodes in weights}
    variables = [Variable(f"x{node}") for node in used_nodes]
    return Model(variables, objective, relations=[])
