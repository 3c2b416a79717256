"""CPLEX LP, with quadratic parts, indicators, ordered sets and Gurobi's general constraints."""

from __future__ import annotations

import math
import re

from gas._formats.solver_models.builder import FUNCTIONS, MIRRORED, ModelBuilder
from gas._formats.solver_models.lp.sections import sections
from gas._formats.solver_models.lp.sums import read_sum, read_variable
from gas._formats.text.lines import UNSIGNED, Line
from gas._formats.text.tokens import Tokens
from gas._model.modelling.model import Model
from gas._model.numbers import Exact
from gas._model.polynomials.algebra import Terms

_NAME_PART = r"[^\s+\-*^<>=:\[\]]"
_TOKEN = re.compile(
    rf"(?P<number>{UNSIGNED})|(?P<arrow><?->)|(?P<comparison><=|=<|>=|=>|==|[<>=≤≥])"
    rf"|(?P<name>(?![/,.]){_NAME_PART}+(?:\[[^\s\[\]]+\]{_NAME_PART}*)*)|(?P<mark>\S)"
)
# Gurobi parts tokens by spaces alone, and so writes any name as it is: 2024-01, a*b.
_GUROBI = re.compile(r"\\ LP format - for model browsing", re.IGNORECASE)
_GUROBI_TOKEN = re.compile(
    rf"(?P<number>{UNSIGNED}(?!\S))|(?P<arrow>->(?!\S))|(?P<comparison>(?:[<>=]=?|=[<>])(?!\S))"
    rf"|(?P<mark>[-+^/](?=(?:{UNSIGNED}|inf|infinity)?(?!\S))|[*\[\],](?![^\s/])|:)"
    r"|(?P<name>[^\s:]+)",
    re.IGNORECASE,
)


def parse(lines: list[Line]) -> Model:
    builder = ModelBuilder()
    pattern = _GUROBI_TOKEN if any(_GUROBI.match(line.text) for line in lines[:5]) else _TOKEN
    for name, heading, body in sections(lines):
        tokens = Tokens(body, pattern, heading)
        builder.maximize |= name == "maximize"
        while tokens and name != "cuts":  # A user's cut removes no integer point.
            if name in ("minimize", "maximize"):
                _read_objective(tokens, builder)
            elif name in ("constraints", "lazy", "functions"):
                _read_constraint(tokens, builder)
            elif name == "bounds":
                _read_bound(tokens, builder)
            elif name == "sets":
                _read_set(tokens, builder)
            elif name == "generals":
                builder.make_integer(read_variable(tokens, builder))
            else:
                (builder.semicontinuous if name == "semis" else builder.binaries).add(
                    read_variable(tokens, builder)
                )
    return builder.model()


def _read_objective(tokens: Tokens, builder: ModelBuilder) -> None:
    _skip_label(tokens)
    builder.objective = read_sum(tokens, builder, halved=True)
    if tokens:
        raise tokens.unexpected("+, - or the next section")


def _read_constraint(tokens: Tokens, builder: ModelBuilder) -> None:
    _skip_label(tokens)
    line = tokens.peek().line
    if tokens.peek(1).text == "=" and tokens.peek(3).text == "(":
        _read_function(tokens, builder)
        return
    condition, arrow = _read_condition(tokens, builder)
    left = read_sum(tokens, builder, halved=False)
    operator = tokens.loose_comparison()
    rows: list[tuple[Terms, str, Exact | float]] = []
    if left.keys() <= {()} and _is_ranged(tokens):
        middle = read_sum(tokens, builder, halved=False)
        rows.append((middle, MIRRORED[operator], left.get((), 0)))
        left, operator = middle, tokens.loose_comparison()
    rows.append((left, operator, tokens.limit()))
    if tokens.peek().line is tokens.peek(-1).line and tokens.peek(1).text != ":" and tokens:
        raise tokens.unexpected("the line's end, as only a number may follow a comparison")
    if arrow.startswith("<") and len(rows) > 1:
        raise line.error("a ranged row can only follow from a binary, by ->")
    for row in rows:
        if condition is None:
            builder.add_row(*row)
        else:
            builder.add_indicator(line, condition, arrow, row)


def _read_condition(tokens: Tokens, builder: ModelBuilder) -> tuple[tuple[int, int] | None, str]:
    """Read ``b = 1 ->`` and its like, if the row starts so."""
    reverse = tokens.peek(3).text + tokens.peek(4).text == "<-"
    reverse &= tokens.peek(3).line is tokens.peek().line
    if tokens.peek(1).operator != "==" or not (reverse or tokens.peek(3).kind == "arrow"):
        return None, ""
    index = read_variable(tokens, builder)
    tokens.take()
    value = tokens.expect("number", "0 or 1")
    if value.value not in (0, 1):
        raise value.line.error(f"an indicator's binary must be 0 or 1, found {value.text}")
    return (index, int(value.value)), "".join(tokens.take().text for _ in range(1 + reverse))


def _read_function(tokens: Tokens, builder: ModelBuilder) -> None:
    """Read ``r = MAX ( x , y , 2 )`` and its like."""
    result = read_variable(tokens, builder)
    _, function, _ = (tokens.take() for _ in range(3))
    name = function.text.upper()
    operands: list[Terms] = []
    while name in FUNCTIONS and not tokens.skip(")"):
        if operands and not tokens.skip(","):
            raise tokens.unexpected(", or )")
        if tokens.peek().kind == "name":
            operands.append({(read_variable(tokens, builder),): 1})
        else:
            operands.append({(): tokens.sign() * tokens.expect("number", "an operand").value})
    builder.add_function(function.line, result, name, operands)


def _read_bound(tokens: Tokens, builder: ModelBuilder) -> None:
    line, limits = tokens.peek().line, []
    if tokens.peek().kind != "name" or tokens.peek().text.lower() in ("inf", "infinity"):
        limit = tokens.limit()
        limits.append((MIRRORED[tokens.loose_comparison()], limit))
    index = read_variable(tokens, builder)
    if not limits and tokens.skip("free"):
        limits = [(">=", -math.inf), ("<=", math.inf)]
    elif not limits or tokens.peek().kind == "comparison":
        limits.append((tokens.loose_comparison(), tokens.limit()))
    for operator, limit in limits:
        builder.bound(line, index, operator, limit)


def _read_set(tokens: Tokens, builder: ModelBuilder) -> None:
    """Read ``name: S1:: x:1 y:2``."""
    if tokens.peek(2).text != ":":
        _skip_label(tokens)
    kind = tokens.peek().text
    if not (tokens.skip("s1", "s2") and tokens.skip(":") and tokens.skip(":")):
        raise tokens.unexpected("S1:: or S2::")
    members = []
    while (
        tokens.peek(1).text == ":" and tokens.peek(2).text != ":" and tokens.peek(2).kind != "name"
    ):
        index = read_variable(tokens, builder)
        tokens.take()
        members.append((index, tokens.sign() * tokens.expect("number", "a weight").value))
    builder.add_ordered_set(int(kind[1]), members)


def _skip_label(tokens: Tokens) -> None:
    """Skip a row's name. Writers put nearly anything there, so it runs to the line's colon."""
    ahead, line = 0, tokens.peek().line
    while tokens.peek(ahead).line is line and tokens.peek(ahead).kind not in ("comparison", "end"):
        ahead += 1
        if tokens.peek(ahead - 1).text == ":":
            for _ in range(ahead):
                tokens.take()
            return


def _is_ranged(tokens: Tokens) -> bool:
    """After a constant and a comparison, say whether variables follow on the line."""
    ahead = int(tokens.peek().text in ("+", "-"))
    ahead += tokens.peek(ahead).kind == "number"
    follower = tokens.peek(ahead)
    return follower.kind != "end" and follower.line is tokens.peek().line
