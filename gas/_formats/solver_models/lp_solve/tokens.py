"""The tokens of lp_solve's dialect: its comments, its names, and its words for infinity."""

from __future__ import annotations

import re
from collections.abc import Iterator

from gas._formats.text.lines import UNSIGNED, Line, after_title
from gas._formats.text.tokens import Tokens

SENSE = re.compile(r"(min|max)(?:imi[sz]e)?", re.IGNORECASE)

_NAME_PART = r"[\w\[\]{}/.&#$%~'@^]"
_TOKEN = re.compile(
    rf"(?P<number>{UNSIGNED})|(?P<infinity>[+-](?i:infinity|inf)(?!{_NAME_PART}))"
    rf"|(?P<comparison>[<>]=|=[<>]|[<>=≤≥])|(?P<name>[^\W\d]{_NAME_PART}*)|(?P<mark>\S)"
)
_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)|//[^\n]*", re.DOTALL)


def tokens_of(lines: list[Line]) -> Tokens:
    body = after_title(list(_uncommented(lines)), rf"{SENSE.pattern}\s*:")
    return Tokens(body, _TOKEN, lines[0])


def _uncommented(lines: list[Line]) -> Iterator[Line]:
    text = "\n".join(line.text for line in lines)

    def blank(comment: re.Match[str]) -> str:
        start = comment.start()
        if comment.group().startswith("//"):
            line_start = text.rfind("\n", 0, start) + 1
            if _ends_in_a_name(text[line_start:start]):
                raise lines[text.count("\n", 0, start)].error(
                    "lp_solve takes this // for part of the name; put a space before a comment, "
                    "or rename the variable"
                )
        elif not comment.group().endswith("*/"):
            raise lines[text.count("\n", 0, start)].error("this comment is never closed")
        return " " + "\n" * comment.group().count("\n")

    for line, kept in zip(lines, _COMMENT.sub(blank, text).split("\n"), strict=True):
        if kept.strip():
            yield Line(line.number, kept.strip())


def _ends_in_a_name(text: str) -> bool:
    tokens = _TOKEN.finditer(text)
    return any(token.lastgroup == "name" and token.end() == len(text) for token in tokens)


def words_for_infinity(tokens: Tokens) -> set[str]:
    """Return the names, such as the ``Inf`` of ``x <= Inf``, that the file means as infinity.

    To lp_solve the word is a variable unless a sign touches it. Where it only ever stands alone
    as an upper limit, such a variable limits nothing, so the two readings agree.
    """
    alone: dict[str, list[int]] = {}
    variables: set[str] = set()
    for place in range(len(tokens)):
        token = tokens.peek(place)
        if token.kind != "name" or token.text.lower() not in ("inf", "infinity"):
            continue
        if _is_a_whole_side(tokens, place):
            alone.setdefault(token.text, []).append(place)
        elif tokens.peek(place + 1).text != ":":
            variables.add(token.text)
    words = alone.keys() - variables
    for place in sorted(place for word in words for place in alone[word]):
        if not _is_an_upper_limit(tokens, place):
            token = tokens.peek(place)
            raise token.line.error(
                f"lp_solve takes this {token.text} for a variable; write infinity as -Inf or "
                "+Inf, with no space after the sign, or rename the variable"
            )
    return words


def _start_of_signs(tokens: Tokens, place: int) -> int:
    while tokens.peek(place - 1).text in ("+", "-"):
        place -= 1
    return place


def _is_a_whole_side(tokens: Tokens, place: int) -> bool:
    before = tokens.peek(_start_of_signs(tokens, place) - 1)
    after = tokens.peek(place + 1)
    if before.kind == "comparison":
        return after.text == ";"
    return before.text in (";", ":") and after.kind == "comparison"


def _is_an_upper_limit(tokens: Tokens, place: int) -> bool:
    start = _start_of_signs(tokens, place)
    if any(tokens.peek(sign).text == "-" for sign in range(start, place)):
        return False
    is_on_the_right = tokens.peek(start - 1).operator in ("<", "<=")
    is_on_the_left = tokens.peek(place + 1).operator in (">", ">=")
    return is_on_the_right or is_on_the_left
