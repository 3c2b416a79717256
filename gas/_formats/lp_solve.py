"""lp_solve's own LP dialect, whose statements end with semicolons."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from fractions import Fraction

from gas._formats.draft import MIRRORED, Draft, Limit
from gas._formats.text import UNSIGNED, Line, after_title
from gas._formats.tokens import Tokens
from gas._model.algebra import Terms, add_into
from gas._model.model import Model
from gas._model.numbers import Exact, tidy

_TOKEN = re.compile(
    rf"(?P<number>{UNSIGNED})|(?P<comparison>[<>]=|=[<>]|[<>=≤≥])"
    r"|(?P<name>[^\W\d][\w\[\]{}/.&#$%~'@^]*)|(?P<mark>\S)"
)
_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)|//[^\n]*", re.DOTALL)
_SENSE = re.compile(r"(min|max)(?:imi[sz]e)?", re.IGNORECASE)
_DECLARATIONS = ("int", "bin", "binary", "sec", "sin", "free")


def parse(lines: list[Line]) -> Model:
    body = after_title(list(_uncommented(lines)), rf"{_SENSE.pattern}\s*:")
    tokens, reader = Tokens(body, _TOKEN, lines[0]), _Reader()
    reader.read_objective(tokens)
    sets = ""
    while tokens:
        word = tokens.peek().text.lower()
        keyword = tokens.peek(1).kind == "name" or tokens.peek(1).text == ";"
        if keyword and word in ("sos", "sos1", "sos2"):
            sets = tokens.take().text.lower()
        if keyword and word in _DECLARATIONS:
            reader.read_declaration(tokens)
        elif sets:
            reader.read_set(tokens, int(sets[3:] or 0))
        else:
            reader.read_constraint(tokens)
    return reader.model()


def _uncommented(lines: list[Line]) -> Iterator[Line]:
    def blank(comment: re.Match[str]) -> str:
        if comment.group().startswith("/*") and not comment.group().endswith("*/"):
            raise lines[text.count("\n", 0, comment.start())].error("this comment is never closed")
        return " " + "\n" * comment.group().count("\n")

    text = "\n".join(line.text for line in lines)
    for line, kept in zip(lines, _COMMENT.sub(blank, text).split("\n"), strict=True):
        if kept.strip():
            yield Line(line.number, kept.strip())


class _Reader:
    def __init__(self) -> None:
        self._draft = Draft()
        self._rows: list[tuple[Terms, dict[str, Limit]]] = []
        self._named: dict[str, dict[str, Limit]] = {}

    def model(self) -> Model:
        for terms, sides in self._rows:
            equal = sides.get("<=") == sides.get(">=")
            for operator, limit in ({"==": sides["<="]} if equal else sides).items():
                self._draft.add_row(terms, operator, limit)
        return self._draft.model()

    def _variable(self, tokens: Tokens) -> int:
        return self._draft.variable(tokens.expect("name", "a variable").text)

    def _sum(self, tokens: Tokens) -> tuple[Terms, Limit, int]:
        """Return the terms, the constant, and how often variables occur. A + may be left out."""
        terms: Terms = {}
        constant: Limit = 0
        count = 0
        while tokens.peek().kind in ("number", "name") or tokens.peek().text in ("+", "-"):
            coefficient: Exact = tokens.sign()
            if tokens.peek().kind != "name":
                number = tokens.expect("number", "a number or a variable")
                if not tokens.skip("*") and tokens.peek().kind != "name":
                    constant += coefficient * number.line.limit(number.text)
                    continue
                coefficient *= number.value
            add_into(terms, {(self._variable(tokens),): coefficient})
            count += 1
        return terms, constant, count

    def read_objective(self, tokens: Tokens) -> None:
        line, sense = tokens.peek().line, _SENSE.fullmatch(_label(tokens))
        terms, constant, _ = self._sum(tokens)
        _close(tokens)
        if isinstance(constant, float):
            raise line.error("the objective's constant must be finite")
        if terms and not sense:
            raise line.error("this is lp_solve's dialect; start its objective with min: or max:")
        self._draft.objective = add_into(terms, {(): constant})
        self._draft.maximize = sense is not None and sense[1].lower() == "max"

    def read_constraint(self, tokens: Tokens) -> None:
        line, label = tokens.peek().line, _label(tokens)
        if tokens.peek().kind == "comparison" and label in self._named:
            _set_side(self._named[label], tokens.loose_comparison(), tokens.limit())
            _close(tokens)
            return
        parts = [self._sum(tokens)]
        operators: list[str] = []
        while not operators or (tokens.peek().kind == "comparison" and len(operators) < 2):
            operators.append(tokens.loose_comparison())
            if tokens.peek().text == ";":
                raise tokens.unexpected("a number or a variable")
            parts.append(self._sum(tokens))
        _close(tokens)
        if len(parts) == 2 and parts[0][2]:  # A later range bounds the side with the variables.
            parts, operators = parts[::-1], [MIRRORED[operators[0]]]
        (left, low, before), (terms, middle, count) = parts[:2]
        sides: dict[str, Limit] = {}
        _set_side(sides, MIRRORED[operators[0]], low - middle)
        if len(parts) == 3:
            if before or parts[2][2]:
                raise line.error("in a range, only the middle may hold variables")
            _set_side(sides, operators[1], parts[2][1] - middle)
        if any(isinstance(limit, float) and math.isnan(limit) for limit in sides.values()):
            raise line.error("an infinity is taken from another")
        add_into(terms, left, -1)
        if label or before + count != 1 or not terms:
            self._rows.append((terms, sides))
            self._named[label or f"R{len(self._rows)}"] = sides
            return
        # One variable with no label is a bound, which replaces the default.
        [((index,), slope)] = terms.items()
        for operator, limit in sides.items():
            end = limit / slope if isinstance(limit, float) else tidy(Fraction(limit) / slope)
            self._draft.bound(line, index, operator if slope > 0 else MIRRORED[operator], end)

    def read_declaration(self, tokens: Tokens) -> None:
        draft, keyword = self._draft, tokens.take()
        kind = keyword.text.lower()
        while not tokens.skip(";"):
            index = self._variable(tokens)
            tokens.skip(",")
            if kind == "free":
                draft.bound(keyword.line, index, ">=", -math.inf)
            if kind.startswith("bin"):
                draft.bound(keyword.line, index, ">=", 0)
                draft.bound(keyword.line, index, "<=", 1)
            if kind in ("sec", "sin"):
                draft.semis.add(index)
            if kind not in ("free", "sec"):
                draft.make_integer(index)

    def read_set(self, tokens: Tokens, width: int) -> None:
        """Read ``name: x:1, y:2 <= 2:1;``. Under a bare ``sos``, the ``<= 2`` gives the width."""
        line = tokens.peek().line
        if tokens.peek(2).kind == "name":
            _label(tokens)
        members: list[tuple[int, Exact]] = []
        while tokens.peek().kind == "name":
            index, weight = self._variable(tokens), len(members) + 1
            stated = (
                tokens.sign() * tokens.expect("number", "a weight").value
                if tokens.skip(":")
                else weight
            )
            members.append((index, stated))
            tokens.skip(",")
        if tokens.skip("<=", "<"):
            count = line.integer(tokens.expect("number", "a count").text, "the set's type", 1)
            if width and count != width:
                raise line.error("a count on an ordered set is not supported")
            width = count
            if tokens.skip(":"):
                tokens.limit()  # A branching priority.
        if not width:
            raise tokens.unexpected("<= and the set's type")
        _close(tokens)
        self._draft.add_ordered_set(width, members)


def _label(tokens: Tokens) -> str:
    if tokens.peek(1).text != ":":
        return ""
    label = tokens.take().text
    tokens.take()
    return label


def _set_side(sides: dict[str, Limit], operator: str, limit: Limit) -> None:
    sides.update(dict.fromkeys(("<=", ">=") if operator == "==" else (operator,), limit))


def _close(tokens: Tokens) -> None:
    if not tokens.skip(";"):
        raise tokens.unexpected("a ; to close the statement, as this is lp_solve's dialect")
