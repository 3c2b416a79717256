"""A file as numbered lines, which read numbers exactly and make errors that point at them."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

from _gas_base.errors import InputError, LimitError, amended
from _gas_base.validation import MAX_MAGNITUDE
from gas._formats.text.decoding import read_text
from gas._model.numbers import Exact, exact, tidy

# Arbitrary: it keeps the time and memory that a file can take in proportion to its use.
MAX_LINES = 1_000_000
# CPLEX, HiGHS and SCIP take a bound of this size for infinity.
SOLVER_INFINITY = 1e20
# The longest number. Derived: an integer of this many digits is within MAX_MAGNITUDE.
_MAX_DIGITS = 150
# The largest exponent of either sign. Arbitrary: past any float's, and still cheap as a fraction.
_MAX_EXPONENT = 400
# The characters of a file that a message quotes. Arbitrary.
_EXCERPT_LENGTH = 40

UNSIGNED = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
NUMBER = re.compile(rf"[+-]?{UNSIGNED}")
INFINITY_WORDS = ("inf", "infinity")
NON_FINITE_WORDS = ("nan", *INFINITY_WORDS)
DECIMAL_POINT_ADVICE = "write decimals with a point"

_INTEGER = re.compile(rf"[+-]?[0-9]{{1,{_MAX_DIGITS}}}")
_DIGITS_AND_MARKS = re.compile(r"[-+0-9.,]+")
_SIGNED_INFINITIES = {sign + word for sign in ("", "+", "-") for word in INFINITY_WORDS}
# One word such as G1, or text with a word in it, and no operators.
_PROSE = re.compile(r"[^\W\d_]\w*|(?=.*[^\W\d_]{2})[^<>=+*^;~]*")
# A file that was converted for Windows twice has two carriage returns before each line feed.
_LINE_END = re.compile(r"\r{0,2}\n|\r")
_COMPRESSED_SUFFIXES = (".gz", ".xz", ".bz2")


@dataclass(frozen=True)
class Line:
    """A line of a file: its number from 1, its stripped text, and the white space before that."""

    number: int
    text: str
    indent: str = ""

    def error(
        self, reason: str, *, advice: str | None = None, kind: type[InputError] = InputError
    ) -> InputError:
        """Return a new error that points at this line."""
        return self.locate(kind(reason, advice=advice))

    def locate(self, error: InputError) -> InputError:
        """Make an error point at this line, and return it."""
        return amended(error, place=f"line {self.number}")

    def unexpected(self, expected: str) -> InputError:
        """Return the error that says what should stand here, and quotes what does."""
        return self.error(f"expected {expected}, found {excerpt(self.text)}")

    def fields(self, form: str) -> list[str]:
        """Return the line's words, which must be as many as those of a form such as "I J BIAS"."""
        fields = self.text.split()
        if len(fields) != form.count(" ") + 1:
            raise self.unexpected(f"'{form}'")
        return fields

    def integer(self, token: str, what: str, lower: int = 0, upper: int | None = None) -> int:
        """Read an integer from ``lower`` to ``upper``. Errors call it ``what``."""
        if not _INTEGER.fullmatch(token):
            raise self.error(f"expected an integer for {what}, found {excerpt(token)}")
        value = int(token)
        if value < lower or (upper is not None and value > upper):
            span = f"at least {lower}" if upper is None else f"from {lower} to {upper}"
            raise self.error(f"{what} must be {span}, found {token}")
        return value

    def real(self, token: str) -> Exact:
        """Read a finite decimal number exactly."""
        if _INTEGER.fullmatch(token):
            return int(token)
        if len(token) > _MAX_DIGITS or not NUMBER.fullmatch(token):
            advice = DECIMAL_POINT_ADVICE if _DIGITS_AND_MARKS.fullmatch(token) else None
            raise self.error(f"expected a finite number, found {excerpt(token)}", advice=advice)
        exponent = token.lower().partition("e")[2]
        nearest_float = float(token)
        if abs(int(exponent or 0)) > _MAX_EXPONENT or abs(nearest_float) > MAX_MAGNITUDE:
            raise self.error(f"{token} is beyond the limits of 1e-400 and 1e150", kind=LimitError)
        written = Decimal(token)
        is_plain_integer = not exponent and written == written.to_integral_value()
        if not is_plain_integer and _is_printed_float(written, nearest_float):
            return exact(nearest_float)  # So 0.30000000000000004 is read as 3/10.
        return tidy(Fraction(written))

    def real_or_infinity(self, token: str, infinity: float = SOLVER_INFINITY) -> Exact | float:
        """Read a bound. Solvers write infinity as a word, or as a float from ``infinity`` up."""
        if token.lower() in _SIGNED_INFINITIES:
            return float(token)
        if NUMBER.fullmatch(token) and abs(float(token)) >= infinity:
            # An integer that is written in full is meant as itself, unless it is a power of ten.
            leading_digits = token.lstrip("+-").rstrip("0")
            if leading_digits == "1" or not leading_digits.isdigit():
                return math.copysign(math.inf, float(token))
        return self.real(token)


def _is_printed_float(written: Decimal, nearest_float: float) -> bool:
    """Programs print a float in the fewest digits that identify it, or in the 17 that always do."""
    return written in (Decimal(repr(nearest_float)), Decimal(f"{nearest_float:.17g}"))


def excerpt(text: str) -> str:
    """Quote a text for a message, cut short if it is long."""
    if len(text) > _EXCERPT_LENGTH:
        text = text[: _EXCERPT_LENGTH - len("...")] + "..."
    return repr(text)


def without_comments(lines: list[Line], marks: str) -> list[Line]:
    """Drop the lines that start with one of the characters in ``marks``."""
    return [line for line in lines if line.text[0] not in marks]


def after_title(lines: list[Line], first_line: str) -> list[Line]:
    """Drop the lines above the first that matches a pattern, if they can only be prose."""
    pattern = re.compile(first_line, re.IGNORECASE)
    for position, line in enumerate(lines):
        if pattern.match(line.text):
            return lines[position:]
        if not _PROSE.fullmatch(line.text):
            break
    return lines


def header_and_body(
    lines: list[Line], *, comment_marks: str, header_pattern: str
) -> tuple[Line, list[Line]]:
    """Return the first line after any comments and title, and the lines below it.

    The header need not match its pattern, so the caller must check it. A file of comments alone
    gives its last line, for that check to point at.
    """
    content = after_title(without_comments(lines, comment_marks), header_pattern)
    if not content:
        return lines[-1], []
    return content[0], content[1:]


def suffix_of(path: Path) -> str:
    """Return the lower-case ending, looking past that of a compression."""
    name = Path(path.name.lower())
    if name.suffix in _COMPRESSED_SUFFIXES:
        name = Path(name.stem)
    return name.suffix


@contextmanager
def with_file_name(path: str | os.PathLike[str]) -> Iterator[None]:
    """Put a file's name on every input error."""
    try:
        yield
    except InputError as error:
        raise amended(error, place=path) from None


@contextmanager
def open_lines(path: str | os.PathLike[str]) -> Iterator[list[Line]]:
    """Yield a file's non-blank lines, at least one, and put its name on every input error."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a file's path, got {path!r}")
    with with_file_name(path):
        yield _lines_of(read_text(Path(path)))


def _lines_of(text: str) -> list[Line]:
    if max(text.count("\n"), text.count("\r")) > MAX_LINES:
        raise LimitError(f"the text has more than the limit of {MAX_LINES:,} lines")
    lines = []
    for number, raw in enumerate(_LINE_END.split(text), start=1):
        stripped = raw.strip()
        if stripped:
            indent_length = len(raw) - len(raw.lstrip())
            lines.append(Line(number, stripped, raw[:indent_length]))
    if not lines:
        raise InputError("the file is empty")
    return lines
