"""CPLEX LP, with quadratic parts, indicators, ordered sets and Gurobi's general constraints."""

from __future__ import annotations

import math
import re
from collections.abc import Callable

from gas._formats.solver_models.builder import (
    MIRRORED,
    Bound,
    Indicator,
    ModelBuilder,
    Row,
    SetMember,
    check_function,
)
from gas._formats.solver_models.lp.sections import split_sections
from gas._formats.solver_models.lp.sums import read_sum, read_variable
from gas._formats.text.lines import INFINITY_WORDS, UNSIGNED, Line
from gas._formats.text.tokens import SIGNS, Tokens
from gas._model.modelling.model import Model
from gas._model.polynomials.algebra import Terms

_NAME_PART = r"[^\s+\-*^<>=:\[\]]"
_TOKEN = re.compile(
    rf"(?P<number>{UNSIGNED})"
    r"|(?P<arrow><?->)"
    r"|(?P<comparison><=|=<|>=|=>|==|[<>=≤≥])"
    rf"|(?P<name>(?![/,.]){_NAME_PART}+(?:\[[^\s\[\]]+\]{_NAME_PART}*)*)"
    r"|(?P<mark>\S)"
)
# Gurobi parts tokens by spaces alone, and so writes any name as it is: 2024-01, a*b.
_GUROBI_TOKEN = re.compile(
    rf"(?P<number>{UNSIGNED}(?!\S))"
    r"|(?P<arrow>->(?!\S))"
    r"|(?P<comparison>(?:[<>=]=?|=[<>])(?!\S))"
    rf"|(?P<mark>[-+^/](?=(?:{UNSIGNED}|inf|infinity)?(?!\S))|[*\[\],](?![^\s/])|:)"
    r"|(?P<name>[^\s:]+)",
    re.IGNORECASE,
)
_GUROBI_COMMENT = re.compile(r"\\ LP format - for model browsing", re.IGNORECASE)
# The first lines, among which that comment is sought. Arbitrary: a model's name may come before it.
_LINES_SEARCHED = 5


def parse(lines: list[Line]) -> Model:
    is_gurobi = any(_GUROBI_COMMENT.match(line.text) for line in lines[:_LINES_SEARCHED])
    pattern = _GUROBI_TOKEN if is_gurobi else _TOKEN
    builder = ModelBuilder()
    for section in split_sections(lines):
        tokens = Tokens(section.body, pattern, section.heading)
        if section.name == "maximize":
            builder.maximize = True
        if section.name == "cuts":  # A user's cut removes no integer point.
            continue
        while tokens:
            _STATEMENT_READERS[section.name](tokens, builder)
    return builder.model()


def _read_objective(tokens: Tokens, builder: ModelBuilder) -> None:
    _skip_label(tokens)
    builder.objective = read_sum(tokens, builder, "objective")
    if tokens:
        raise tokens.unexpected("+, - or the next section")


def _skip_label(tokens: Tokens) -> None:
    """Skip a row's name. Writers put nearly anything there, so it runs to the line's colon."""
    line = tokens.peek().line
    length = 0
    while True:
        token = tokens.peek(length)
        if token.line is not line or token.kind in ("comparison", "end"):
            return
        length += 1
        if token.text == ":":
            break
    for _ in range(length):
        tokens.take()


def _read_constraint(tokens: Tokens, builder: ModelBuilder) -> None:
    _skip_label(tokens)
    if tokens.peek(1).text == "=" and tokens.peek(3).text == "(":
        _read_function(tokens, builder)
        return
    indicator = _read_indicator(tokens, builder)
    rows = _read_comparison(tokens, builder)
    if indicator is None:
        for row in rows:
            builder.add_row(row)
        return
    if len(rows) > 1 and indicator.arrow != "->":
        raise indicator.line.error("a ranged row can only follow from a binary, by ->")
    for row in rows:
        builder.add_indicator(indicator, row)


def _read_indicator(tokens: Tokens, builder: ModelBuilder) -> Indicator | None:
    """Read ``b = 1 ->`` and its like, if the row starts so."""
    line = tokens.peek().line
    after_value = tokens.peek(3)
    # <- is no token of its own, since x <-1 is a comparison.
    is_left_arrow = after_value.line is line and after_value.text + tokens.peek(4).text == "<-"
    has_arrow = is_left_arrow or after_value.kind == "arrow"
    if tokens.peek(1).operator != "==" or not has_arrow:
        return None
    variable = read_variable(tokens, builder)
    tokens.take()  # =
    value = tokens.expect("number", "0 or 1")
    if value.value not in (0, 1):
        raise value.line.error(f"an indicator's binary must be 0 or 1, found {value.text}")
    arrow = tokens.take().text
    if is_left_arrow:
        arrow += tokens.take().text
    return Indicator(line, variable, int(value.value), arrow)


def _read_comparison(tokens: Tokens, builder: ModelBuilder) -> list[Row]:
    """Read ``x + y <= 4`` as one row, or the range ``1 <= x + y <= 4`` as two."""
    terms = read_sum(tokens, builder, "constraint")
    operator = tokens.non_strict_comparison()
    rows = []
    is_constant = terms.keys() <= {()}
    if is_constant and _line_holds_more_than_a_number(tokens):
        constant = terms.get((), 0)
        terms = read_sum(tokens, builder, "constraint")
        rows.append(Row(terms, MIRRORED[operator], constant))
        operator = tokens.non_strict_comparison()
    rows.append(Row(terms, operator, tokens.signed_number_or_infinity()))

    line_goes_on = bool(tokens) and tokens.peek().line is tokens.peek(-1).line
    label_follows = tokens.peek(1).text == ":"
    if line_goes_on and not label_follows:
        raise tokens.unexpected("the line's end, as only a number may follow a comparison")
    return rows


def _line_holds_more_than_a_number(tokens: Tokens) -> bool:
    ahead = 0
    if tokens.peek().text in SIGNS:
        ahead += 1
    if tokens.peek(ahead).kind == "number":
        ahead += 1
    following = tokens.peek(ahead)
    return following.kind != "end" and following.line is tokens.peek().line


def _read_function(tokens: Tokens, builder: ModelBuilder) -> None:
    """Read ``r = MAX ( x , y , 2 )`` and its like."""
    result = read_variable(tokens, builder)
    tokens.take()  # =
    function = tokens.take()
    tokens.take()  # (
    name = function.text.upper()
    check_function(function.line, name)
    operands = _read_operands(tokens, builder)
    builder.add_function(function.line, result, name, operands)


def _read_operands(tokens: Tokens, builder: ModelBuilder) -> list[Terms]:
    operands: list[Terms] = []
    while not tokens.skip(")"):
        if operands and not tokens.skip(","):
            raise tokens.unexpected(", or )")
        if tokens.peek().kind == "name":
            operands.append({(read_variable(tokens, builder),): 1})
        else:
            operands.append({(): tokens.signed_number("an operand")})
    return operands


def _read_bound(tokens: Tokens, builder: ModelBuilder) -> None:
    """Read ``x free``, ``x <= 4``, ``1 <= x`` or ``1 <= x <= 4``."""
    first = tokens.peek()
    bounds: list[tuple[str, Bound]] = []
    starts_with_bound = first.kind != "name" or first.text.lower() in INFINITY_WORDS
    if starts_with_bound:
        bound = tokens.signed_number_or_infinity()
        operator = tokens.non_strict_comparison()
        bounds.append((MIRRORED[operator], bound))
    index = read_variable(tokens, builder)
    if not starts_with_bound and tokens.skip("free"):
        bounds = [(">=", -math.inf), ("<=", math.inf)]
    elif not starts_with_bound or tokens.peek().kind == "comparison":
        operator = tokens.non_strict_comparison()
        bounds.append((operator, tokens.signed_number_or_infinity()))
    for operator, bound in bounds:
        builder.set_bound(first.line, index, operator, bound)


def _read_set(tokens: Tokens, builder: ModelBuilder) -> None:
    """Read ``name: S1:: x:1 y:2``, where the name may be missing."""
    if tokens.peek(2).text != ":":
        _skip_label(tokens)
    set_type = tokens.peek().text.lower()
    if not (tokens.skip("s1", "s2") and tokens.skip(":") and tokens.skip(":")):
        raise tokens.unexpected("S1:: or S2::")
    members = []
    while _is_at_set_member(tokens):
        variable = read_variable(tokens, builder)
        tokens.take()  # :
        members.append(SetMember(variable, tokens.signed_number("a weight")))
    width = 1 if set_type == "s1" else 2
    builder.add_ordered_set(width, members)


def _is_at_set_member(tokens: Tokens) -> bool:
    """Tell ``x:1`` from the ``name: S1`` or ``S1::`` with which the next set starts."""
    after_colon = tokens.peek(2)
    return tokens.peek(1).text == ":" and after_colon.text != ":" and after_colon.kind != "name"


def _read_integer(tokens: Tokens, builder: ModelBuilder) -> None:
    builder.make_integer(read_variable(tokens, builder))


def _read_binary(tokens: Tokens, builder: ModelBuilder) -> None:
    builder.binaries.add(read_variable(tokens, builder))


def _read_semicontinuous(tokens: Tokens, builder: ModelBuilder) -> None:
    builder.semicontinuous.add(read_variable(tokens, builder))


# By the section's name. Each reads one statement.
_STATEMENT_READERS: dict[str, Callable[[Tokens, ModelBuilder], None]] = {
    "minimize": _read_objective,
    "maximize": _read_objective,
    "constraints": _read_constraint,
    "lazy": _read_constraint,
    "functions": _read_constraint,
    "bounds": _read_bound,
    "sets": _read_set,
    "generals": _read_integer,
    "binaries": _read_binary,
    "semis": _read_semicontinuous,
}
