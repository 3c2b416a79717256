"""The sums of a CPLEX LP file, such as ``3 x - y + [ 4 x * y - y^2 ]/2 + 7``."""

from __future__ import annotations

from fractions import Fraction

from gas._formats.solver_models.builder import ModelBuilder
from gas._formats.text.tokens import Tokens
from gas._model.numbers import Exact, tidy
from gas._model.polynomials.algebra import Terms, add_into


def read_variable(tokens: Tokens, builder: ModelBuilder) -> int:
    token = tokens.expect("name", "a variable")
    if token.text.lower() in ("nan", "inf", "infinity"):
        raise token.line.error(f"coefficients must be finite, found {token.text}")
    return builder.variable(token.text)


def read_sum(tokens: Tokens, builder: ModelBuilder, halved: bool | None) -> Terms:
    """Read terms for as long as they go on. ``halved`` is None inside brackets."""
    total: Terms = {}
    first = True
    while tokens.peek().text in ("+", "-") or (
        first and (tokens.peek().kind in ("number", "name") or tokens.peek().text == "[")
    ):
        first, sign = False, tokens.sign()
        if halved is not None and tokens.skip("["):
            add_into(total, _bracket(tokens, builder, halved), sign)
        else:
            add_into(total, _term(tokens, builder, quadratic=halved is None), sign)
    return total


def _bracket(tokens: Tokens, builder: ModelBuilder, halved: bool) -> Terms:
    terms = read_sum(tokens, builder, halved=None)
    line = tokens.peek().line
    if not tokens.skip("]"):
        raise tokens.unexpected("+, - or ]")
    divided = tokens.skip("/")
    if divided != halved or (divided and tokens.expect("number", "2").value != 2):
        raise line.error("the objective's [ ] must be followed by /2, and a constraint's not")
    return {key: tidy(Fraction(c, 2)) for key, c in terms.items()} if halved else terms


def _term(tokens: Tokens, builder: ModelBuilder, quadratic: bool) -> Terms:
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
        factors *= 2
    if quadratic != (len(factors) == 2):
        raise line.error("products and squares belong inside [ ], and other terms outside")
    return {tuple(sorted(factors)): coefficient}
