"""A stream of tokens that remember their lines."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from _gas_base.errors import InputError, LimitError
from gas._formats.text.lines import Line, excerpt
from gas._model.numbers import Exact

MAX_TOKENS = 1_000_000
_COMPARISONS = {"=": "==", "=<": "<=", "=>": ">=", "≤": "<=", "≥": ">=", "≠": "!="}


class Token(NamedTuple):
    kind: str
    text: str
    line: Line

    @property
    def value(self) -> Exact:
        return self.line.real(self.text)

    @property
    def operator(self) -> str:
        return _COMPARISONS.get(self.text, self.text)


def _split(lines: Iterable[Line], pattern: re.Pattern[str], spent: int) -> Iterator[Token]:
    matches = ((line, match) for line in lines for match in pattern.finditer(line.text))
    for count, (line, match) in enumerate(matches, spent):
        if count == MAX_TOKENS:
            raise line.error(f"the limit is {MAX_TOKENS:,} numbers, names and signs", LimitError)
        yield Token(match.lastgroup or "", match.group(), line)


class Tokens:
    """Splits lines by a pattern whose named groups are the kinds of token.

    ``spent`` counts the tokens of the same file that other streams hold.
    """

    def __init__(
        self, lines: Iterable[Line], pattern: re.Pattern[str], origin: Line, spent: int = 0
    ) -> None:
        self._tokens = list(_split(lines, pattern, spent))
        self._end = Token("end", "", self._tokens[-1].line if self._tokens else origin)
        self._position = 0

    def __bool__(self) -> bool:
        return self._position < len(self._tokens)

    def __len__(self) -> int:
        return len(self._tokens)

    def names(self) -> set[str]:
        return {token.text for token in self._tokens if token.kind == "name"}

    def peek(self, ahead: int = 0) -> Token:
        position = self._position + ahead
        return self._tokens[position] if 0 <= position < len(self._tokens) else self._end

    def take(self) -> Token:
        token = self.peek()
        self._position += 1
        return token

    def skip(self, *texts: str) -> bool:
        """Take the next token if it is one of these, in any letter case."""
        found = self.peek().text.lower() in texts
        self._position += found
        return found

    def sign(self) -> int:
        """Take any signs, and return their product."""
        sign = 1
        while self.peek().text in ("+", "-"):
            sign *= -1 if self.take().text == "-" else 1
        return sign

    def expect(self, kind: str, what: str) -> Token:
        if self.peek().kind != kind:
            raise self.unexpected(what)
        return self.take()

    def loose_comparison(self) -> str:
        """Take a comparison of a solver's format, in which < and > are not strict."""
        operator = self.expect("comparison", "+, - or a comparison").operator
        return {"<": "<=", ">": ">="}.get(operator, operator)

    def limit(self) -> Exact | float:
        """Take a signed number, which may be infinite."""
        sign = self.sign()
        infinite = self.peek().text.lower() in ("inf", "infinity")
        token = self.take() if infinite else self.expect("number", "a number")
        return sign * token.line.limit(token.text)

    def _splits_digits(self) -> bool:
        before, token = self.peek(-1), self.peek()
        pair = re.search(rf"{re.escape(before.text)},[0-9]", token.line.text)
        return before.kind == "number" and token.text.startswith(",") and bool(pair)

    def unexpected(self, what: str) -> InputError:
        token = self.peek()
        found = excerpt(token.text) if token.text else "nothing more"
        hint = "; write decimals with a point" if self._splits_digits() else ""
        return token.line.error(f"expected {what}, found {found}{hint}")
