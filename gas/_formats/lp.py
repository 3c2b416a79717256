"""CPLEX LP, with quadratic objective and constraints."""

from __future__ import annotations

import re
from dataclasses import replace
from fractions import Fraction

from gas._formats.lp_sections import sections
from gas._formats.text import UNSIGNED, Line
from gas._formats.tokens import Tokens
from gas._model.algebra import Terms, add_into
from gas._model.model import Model, Relation, Variable, relation
from gas._model.numbers import Exact, tidy
from gas._model.objectives import check_bit_count

_NAME_PART = r"[^\s+\-*^<>=:\[\]]"
_TOKEN = re.compile(
    rf"(?P<number>{UNSIGNED})|(?P<comparison><=|=<|>=|=>|==|[<>=≤≥])"
    rf"|(?P<name>(?![/,.]){_NAME_PART}+(?:\[[\w,]+\]{_NAME_PART}*)*)|(?P<mark>\S)"
)
_INFINITY = 10**20
# In this format < and > are not strict.
_LOOSE = {"<": "<=", ">": ">="}
_MIRRORED = {"<=": ">=", ">=": "<=", "==": "=="}


def parse(lines: list[Line]) -> Model:
    reader = _Reader()
    maximize = False
    for name, heading, body in sections(lines):
        tokens = Tokens(body, _TOKEN, heading)
        maximize |= name == "maximize"
        while tokens:
            if name in ("minimize", "maximize"):
                reader.read_objective(tokens)
            elif name == "constraints":
                reader.read_constraint(tokens)
            elif name == "bounds":
                reader.read_bound(tokens)
            else:
                reader.read_type(tokens, binary=name == "binaries")
    return replace(reader.model(), maximize=maximize)


class _Reader:
    def __init__(self) -> None:
        self._index: dict[str, int] = {}
        self._variables: list[Variable] = []
        self._binaries: set[int] = set()
        self._objective: Terms = {}
        self._relations: list[Relation] = []

    def model(self) -> Model:
        for index in self._binaries:
            variable = self._variables[index]
            upper = 1 if variable.upper is None else min(1, variable.upper)
            self._variables[index] = Variable(variable.name, max(0, variable.lower or 0), upper)
        return Model(self._variables, self._objective, self._relations)

    def _variable(self, tokens: Tokens) -> int:
        token = tokens.expect("name", "a variable")
        if token.text.lower() in ("nan", "inf", "infinity"):
            raise token.line.error(f"coefficients must be finite, found {token.text}")
        if token.text not in self._index:
            self._index[token.text] = len(self._variables)
            self._variables.append(Variable(token.text, 0, None, "continuous"))
            check_bit_count(len(self._variables))
        return self._index[token.text]

    def read_objective(self, tokens: Tokens) -> None:
        _skip_label(tokens)
        self._objective = self._sum(tokens, halved=True)
        if tokens:
            raise tokens.unexpected("+, - or the next section")

    def read_constraint(self, tokens: Tokens) -> None:
        _skip_label(tokens)
        left = self._sum(tokens, halved=False)
        operator = _comparison(tokens)
        if left.keys() <= {()} and _is_ranged(tokens):
            middle = self._sum(tokens, halved=False)
            self._relations.append(relation(left, operator, middle))
            left, operator = middle, _comparison(tokens)
        sign, bound = _limit(tokens)
        follower = tokens.peek()
        if follower.line is tokens.peek(-1).line and tokens.peek(1).text != ":" and tokens:
            raise tokens.unexpected("the line's end, as only a number may follow a comparison")
        if bound is not None:
            self._relations.append(relation(left, operator, {(): bound}))
        elif operator != ("<=" if sign > 0 else ">="):
            self._relations.append(Relation({(): 1}, "<="))

    def _sum(self, tokens: Tokens, halved: bool | None) -> Terms:
        """Read terms for as long as they go on. ``halved`` is None inside brackets."""
        total: Terms = {}
        first = True
        while tokens.peek().text in ("+", "-") or (
            first and (tokens.peek().kind in ("number", "name") or tokens.peek().text == "[")
        ):
            first, sign = False, tokens.sign()
            if halved is not None and tokens.skip("["):
                add_into(total, self._bracket(tokens, halved), sign)
            else:
                add_into(total, self._term(tokens, quadratic=halved is None), sign)
        return total

    def _bracket(self, tokens: Tokens, halved: bool) -> Terms:
        terms = self._sum(tokens, halved=None)
        line = tokens.peek().line
        if not tokens.skip("]"):
            raise tokens.unexpected("+, - or ]")
        divided = tokens.skip("/")
        if divided != halved or (divided and tokens.expect("number", "2").value != 2):
            raise line.error("the objective's [ ] must be followed by /2, and a constraint's not")
        return {key: tidy(Fraction(c, 2)) for key, c in terms.items()} if halved else terms

    def _term(self, tokens: Tokens, quadratic: bool) -> Terms:
        coefficient: Exact = 1
        if tokens.peek().kind == "number":
            coefficient = tokens.take().value
            if not tokens.skip("*") and tokens.peek().kind != "name":
                return {(): coefficient}
        factors = [self._variable(tokens)]
        line = tokens.peek().line
        if tokens.skip("*"):
            factors.append(self._variable(tokens))
        elif tokens.skip("^"):
            if tokens.expect("number", "2").value != 2:
                raise line.error("the only power in an LP file is ^2")
            factors *= 2
        if quadratic != (len(factors) == 2):
            raise line.error("products and squares belong inside [ ], and other terms outside")
        return {tuple(sorted(factors)): coefficient}

    def read_bound(self, tokens: Tokens) -> None:
        line, limits = tokens.peek().line, []
        if tokens.peek().kind != "name" or tokens.peek().text.lower() in ("inf", "infinity"):
            limits.append((_limit(tokens), _MIRRORED[_comparison(tokens)]))
        index = self._variable(tokens)
        if not limits and tokens.skip("free"):
            limits = [((-1, None), ">="), ((1, None), "<=")]
        elif not limits or tokens.peek().kind == "comparison":
            operator = _comparison(tokens)
            limits.append((_limit(tokens), operator))
        for (sign, bound), operator in limits:
            if bound is None and operator != ("<=" if sign > 0 else ">="):
                raise line.error(f"no value of {self._variables[index].name} meets that bound")
            if operator != ">=":
                self._variables[index] = replace(self._variables[index], upper=bound)
            if operator != "<=":
                self._variables[index] = replace(self._variables[index], lower=bound)

    def read_type(self, tokens: Tokens, binary: bool) -> None:
        index = self._variable(tokens)
        self._variables[index] = replace(self._variables[index], kind="integer")
        if binary:
            self._binaries.add(index)


def _skip_label(tokens: Tokens) -> None:
    """Skip a row's name. Writers put nearly anything there, so it runs to the line's colon."""
    ahead, line = 0, tokens.peek().line
    while tokens.peek(ahead).line is line and tokens.peek(ahead).kind not in ("comparison", "end"):
        ahead += 1
        if tokens.peek(ahead - 1).text == ":":
            for _ in range(ahead):
                tokens.take()
            return


def _comparison(tokens: Tokens) -> str:
    operator = tokens.expect("comparison", "+, - or a comparison").operator
    return _LOOSE.get(operator, operator)


def _is_ranged(tokens: Tokens) -> bool:
    """After a constant and a comparison, say whether variables follow on the line."""
    ahead = int(tokens.peek().text in ("+", "-"))
    ahead += tokens.peek(ahead).kind == "number"
    follower = tokens.peek(ahead)
    return follower.kind != "end" and follower.line is tokens.peek().line


def _limit(tokens: Tokens) -> tuple[int, Exact | None]:
    """Read a signed number, which is None if it is infinite."""
    sign = tokens.sign()
    if tokens.skip("inf", "infinity"):
        return sign, None
    token = tokens.expect("number", "a number")
    return sign, None if float(token.text) >= _INFINITY else sign * token.value
