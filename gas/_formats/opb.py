"""OPB, the pseudo-Boolean competition's format, with products and negated literals."""

from __future__ import annotations

import re

from gas._formats.text import UNSIGNED, Line, after_title
from gas._formats.tokens import Tokens, names_in
from gas._model.algebra import Ring, Terms, add_into
from gas._model.model import Model, Variable, natural_order, relation
from gas._model.objectives import MAX_BITS

_NAME = r"[A-Za-z_][A-Za-z0-9_\[\]]*"
_TOKEN = re.compile(
    rf"(?P<sense>(?:min|max)\s*:)|(?P<number>{UNSIGNED})|(?P<comparison>[<>!=]=|[<>=≤≥])"
    rf"|(?P<name>{_NAME})|(?P<mark>\S)",
    re.IGNORECASE,
)
_HEADER = re.compile(r"\*\s*#variable=\s*(\S+)\s+#constraint=\s*(\S+)", re.IGNORECASE)


def parse(lines: list[Line]) -> Model:
    body = after_title(
        [line for line in lines if line.text[0] != "*"], r"(?:min|max)\s*:|[-+]|[0-9]+\s"
    )
    if not body:
        raise lines[-1].error("the file holds only comments")
    names = names_in(body, _TOKEN)
    variables = sorted(map(Variable, names), key=natural_order)
    index = {variable.name: i for i, variable in enumerate(variables)}
    tokens, ring = Tokens(body, _TOKEN, lines[0]), Ring(range(len(variables)))

    objective: Terms = {}
    maximize = False
    if tokens.peek().kind == "sense":
        maximize = tokens.take().text.lower().startswith("max")
        objective = _sum(tokens, index, ring)
        _close(tokens)
    relations = []
    while tokens:
        left = _sum(tokens, index, ring)
        operator = tokens.expect("comparison", "a term or a comparison").operator
        bound = tokens.sign() * tokens.expect("number", "a number").value
        relations.append(relation(left, operator, {(): bound}))
        _close(tokens)

    if header := _HEADER.match(lines[0].text):
        declared = lines[0].integer(header[1], "#variable", upper=MAX_BITS)
        if lines[0].integer(header[2], "#constraint") != len(relations) or len(names) > declared:
            raise lines[0].error(
                f"the header promises {declared} variables and {header[2]} constraints, but the "
                f"file has {len(names)} and {len(relations)}"
            )
    return Model(variables, objective, relations, maximize)


def _close(tokens: Tokens) -> None:
    if not tokens.skip(";"):
        raise tokens.unexpected("a ; to close the statement")


def _sum(tokens: Tokens, index: dict[str, int], ring: Ring) -> Terms:
    total: Terms = {}
    while tokens.peek().kind in ("number", "name") or tokens.peek().text in ("+", "-", "~"):
        sign = tokens.sign()
        factors: list[Terms] = [{(): sign * tokens.expect("number", "a coefficient").value}]
        while tokens.peek().kind == "name" or tokens.peek().text in ("~", "*"):
            tokens.skip("*")
            negated = tokens.skip("~")
            variable = index[tokens.expect("name", "a variable").text]
            factors.append({(): 1, (variable,): -1} if negated else {(variable,): 1})
        if len(factors) == 1 and tokens.peek().kind == "number":
            raise tokens.unexpected("a variable")
        add_into(total, ring.product(factors))
    return total
