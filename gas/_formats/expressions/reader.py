"""A text file that holds an expression, with an optional sense, constraints and declarations."""

from __future__ import annotations

import re
import warnings

from gas._formats.expressions.grammar import TOKEN, ExpressionParser
from gas._formats.expressions.statements import KEYWORD, Declaration, split_statements
from gas._formats.text.lines import Line
from gas._formats.text.tokens import Tokens
from gas._model.modelling.model import Model, Relation, Variable, natural_order, relation, ring_of
from gas._model.polynomials.candidates import check_bit_count

_LETTER_AND_DIGITS = re.compile(r"[^\W\d][0-9]*")
_RANGE_FORM = "bounds, as in 'integer n in 0..7'"


def parse(lines: list[Line]) -> Model:
    statements = split_statements(lines)
    declared = _declared_variables(statements.declarations)
    streams = _tokenize([statements.objective, *statements.constraints], origin=lines[0])
    names = {name for stream in streams for name in stream.names()}
    check_bit_count(len(names))
    _warn_of_names_run_together(names)

    binaries = {name: Variable(name) for name in names if not KEYWORD.fullmatch(name)}
    variables = sorted((binaries | declared).values(), key=natural_order)
    index_of = {variable.name: index for index, variable in enumerate(variables)}
    parser = ExpressionParser(index_of, ring_of(variables))

    objective_tokens, *constraint_streams = streams
    objective = parser.sum(objective_tokens) if objective_tokens else {}
    if objective_tokens:
        raise objective_tokens.unexpected("an operator (constraints go after a line 'subject to')")
    squares = list(parser.squares)  # Copied before the constraints add theirs.
    relations = []
    for tokens in constraint_streams:
        relations += _read_constraint(tokens, parser)
    return Model(variables, objective, relations, statements.maximize, squares=squares)


def _tokenize(statements: list[list[Line]], origin: Line) -> list[Tokens]:
    streams = []
    token_count = 0
    for statement in statements:
        tokens = Tokens(statement, TOKEN, origin, earlier_tokens=token_count)
        streams.append(tokens)
        token_count += len(tokens)
    return streams


def _warn_of_names_run_together(names: set[str]) -> None:
    """Warn of the first name that looks like a product: x1x2, or ab beside a and b."""
    for name in sorted(names):
        parts = _LETTER_AND_DIGITS.findall(name)
        are_numbered = all(len(part) > 1 for part in parts)
        if len(parts) > 1 and (are_numbered or names.issuperset(parts)):
            warnings.warn(f"{name} is one variable; a product is {'*'.join(parts)}", stacklevel=4)
            return


def _read_constraint(tokens: Tokens, parser: ExpressionParser) -> list[Relation]:
    """Read a comparison, or a chain of them such as ``1 <= a + b <= 2``."""
    if tokens.peek(1).text == ":":  # A label.
        tokens.take()
        tokens.take()
    left = parser.sum(tokens)
    relations: list[Relation] = []
    while tokens or not relations:
        operator = tokens.expect("comparison", "an operator, a comparison or a ;").operator
        right = parser.sum(tokens)
        relations.append(relation(left, operator, right))
        left = right
    return relations


def _declared_variables(declarations: list[Declaration]) -> dict[str, Variable]:
    declared: dict[str, Variable] = {}
    for keyword, line in declarations:
        for variable in _read_declaration(keyword, line):
            earlier = declared.setdefault(variable.name, variable)
            if earlier != variable:
                raise line.error(f"{variable.name} is declared twice, in different ways")
    return declared


def _read_declaration(keyword: str, line: Line) -> list[Variable]:
    """Read the ``m, n in 0..7`` after ``integer``, or the names after ``spin`` or ``binary``."""
    tokens = Tokens([line], TOKEN, line)
    names = [tokens.expect("name", "a variable's name").text]
    while tokens.skip(",") or (tokens.peek().kind == "name" and tokens.peek().text.lower() != "in"):
        names.append(tokens.expect("name", "a variable's name").text)
    if keyword.startswith("integer"):
        lower, upper = _read_range(tokens, line)
        variables = [Variable(name, lower, upper) for name in names]
    elif keyword.startswith("spin"):
        variables = [Variable(name, -1, 1, "spin") for name in names]
    else:
        variables = [Variable(name) for name in names]
    if tokens:
        raise tokens.unexpected("the line's end")
    return variables


def _read_range(tokens: Tokens, line: Line) -> tuple[int, int]:
    if not tokens.skip("in"):
        raise tokens.unexpected(_RANGE_FORM)
    lower = _read_range_end(tokens, line)
    tokens.expect("range", _RANGE_FORM)
    upper = _read_range_end(tokens, line)
    if lower > upper:
        raise line.error(f"the range {lower}..{upper} is empty")
    return lower, upper


def _read_range_end(tokens: Tokens, line: Line) -> int:
    sign = tokens.sign()
    digits = tokens.expect("number", _RANGE_FORM).text
    return sign * line.integer(digits, "a bound")
