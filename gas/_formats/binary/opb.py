"""OPB, the pseudo-Boolean competition's format, with products; and WBO, its soft form."""

from __future__ import annotations

import re
from dataclasses import replace

from gas._formats.text.lines import UNSIGNED, Line, after_title, without_comments
from gas._formats.text.tokens import Tokens
from gas._model.modelling.model import Model, Relation, Variable, natural_order, relation
from gas._model.modelling.violation import Violations
from gas._model.numbers import Exact, tidy
from gas._model.polynomials.algebra import Terms, add_into
from gas._model.polynomials.candidates import check_bit_count

# SCIP keeps a model's own names if they start with x.
_NAME = r"[^\W\d][^\s+\-*~<>=!;≤≥\[]*(?:\[[^\s;]*\][\w.]*)?"
_TOKEN = re.compile(
    rf"(?P<sense>(?:min|max|soft)\s*:)|(?P<number>{UNSIGNED})|(?P<comparison>[<>!=]=|[<>=≤≥])"
    rf"|(?P<name>{_NAME})|(?P<mark>\S)",
    re.IGNORECASE,
)
_FIRST_LINE = r"(?:min|max|soft)\s*:|[-+[]|[0-9]+\s"
_HEADER = re.compile(r"\*\s*#variable=\s*\S+\s+#constraint=\s*(\S+)", re.IGNORECASE)
_SCIP_COMMENT = re.compile(r"\*\s*Obj\.\s+(scale|offset)\s*:\s*(\S+)", re.IGNORECASE)


def parse(lines: list[Line]) -> Model:
    body = after_title(without_comments(lines, "*"), _FIRST_LINE)
    if not body:
        raise lines[-1].error("the file holds only comments")
    tokens = Tokens(body, _TOKEN, lines[0])
    reader = _Reader(tokens)
    reader.read_objective()
    while tokens:
        reader.read_constraint()
    _check_constraint_count(lines[0], reader.constraint_count)
    return _with_scip_scaling(reader.model(), lines)


class _Reader:
    """Reads a file's statements, each of which ends in a semicolon."""

    def __init__(self, tokens: Tokens) -> None:
        names = tokens.names()
        check_bit_count(len(names))
        self.constraint_count = 0
        self._tokens = tokens
        self._variables = sorted(map(Variable, names), key=natural_order)
        self._index_of = {variable.name: i for i, variable in enumerate(self._variables)}
        self._relations: list[Relation] = []
        self._violations = Violations(self._variables, self._relations)
        self._maximize = False
        self._objective: Terms = {}
        self._soft_cost: Terms = {}  # The weight of the soft rows that are broken.
        self._top_cost: Exact | None = None  # That weight must stay below this.

    def model(self) -> Model:
        relations = list(self._relations)
        if self._top_cost is not None:
            relations.append(relation(self._soft_cost, "<", {(): self._top_cost}))
        cost_sign = -1 if self._maximize else 1
        objective = add_into(dict(self._objective), self._soft_cost, cost_sign)
        return Model(self._variables, objective, relations, self._maximize)

    def read_objective(self) -> None:
        """Read ``min: SUM;``, ``max: SUM;`` or WBO's ``soft: [TOP];``, if the file starts so."""
        tokens = self._tokens
        if tokens.peek().kind != "sense":
            return
        sense = tokens.take().text.lower().rstrip(": \t")
        self._maximize = sense == "max"
        if sense in ("min", "max"):
            self._objective = self._sum()
        elif sense == "soft" and tokens.peek().kind == "number":
            self._top_cost = tokens.take().value
        self._close_statement()

    def read_constraint(self) -> None:
        weight = self._soft_weight()
        left = self._sum()
        operator = self._tokens.expect("comparison", "a term or a comparison").operator
        row = relation(left, operator, {(): self._tokens.signed_number("a number")})
        self._close_statement()
        self.constraint_count += 1
        if weight is None:
            self._relations.append(row)
        else:
            one_if_broken = self._violations.of(row, self.constraint_count)
            add_into(self._soft_cost, one_if_broken, weight)

    def _soft_weight(self) -> Exact | None:
        """Read the ``[3]`` that makes a constraint soft, if it is there."""
        if not self._tokens.skip("["):
            return None
        weight = self._tokens.signed_number("a weight")
        if not self._tokens.skip("]"):
            raise self._tokens.unexpected("]")
        return weight

    def _sum(self) -> Terms:
        tokens = self._tokens
        total: Terms = {}
        while tokens.peek().kind in ("number", "name") or tokens.peek().text in ("+", "-", "~"):
            factors: list[Terms] = [{(): tokens.signed_number("a coefficient")}]
            while tokens.peek().kind == "name" or tokens.peek().text in ("~", "*"):
                tokens.skip("*")
                factors.append(self._literal())
            if len(factors) == 1 and tokens.peek().kind == "number":
                raise tokens.unexpected("a variable")
            add_into(total, self._violations.ring.product(factors))
        return total

    def _literal(self) -> Terms:
        is_negated = self._tokens.skip("~")
        index = self._index_of[self._tokens.expect("name", "a variable").text]
        if is_negated:
            return {(): 1, (index,): -1}
        return {(index,): 1}

    def _close_statement(self) -> None:
        if not self._tokens.skip(";"):
            raise self._tokens.unexpected("a ; to close the statement")


def _check_constraint_count(first_line: Line, found: int) -> None:
    """Refuse a file that may be cut short. A surplus is no error: PySAT's headers count too few."""
    header = _HEADER.match(first_line.text)
    if header and first_line.integer(header[1], "#constraint") > found:
        raise first_line.error(f"the header promises {header[1]} constraints, but {found} follow")


def _with_scip_scaling(model: Model, lines: list[Line]) -> Model:
    """Give back the objective that SCIP had, which its comments state.

    SCIP writes an integer objective to be minimised. Its own is scale · (objective + offset).
    """
    stated: dict[str, Exact] = {}
    for line in lines:
        comment = _SCIP_COMMENT.match(line.text)
        if comment:
            stated[comment[1].lower()] = line.real(comment[2])
    scale = stated.get("scale", 1)
    shifted = add_into(dict(model.objective), {(): stated.get("offset", 0)})
    scaled = add_into({}, shifted, scale)
    objective = {monomial: tidy(coefficient) for monomial, coefficient in scaled.items()}
    maximize = not model.maximize if scale < 0 else model.maximize
    return replace(model, objective=objective, maximize=maximize)
