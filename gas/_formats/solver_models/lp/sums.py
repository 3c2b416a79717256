"""The sums of a CPLEX LP file, such as ``3 x - y + [ 4 x * y - y^2 ]/2 + 7``."""

from __future__ import annotations

from fractions import Fraction
from typing import Literal

from gas._formats.solver_models.builder import ModelBuilder
from gas._formats.text.lines import NON_FINITE_WORDS
from gas._formats.text.tokens import SIGNS, Token, Tokens
from gas._model.numbers import Exact, tidy
from gas._model.polynomials.algebra import Terms, add_into

Place = Literal["objective", "constraint", "brackets"]
"""Where a sum stands. Only brackets hold quadratic terms, and only the objective halves them."""


def read_variable(tokens: Tokens, builder: ModelBuilder) -> int:
    """Read a variable's name, and return its index."""
    token = tokens.expect("name", "a variable")
    if token.text.lower() in NON_FINITE_WORDS:
        raise token.line.error(f"coefficients must be finite, found {token.text}")
    return builder.variable(token.text)


def read_sum(tokens: Tokens, builder: ModelBuilder, place: Place) -> Terms:
    """Read terms, if any, for as long as signs join them."""
    total: Terms = {}
    if not _starts_a_sum(tokens.peek()):
        return total
    while True:
        sign = tokens.sign()
        if place != "brackets" and tokens.skip("["):
            terms = _read_brackets(tokens, builder, is_halved=place == "objective")
        else:
            terms = _read_term(tokens, builder, is_quadratic=place == "brackets")
        add_into(total, terms, sign)
        if tokens.peek().text not in SIGNS:
            return total


def _starts_a_sum(token: Token) -> bool:
    return token.kind in ("number", "name") or token.text in (*SIGNS, "[")


def _read_brackets(tokens: Tokens, builder: ModelBuilder, is_halved: bool) -> Terms:
    """Read what follows a ``[``."""
    terms = read_sum(tokens, builder, "brackets")
    line = tokens.peek().line
    if not tokens.skip("]"):
        raise tokens.unexpected("+, - or ]")
    is_divided = tokens.skip("/")
    if not is_halved and not is_divided:
        return terms
    if is_halved and is_divided and tokens.expect("number", "2").value == 2:
        return {monomial: tidy(Fraction(value, 2)) for monomial, value in terms.items()}
    raise line.error("the objective's [ ] must be followed by /2, and a constraint's not")


def _read_term(tokens: Tokens, builder: ModelBuilder, is_quadratic: bool) -> Terms:
    coefficient: Exact = 1
    if tokens.peek().kind == "number":
        coefficient = tokens.take().value
        if not tokens.skip("*") and tokens.peek().kind != "name":
            return {(): coefficient}
    factors = [read_variable(tokens, builder)]
    line = tokens.peek().line
    if tokens.skip("*"):
        factors.append(read_variable(tokens, builder))
    elif tokens.skip("^"):
        if tokens.expect("number", "2").value != 2:
            raise line.error("the only power in an LP file is ^2")
        factors.append(factors[0])
    degree = 2 if is_quadratic else 1
    if len(factors) != degree:
        raise line.error("products and squares belong inside [ ], and other terms outside")
    return {tuple(sorted(factors)): coefficient}
