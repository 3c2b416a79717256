"""A stream of tokens that remember their lines."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from _gas_base.errors import InputError, LimitError
from gas._formats.text.lines import DECIMAL_POINT_ADVICE, INFINITY_WORDS, Line, excerpt
from gas._model.numbers import Exact

# Arbitrary: a file's tokens are all held in memory at once.
MAX_TOKENS = 1_000_000
SIGNS = ("+", "-")
_COMPARISON_SPELLINGS = {"=": "==", "=<": "<=", "=>": ">=", "≤": "<=", "≥": ">=", "≠": "!="}
_NON_STRICT = {"<": "<=", ">": ">="}


class Token(NamedTuple):
    """A piece of a line. Its ``kind`` names the group of the pattern that matched it."""

    kind: str
    text: str
    line: Line

    @property
    def value(self) -> Exact:
        return self.line.real(self.text)

    @property
    def operator(self) -> str:
        """The text, with a comparison spelt as in Python."""
        return _COMPARISON_SPELLINGS.get(self.text, self.text)


class Tokens:
    """The tokens of some lines, taken from the front. It is true while any are left.

    Past either end there is a token of the kind "end", so looking ahead needs no check.

    Args:
        lines: The lines to split.
        pattern: Its named groups are the kinds of token. The methods here know the kinds "number",
            "name" and "comparison".
        origin: The line at which errors point if there are no tokens.
        earlier_tokens: Those of the same file in other streams, which count towards the limit.
    """

    def __init__(
        self, lines: Iterable[Line], pattern: re.Pattern[str], origin: Line, earlier_tokens: int = 0
    ) -> None:
        self._tokens = _split(lines, pattern, MAX_TOKENS - earlier_tokens)
        last_line = self._tokens[-1].line if self._tokens else origin
        self._end = Token("end", "", last_line)
        self._position = 0

    def __bool__(self) -> bool:
        return self._position < len(self._tokens)

    def __len__(self) -> int:
        """Count all tokens, those taken included."""
        return len(self._tokens)

    def names(self) -> set[str]:
        return {token.text for token in self._tokens if token.kind == "name"}

    def peek(self, ahead: int = 0) -> Token:
        """Return the next token, or one further on, and leave it. -1 is the last one taken."""
        position = self._position + ahead
        return self._tokens[position] if 0 <= position < len(self._tokens) else self._end

    def take(self) -> Token:
        token = self.peek()
        self._position += 1
        return token

    def skip(self, *texts: str) -> bool:
        """Take the next token if it is one of these, in any letter case, and say whether it was."""
        if self.peek().text.lower() not in texts:
            return False
        self._position += 1
        return True

    def expect(self, kind: str, what: str) -> Token:
        """Take the next token, which must be of this kind. The error calls it ``what``."""
        if self.peek().kind != kind:
            raise self.unexpected(what)
        return self.take()

    def sign(self) -> int:
        """Take any signs, and return their product."""
        sign = 1
        while self.peek().text in SIGNS:
            if self.take().text == "-":
                sign = -sign
        return sign

    def signed_number(self, what: str) -> Exact:
        """Take any signs and a finite number. The error calls it ``what``."""
        sign = self.sign()
        return sign * self.expect("number", what).value

    def signed_number_or_infinity(self) -> Exact | float:
        sign = self.sign()
        if self.peek().text.lower() in INFINITY_WORDS:
            token = self.take()
        else:
            token = self.expect("number", "a number")
        return sign * token.line.real_or_infinity(token.text)

    def non_strict_comparison(self) -> str:
        """Take a comparison of a solver's format, in which < and > mean <= and >=."""
        operator = self.expect("comparison", "+, - or a comparison").operator
        return _NON_STRICT.get(operator, operator)

    def unexpected(self, what: str) -> InputError:
        """Return the error that says what should come next, and quotes what does."""
        token = self.peek()
        found = excerpt(token.text) if token.text else "nothing more"
        advice = DECIMAL_POINT_ADVICE if self._is_at_decimal_comma() else None
        return token.line.error(f"expected {what}, found {found}", advice=advice)

    def _is_at_decimal_comma(self) -> bool:
        previous = self.peek(-1)
        token = self.peek()
        if previous.kind != "number" or not token.text.startswith(","):
            return False
        return re.search(rf"{re.escape(previous.text)},[0-9]", token.line.text) is not None


def _split(lines: Iterable[Line], pattern: re.Pattern[str], most_tokens: int) -> list[Token]:
    tokens: list[Token] = []
    for line in lines:
        for match in pattern.finditer(line.text):
            if len(tokens) == most_tokens:
                reason = f"the limit is {MAX_TOKENS:,} numbers, names and signs"
                raise line.error(reason, kind=LimitError)
            tokens.append(Token(match.lastgroup or "", match.group(), line))
    return tokens
