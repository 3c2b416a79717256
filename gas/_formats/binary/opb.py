"""OPB, the pseudo-Boolean competition's format, with products; and WBO, its soft form."""

from __future__ import annotations

import re

from gas._formats.text.lines import UNSIGNED, Line, after_title
from gas._formats.text.tokens import Tokens
from gas._model.modelling.model import Model, Relation, Variable, natural_order, relation
from gas._model.modelling.violation import Violations
from gas._model.numbers import Exact, tidy
from gas._model.polynomials.algebra import Ring, Terms, add_into
from gas._model.polynomials.objectives import check_bit_count

# SCIP keeps a model's own names if they start with x.
_NAME = r"[^\W\d][^\s+\-*~<>=!;≤≥\[]*(?:\[[^\s;]*\][\w.]*)?"
_TOKEN = re.compile(
    rf"(?P<sense>(?:min|max|soft)\s*:)|(?P<number>{UNSIGNED})|(?P<comparison>[<>!=]=|[<>=≤≥])"
    rf"|(?P<name>{_NAME})|(?P<mark>\S)",
    re.IGNORECASE,
)
_HEADER = re.compile(r"\*\s*#variable=\s*\S+\s+#constraint=\s*(\S+)", re.IGNORECASE)
_SCIP_NOTE = re.compile(r"\*\s*Obj\.\s+(scale|offset)\s*:\s*(\S+)", re.IGNORECASE)


def parse(lines: list[Line]) -> Model:
    body = after_title(
        [line for line in lines if line.text[0] != "*"], r"(?:min|max|soft)\s*:|[-+[]|[0-9]+\s"
    )
    if not body:
        raise lines[-1].error("the file holds only comments")
    tokens = Tokens(body, _TOKEN, lines[0])
    names = tokens.names()
    check_bit_count(len(names))
    variables = sorted(map(Variable, names), key=natural_order)
    index = {variable.name: i for i, variable in enumerate(variables)}
    relations: list[Relation] = []
    violations = Violations(variables, relations)
    ring = violations.ring

    sense = tokens.take().text.lower().rstrip(": \t") if tokens.peek().kind == "sense" else ""
    objective = _sum(tokens, index, ring) if sense in ("min", "max") else {}
    top = tokens.take().value if sense == "soft" and tokens.peek().kind == "number" else None
    if sense:
        _close(tokens)
    cost: Terms = {}
    count = 0
    while tokens:
        weight = _weight(tokens)
        left = _sum(tokens, index, ring)
        operator = tokens.expect("comparison", "a term or a comparison").operator
        row = relation(
            left, operator, {(): tokens.sign() * tokens.expect("number", "a number").value}
        )
        _close(tokens)
        count += 1
        if weight is None:
            relations.append(row)
        else:
            add_into(cost, violations.of(row, count), weight)
    if top is not None:
        relations.append(relation(cost, "<", {(): top}))

    # PySAT's headers count too few, so only a shortfall is an error: the file may be cut short.
    header = _HEADER.match(lines[0].text)
    if header and lines[0].integer(header[1], "#constraint") > count:
        raise lines[0].error(f"the header promises {header[1]} constraints, but {count} follow")
    # SCIP makes the objective whole and minimised; its own is scale · (objective + offset).
    notes = {m[1].lower(): line.real(m[2]) for line in lines if (m := _SCIP_NOTE.match(line.text))}
    scale = notes.get("scale", 1)
    add_into(add_into(objective, cost, -1 if sense == "max" else 1), {(): notes.get("offset", 0)})
    scaled = {key: tidy(c) for key, c in add_into({}, objective, scale).items()}
    return Model(variables, scaled, relations, (sense == "max") != (scale < 0))


def _weight(tokens: Tokens) -> Exact | None:
    """Read the ``[3]`` that makes a constraint soft."""
    if not tokens.skip("["):
        return None
    weight = tokens.sign() * tokens.expect("number", "a weight").value
    if not tokens.skip("]"):
        raise tokens.unexpected("]")
    return weight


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
