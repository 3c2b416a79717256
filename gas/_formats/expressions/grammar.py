"""The grammar of a typed expression, such as ``3*a*b - 2.5 c + (a + b - 1)^2``."""

from __future__ import annotations

import re
from fractions import Fraction

from _gas_base.errors import LimitError
from gas._formats.text.lines import UNSIGNED
from gas._formats.text.tokens import Token, Tokens
from gas._model.numbers import Exact, tidy
from gas._model.polynomials.algebra import Ring, Terms, add_into

MAX_NESTING = 64
TOKEN = re.compile(
    rf"(?P<range>\.\.)|(?P<number>[0-9]+(?=\.\.)|{UNSIGNED})|(?P<comparison>[<>!=]=|=[<>]|[<>=≤≥≠])"
    r"|(?P<call>[^\W\d²³][^\W²³]*+\()|(?P<name>[^\W\d²³][^\W²³]*(?:\[[0-9]+\])*)|(?P<mark>\*\*|\S)"
)
_SUPERSCRIPTS = {"²": 2, "³": 3}
_NOT_FINITE = ("nan", "inf", "infinity")


def _check_implied(left: Token, right: Token) -> None:
    """A word beside a name is more likely prose, such as "where a", than a product."""
    words = [token.text for token in (left, right) if len(token.text) > 1 and token.text.isalpha()]
    if words and left.kind == right.kind == "name":
        raise right.line.error(
            f"{left.text} {right.text} reads as words; put a * between variables, start a note "
            "with #, and put constraints after 'subject to'"
        )


class Arithmetic:
    """Recursive descent over sums, products (written or implied), quotients and powers."""

    def __init__(self, index: dict[str, int], ring: Ring) -> None:
        self._index = index
        self._ring = ring
        self.squares: list[tuple[Exact, Terms]] = []
        """The outermost summands that are multiples of a square, as weight and base."""
        self._last_square: tuple[Terms, Terms] | None = None

    def sum(self, tokens: Tokens, depth: int = 0) -> Terms:
        if depth > MAX_NESTING:
            message = f"brackets are nested beyond the limit of {MAX_NESTING}"
            raise tokens.peek().line.error(message, LimitError)
        total: Terms = {}
        while True:
            sign = tokens.sign()
            summand = self._product(tokens, depth)
            add_into(total, summand, sign)
            if depth == 0:
                self._note_if_square(summand, sign)
            if tokens.peek().text not in ("+", "-"):
                return total

    def _note_if_square(self, summand: Terms, sign: int) -> None:
        if self._last_square is None:
            return
        base, square = self._last_square
        self._last_square = None
        if square and summand.keys() == square.keys():
            weights = {Fraction(summand[monomial]) / c for monomial, c in square.items()}
            if len(weights) == 1:
                self.squares.append((tidy(sign * weights.pop()), base))

    def _product(self, tokens: Tokens, depth: int) -> Terms:
        result = self._power(tokens, depth)
        while True:
            token = tokens.peek()
            if tokens.skip("/"):
                divisor = self._constant(tokens, depth, "a divisor")
                if not divisor:
                    raise token.line.error("division by zero")
                factor: Terms = {(): tidy(1 / Fraction(divisor))}
            elif tokens.skip("*", "×", "·"):
                sign = tokens.sign()
                factor = add_into({}, self._power(tokens, depth), sign)
            elif token.kind in ("name", "call") or token.text == "(":
                _check_implied(tokens.peek(-1), token)
                factor = self._power(tokens, depth)
            else:
                return result
            result = self._ring.multiply(result, factor)

    def _constant(self, tokens: Tokens, depth: int, what: str, powers: bool = True) -> Exact:
        line, sign = tokens.peek().line, tokens.sign()
        terms = self._power(tokens, depth) if powers else self._atom(tokens, depth)
        if terms.keys() - {()}:
            raise line.error(f"{what} must be a number, or the expression is not a polynomial")
        return sign * terms.get((), 0)

    def _power(self, tokens: Tokens, depth: int) -> Terms:
        base = self._atom(tokens, depth)
        line = tokens.peek().line
        exponent: Exact
        if tokens.peek().text in _SUPERSCRIPTS:
            exponent = _SUPERSCRIPTS[tokens.take().text]
        elif tokens.skip("^", "**"):
            exponent = self._constant(tokens, depth, "an exponent", powers=False)
        else:
            return base
        if exponent < 0 and base.keys() == {()}:
            base, exponent = {(): 1 / Fraction(base[()])}, -exponent
        if exponent < 0 or exponent.denominator != 1:
            raise line.error(f"an exponent must be a whole number, at least 0; found {exponent}")
        try:
            power = self._ring.power(base, int(exponent))
        except LimitError as error:
            raise line.error(str(error), LimitError) from None
        if exponent == 2 and len(base) > 1:
            self._last_square = base, power
        return power

    def _atom(self, tokens: Tokens, depth: int) -> Terms:
        token = tokens.peek()
        if token.kind == "number":
            return add_into({}, {(): tokens.take().value})
        if tokens.skip("("):
            inside = self.sum(tokens, depth + 1)
            if not tokens.skip(")"):
                raise tokens.unexpected("an operator or )")
            return inside
        if token.kind == "call":
            raise token.line.error(
                f"{token.text}...) reads as a function; there are none, and a product needs a *"
            )
        name = tokens.expect("name", "a number, a variable or (").text
        if name.lower() in _NOT_FINITE:
            raise token.line.error(f"coefficients must be finite, found {name}")
        if not name.partition("[")[0].isidentifier():
            raise token.line.error(f"{name} is no name; write fractions with / and powers with ^")
        if name not in self._index:
            raise token.line.error(f"{name} is a keyword, which may only start a line")
        return {(self._index[name],): 1}
