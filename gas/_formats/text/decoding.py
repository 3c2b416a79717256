"""The one place where a file's bytes become text: decompression, encodings and the size limit."""

from __future__ import annotations

import bz2
import codecs
import gzip
import lzma
import zlib
from io import BufferedReader
from pathlib import Path
from typing import Any

from _gas_base.errors import InputError, LimitError

# The most text, after decompression. Arbitrary: it stops a small file that inflates without end.
MAX_BYTES = 16 << 20
# The bytes from which UTF-16 without a byte order mark is recognised. Arbitrary.
_BYTES_SAMPLED = 400

# The next three tables are keyed by the bytes with which such a file starts.
_DECOMPRESSORS: dict[bytes, Any] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\0": lzma.open,
    b"BZh": bz2.open,
}
_DIMOD_FILE = ("a model of dimod's", "pass what dimod's from_file returns to gas.solve")
_BINARY_FILES = {
    b"PK\x03\x04": ("a zip archive or a spreadsheet", "unpack it, or save it as CSV"),
    b"\x93NUMPY": ("a NumPy array", "pass what numpy.load returns to gas.solve"),
    b"DIMODBQM": _DIMOD_FILE,
    b"DIMODQM": _DIMOD_FILE,
    b"DIMODCQM": _DIMOD_FILE,
    b"DIMODDQM": _DIMOD_FILE,
}
# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What word processors and spreadsheets put in place of ASCII.
_TYPOGRAPHY = str.maketrans(
    {
        "\N{MINUS SIGN}": "-",
        "\N{EN DASH}": "-",
        "\N{NO-BREAK SPACE}": " ",
        "\N{NARROW NO-BREAK SPACE}": " ",
        "\N{ZERO WIDTH NO-BREAK SPACE}": None,
        "\N{ZERO WIDTH SPACE}": None,
    }
)
_DOS_END_OF_FILE = "\x1a"


def read_text(path: Path) -> str:
    """Return a file's text, however it was compressed and encoded."""
    text = _decode(_read_bytes(path))
    return text.translate(_TYPOGRAPHY).rstrip(_DOS_END_OF_FILE)


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data: bytes = _decompressed(file).read(MAX_BYTES + 1)
    except (OSError, EOFError, ValueError, lzma.LZMAError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot be read: {cause}") from None
    if len(data) > MAX_BYTES:
        raise LimitError(f"the text is larger than the limit of {MAX_BYTES >> 20} MiB")
    return data


def _decompressed(file: BufferedReader) -> Any:
    for magic, decompressor in _DECOMPRESSORS.items():
        if file.peek(len(magic)).startswith(magic):
            return decompressor(file)
    return file


def _decode(data: bytes) -> str:
    for magic, (description, advice) in _BINARY_FILES.items():
        if data.startswith(magic):
            raise InputError(f"this is not a text file, but {description}", advice=advice)
    wide_encoding = _wide_encoding(data)
    try:
        text = data.decode(wide_encoding or "utf-8")
    except UnicodeDecodeError:
        if wide_encoding is not None:
            raise InputError(
                f"the text is not valid {wide_encoding.upper()}", advice="save it as UTF-8"
            ) from None
        # A legacy code page can change only names and comments: the grammar is ASCII.
        text = "".join(_decode_legacy(line) for line in data.splitlines(keepends=True))
    if "\0" in text:
        raise InputError("this is not a text file")
    return text


def _wide_encoding(data: bytes) -> str | None:
    """Return the kind of UTF-16 or UTF-32 that the data is in, if any."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # In UTF-16, every other byte of ASCII is zero. A third leaves room for other characters.
    sample = data[:_BYTES_SAMPLED]
    if sample.count(0) <= len(sample) // 3:
        return None
    zeros_come_second = sample[1::2].count(0) > sample[::2].count(0)
    return "utf-16-le" if zeros_come_second else "utf-16-be"


def _decode_legacy(line: bytes) -> str:
    for encoding in ("utf-8", "cp1252"):
        try:
            return line.decode(encoding)
        except UnicodeDecodeError:
            continue
    return line.decode("latin-1")
