"""The tokens of lp_solve's dialect: its comments, its names, and its words for infinity."""

from __future__ import annotations

import re

from gas._formats.text.lines import INFINITY_WORDS, UNSIGNED, Line, after_title
from gas._formats.text.tokens import SIGNS, Tokens

SENSE = re.compile(r"(min|max)(?:imi[sz]e)?", re.IGNORECASE)

_NAME_PART = r"[\w\[\]{}/.&#$%~'@^]"
_TOKEN = re.compile(
    rf"(?P<number>{UNSIGNED})"
    rf"|(?P<infinity>[+-](?i:infinity|inf)(?!{_NAME_PART}))"
    r"|(?P<comparison>[<>]=|=[<>]|[<>=≤≥])"
    rf"|(?P<name>[^\W\d]{_NAME_PART}*)"
    r"|(?P<mark>\S)"
)
_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)|//[^\n]*", re.DOTALL)


def tokens_of(lines: list[Line]) -> Tokens:
    body = after_title(_uncommented(lines), rf"{SENSE.pattern}\s*:")
    return Tokens(body, _TOKEN, lines[0])


def _uncommented(lines: list[Line]) -> list[Line]:
    """A comment may span lines, so comments are taken out of the joined text."""
    text = "\n".join(line.text for line in lines)

    def line_of(comment: re.Match[str]) -> Line:
        return lines[text.count("\n", 0, comment.start())]

    def blank(comment: re.Match[str]) -> str:
        """Return a space and the comment's line breaks, so that each line keeps its number."""
        if comment.group().startswith("//"):
            line_start = text.rfind("\n", 0, comment.start()) + 1
            if _ends_in_a_name(text[line_start : comment.start()]):
                raise line_of(comment).error(
                    "lp_solve takes this // for part of the name",
                    advice="put a space before a comment, or rename the variable",
                )
        elif not comment.group().endswith("*/"):
            raise line_of(comment).error("this comment is never closed")
        return " " + "\n" * comment.group().count("\n")

    remainders = [remainder.strip() for remainder in _COMMENT.sub(blank, text).split("\n")]
    pairs = zip(lines, remainders, strict=True)
    return [Line(line.number, remainder) for line, remainder in pairs if remainder]


def _ends_in_a_name(text: str) -> bool:
    tokens = _TOKEN.finditer(text)
    return any(token.lastgroup == "name" and token.end() == len(text) for token in tokens)


def words_for_infinity(tokens: Tokens) -> set[str]:
    """Return the names, such as the ``Inf`` of ``x <= Inf``, that the file means as infinity.

    To lp_solve the word is a variable unless a sign touches it. Where it only ever stands alone
    as an upper bound, such a variable bounds nothing, so the two readings agree. Where it stands
    alone in any other way they differ, and the file is refused.
    """
    places_alone = []
    variables = set()
    for place in range(len(tokens)):
        token = tokens.peek(place)
        if token.kind != "name" or token.text.lower() not in INFINITY_WORDS:
            continue
        is_label = tokens.peek(place + 1).text == ":"
        if _is_alone_on_its_side(tokens, place):
            places_alone.append(place)
        elif not is_label:
            variables.add(token.text)

    words = set()
    for place in places_alone:
        token = tokens.peek(place)
        if token.text in variables:
            continue
        if not _is_an_upper_bound(tokens, place):
            raise token.line.error(
                f"lp_solve takes this {token.text} for a variable",
                advice="write infinity as -Inf or +Inf, with no space after the sign, or rename "
                "the variable",
            )
        words.add(token.text)
    return words


def _start_of_signs(tokens: Tokens, place: int) -> int:
    while tokens.peek(place - 1).text in SIGNS:
        place -= 1
    return place


def _is_alone_on_its_side(tokens: Tokens, place: int) -> bool:
    before = tokens.peek(_start_of_signs(tokens, place) - 1)
    after = tokens.peek(place + 1)
    if before.kind == "comparison":
        return after.text == ";"
    return before.text in (";", ":") and after.kind == "comparison"


def _is_an_upper_bound(tokens: Tokens, place: int) -> bool:
    start = _start_of_signs(tokens, place)
    if any(tokens.peek(sign).text == "-" for sign in range(start, place)):
        return False
    is_on_the_right = tokens.peek(start - 1).operator in ("<", "<=")
    is_on_the_left = tokens.peek(place + 1).operator in (">", ">=")
    return is_on_the_right or is_on_the_left
