"""The grammar of a typed expression, such as ``3*a*b - 2.5 c + (a + b - 1)^2``."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import NamedTuple

from _gas_base.errors import LimitError
from gas._formats.text.lines import NON_FINITE_WORDS, UNSIGNED
from gas._formats.text.tokens import SIGNS, Token, Tokens
from gas._model.numbers import Exact, tidy
from gas._model.polynomials.algebra import Ring, Terms, add_into

# Arbitrary: each bracket takes a few calls, and this stays well within Python's recursion limit.
MAX_NESTING = 64
TOKEN = re.compile(
    r"(?P<range>\.\.)"
    rf"|(?P<number>[0-9]+(?=\.\.)|{UNSIGNED})"  # The 0 of 0..7 leaves both points to the range.
    r"|(?P<comparison>[<>!=]=|=[<>]|[<>=≤≥≠])"
    r"|(?P<call>[^\W\d²³][^\W²³]*+\()"
    r"|(?P<name>[^\W\d²³][^\W²³]*(?:\[[0-9]+\])*)"
    r"|(?P<mark>\*\*|\S)"
)
_SUPERSCRIPTS = {"²": 2, "³": 3}


class _Square(NamedTuple):
    base: Terms
    expanded: Terms


class ExpressionParser:
    """Recursive descent over sums, products (written or implied), quotients and powers.

    Each step returns an expanded polynomial. ``depth`` counts the brackets that are open.

    Attributes:
        squares: The outermost summands so far that are multiples of a square, as weight and base.
    """

    def __init__(self, index_of: dict[str, int], ring: Ring) -> None:
        self.squares: list[tuple[Exact, Terms]] = []
        self._index_of = index_of
        self._ring = ring
        self._last_square: _Square | None = None

    def sum(self, tokens: Tokens, depth: int = 0) -> Terms:
        if depth > MAX_NESTING:
            reason = f"brackets are nested beyond the limit of {MAX_NESTING}"
            raise tokens.peek().line.error(reason, kind=LimitError)
        total: Terms = {}
        while True:
            sign = tokens.sign()
            summand = self._product(tokens, depth)
            add_into(total, summand, sign)
            if depth == 0:
                self._note_if_square(summand, sign)
            if tokens.peek().text not in SIGNS:
                return total

    def _note_if_square(self, summand: Terms, sign: int) -> None:
        """Add a summand to ``squares`` if it is a multiple of the last square that it holds."""
        if self._last_square is None:
            return
        base, expanded = self._last_square
        self._last_square = None
        if not expanded or summand.keys() != expanded.keys():
            return
        ratios = {Fraction(summand[monomial]) / expanded[monomial] for monomial in expanded}
        if len(ratios) == 1:
            weight = tidy(sign * ratios.pop())
            self.squares.append((weight, base))

    def _product(self, tokens: Tokens, depth: int) -> Terms:
        product = self._power(tokens, depth)
        while True:
            token = tokens.peek()
            if tokens.skip("/"):
                divisor = self._constant(tokens, depth, "a divisor", may_be_power=True)
                if divisor == 0:
                    raise token.line.error("division by zero")
                factor: Terms = {(): tidy(1 / Fraction(divisor))}
            elif tokens.skip("*", "×", "·"):
                sign = tokens.sign()
                factor = add_into({}, self._power(tokens, depth), sign)
            elif token.kind in ("name", "call") or token.text == "(":
                _check_implied_product(tokens.peek(-1), token)
                factor = self._power(tokens, depth)
            else:
                return product
            product = self._ring.multiply(product, factor)

    def _constant(self, tokens: Tokens, depth: int, what: str, *, may_be_power: bool) -> Exact:
        line = tokens.peek().line
        sign = tokens.sign()
        terms = self._power(tokens, depth) if may_be_power else self._atom(tokens, depth)
        if any(monomial != () for monomial in terms):
            raise line.error(f"{what} must be a number, or the expression is not a polynomial")
        return sign * terms.get((), 0)

    def _power(self, tokens: Tokens, depth: int) -> Terms:
        base = self._atom(tokens, depth)
        line = tokens.peek().line
        exponent: Exact
        if tokens.peek().text in _SUPERSCRIPTS:
            exponent = _SUPERSCRIPTS[tokens.take().text]
        elif tokens.skip("^", "**"):
            exponent = self._constant(tokens, depth, "an exponent", may_be_power=False)
        else:
            return base
        if exponent < 0 and base.keys() == {()}:  # Only a number other than 0 has an inverse.
            base = {(): 1 / Fraction(base[()])}
            exponent = -exponent
        if exponent < 0 or exponent.denominator != 1:
            raise line.error(f"an exponent must be a whole number, at least 0; found {exponent}")
        try:
            power = self._ring.power(base, int(exponent))
        except LimitError as error:
            raise line.locate(error) from None
        if exponent == 2 and len(base) > 1:
            self._last_square = _Square(base, power)
        return power

    def _atom(self, tokens: Tokens, depth: int) -> Terms:
        """Read a number, a variable, or a sum in brackets."""
        token = tokens.peek()
        if token.kind == "number":
            return add_into({}, {(): tokens.take().value})  # A 0 has no terms.
        if tokens.skip("("):
            inside = self.sum(tokens, depth + 1)
            if not tokens.skip(")"):
                raise tokens.unexpected("an operator or )")
            return inside
        if token.kind == "call":
            raise token.line.error(
                f"{token.text}...) reads as a function",
                advice="there are none, and a product needs a *",
            )
        name = tokens.expect("name", "a number, a variable or (").text
        if name.lower() in NON_FINITE_WORDS:
            raise token.line.error(f"coefficients must be finite, found {name}")
        if not name.partition("[")[0].isidentifier():
            raise token.line.error(
                f"{name} is no name", advice="write fractions with / and powers with ^"
            )
        if name not in self._index_of:
            raise token.line.error(f"{name} is a keyword, which may only start a line")
        return {(self._index_of[name],): 1}


def _check_implied_product(left: Token, right: Token) -> None:
    """A word beside a name is more likely prose, such as "where a", than a product."""
    if left.kind != "name" or right.kind != "name":
        return
    if any(len(token.text) > 1 and token.text.isalpha() for token in (left, right)):
        raise right.line.error(
            f"{left.text} {right.text} reads as words",
            advice="put a * between variables, start a note with #, and put constraints after "
            "'subject to'",
        )
