"""The one place where bytes become lines: decompression, encodings, line ends and size limits."""

from __future__ import annotations

import bz2
import codecs
import gzip
import lzma
import math
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from _gas_base.errors import InputError, LimitError, amended
from _gas_base.validation import MAX_MAGNITUDE
from gas._model.numbers import Exact, exact, tidy

MAX_BYTES = 16 << 20
MAX_LINES = 1_000_000
UNSIGNED = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
NUMBER = re.compile(rf"[+-]?{UNSIGNED}")
# CPLEX, HiGHS and SCIP take a bound of this size for infinity.
INFINITY = 1e20

_MAX_DIGITS = 150
_INTEGER = re.compile(rf"[+-]?[0-9]{{1,{_MAX_DIGITS}}}")
# One word such as G1, or text with a word in it, and no operators.
_PROSE = re.compile(r"[^\W\d_]\w*|(?=.*[^\W\d_]{2})[^<>=+*^;~]*")
_OPENERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ\0": lzma.open, b"BZh": bz2.open}
_COMPRESSED_SUFFIXES = (".gz", ".xz", ".bz2")
_BINARY_KINDS = {
    b"PK\x03\x04": "a zip archive or a spreadsheet; unpack it, or save it as CSV",
    b"\x93NUMPY": "a NumPy array; pass what numpy.load returns to gas.solve",
    **dict.fromkeys(
        (b"DIMODBQM", b"DIMODQM", b"DIMODCQM", b"DIMODDQM"),
        "a model of dimod's; pass what dimod's from_file returns to gas.solve",
    ),
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What word processors and spreadsheets put in place of ASCII.
_TYPOGRAPHY = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\xa0": " ", "\u202f": " ", "\ufeff": None, "\u200b": None}
)


@dataclass(frozen=True)
class Line:
    """A line with its number, which can raise errors that point at it."""

    number: int
    text: str
    indent: str = ""

    def error(self, message: str, kind: type[InputError] = InputError) -> InputError:
        return kind(f"line {self.number}: {message}")

    def real(self, token: str) -> Exact:
        """Read a decimal number exactly."""
        if _INTEGER.fullmatch(token):
            return int(token)
        if len(token) > _MAX_DIGITS or not NUMBER.fullmatch(token):
            comma = "; write decimals with a point" if re.fullmatch(r"[-+0-9.,]+", token) else ""
            raise self.error(f"expected a finite number, found {excerpt(token)}{comma}")
        exponent = token.lower().partition("e")[2]
        if abs(int(exponent or 0)) > 400 or abs(float(token)) > MAX_MAGNITUDE:
            raise self.error(f"{token} is beyond the limits of 1e-400 and 1e150", LimitError)
        written, nearest = Decimal(token), float(token)
        spelled_whole = not exponent and written == written.to_integral_value()
        if not spelled_whole and written in (Decimal(repr(nearest)), Decimal(f"{nearest:.17g}")):
            return exact(nearest)  # It may be a printed float, such as 0.30000000000000004.
        return tidy(Fraction(written))

    def limit(self, token: str, infinity: float = INFINITY) -> Exact | float:
        """Read a bound. Solvers write infinity as a word, or as a float from ``infinity`` up."""
        if token.lower().lstrip("+-") in ("inf", "infinity") and token[1] not in "+-":
            return float(token)
        digits = token.lstrip("+-").rstrip("0")
        long_integer = digits.isdigit() and digits != "1"
        if NUMBER.fullmatch(token) and abs(float(token)) >= infinity and not long_integer:
            return math.copysign(math.inf, float(token))
        return self.real(token)

    def integer(self, token: str, what: str, lower: int = 0, upper: int | None = None) -> int:
        if not _INTEGER.fullmatch(token):
            raise self.error(f"expected an integer for {what}, found {excerpt(token)}")
        if int(token) < lower or (upper is not None and int(token) > upper):
            span = f"at least {lower}" if upper is None else f"from {lower} to {upper}"
            raise self.error(f"{what} must be {span}, found {token}")
        return int(token)


def excerpt(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:37] + "...")


def after_title(lines: list[Line], header: str) -> list[Line]:
    """Drop the lines above the first that matches ``header``, if they can only be prose."""
    pattern = re.compile(header, re.IGNORECASE)
    for position, line in enumerate(lines):
        if pattern.match(line.text):
            return lines[position:]
        if not _PROSE.fullmatch(line.text):
            break
    return lines


def suffix_of(path: Path) -> str:
    """Return the lower-case ending, looking past that of a compression."""
    name = Path(path.name.lower())
    return (Path(name.stem) if name.suffix in _COMPRESSED_SUFFIXES else name).suffix


@contextmanager
def naming(path: str | os.PathLike[str]) -> Iterator[None]:
    """Put a file's name on every input error."""
    try:
        yield
    except InputError as error:
        raise amended(error, place=path) from None


@contextmanager
def open_lines(path: str | os.PathLike[str]) -> Iterator[list[Line]]:
    """Yield a file's non-blank lines, stripped, and put its name on every input error."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a file's path, got {path!r}")
    with naming(path):
        text = _decode(_load(Path(path))).translate(_TYPOGRAPHY).rstrip("\x1a")
        if max(text.count("\n"), text.count("\r")) > MAX_LINES:
            raise LimitError(f"the text has more than the limit of {MAX_LINES:,} lines")
        numbered = enumerate(re.split(r"\r{0,2}\n|\r", text), start=1)
        lines = [Line(n, s.strip(), s[: -len(s.lstrip())]) for n, s in numbered if s.strip()]
        if not lines:
            raise InputError("the file is empty")
        yield lines


def _load(path: Path) -> bytes:
    try:
        with path.open("rb") as raw:
            head = raw.peek(8)
            opener = next((_OPENERS[magic] for magic in _OPENERS if head.startswith(magic)), None)
            data: bytes = (opener(raw) if opener else raw).read(MAX_BYTES + 1)
    except (OSError, EOFError, ValueError, lzma.LZMAError, zlib.error) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if len(data) > MAX_BYTES:
        raise LimitError(f"the text is larger than the limit of {MAX_BYTES >> 20} MiB")
    return data


def _decode(data: bytes) -> str:
    for magic, advice in _BINARY_KINDS.items():
        if data.startswith(magic):
            raise InputError(f"this is not a text file, but {advice}")
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    head = data[:400]
    if encoding is None and head.count(0) > len(head) // 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding is not None:
            raise InputError(
                f"the text is not valid {encoding.upper()}; save it as UTF-8"
            ) from None
        # A legacy code page can change only names and comments: the grammar is ASCII.
        text = "".join(_legacy_line(line) for line in data.splitlines(keepends=True))
    if "\0" in text:
        raise InputError("this is not a text file")
    return text


def _legacy_line(line: bytes) -> str:
    for encoding in ("utf-8", "cp1252"):
        try:
            return line.decode(encoding)
        except UnicodeDecodeError:
            continue
    return line.decode("latin-1")
