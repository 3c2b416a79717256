"""The sections of an MPS file, and the ways in which their lines are cut into fields."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from gas._formats.text.lines import Line, after_title, excerpt

_HEADINGS = (
    "NAME OBJSENSE OBJSENS OBJNAME ROWS LAZYCONS USERCUTS COLUMNS RHS RANGES BOUNDS SOS QUADOBJ "
    "QMATRIX QSECTION QCMATRIX INDICATORS GENCONS ENDATA"
).split()
_UNSUPPORTED = "PWLOBJ PWLNAM PWLCON CSECTION SETS SCENARIOS REFROW".split()
_FIXED_FIELDS = ((1, 3), (3, 14), (14, 24), (24, 39), (39, 49), (49, 61))

# A lone $ and any words. With a number among the first two, it could be a name and its entry.
_DOLLAR_COMMENT = re.compile(r"\$(?:$|\s+(?!(?:\S+\s+)?[-+.0-9])\S)")


class Section(NamedTuple):
    name: str
    argument: str
    heading: Line
    body: list[Line]


def _free(line: Line) -> list[str]:
    return line.text.split()


def _spaced(line: Line) -> list[str]:
    """CPLEX keeps the spaces in a long name, and puts two or more between fields."""
    code = re.match(r"\S{1,2}(?=\s)", line.text) if len(line.indent) == 1 else None
    fields = re.split(r"\s{2,}|\t", line.text[code.end() if code else 0 :].strip())
    return [code.group(), *fields] if code else fields


def _fixed(line: Line) -> list[str]:
    text = line.indent + line.text
    return [field for start, end in _FIXED_FIELDS if (field := text[start:end].strip())] or [text]


# Nothing marks the form. They differ only where names hold spaces, and there the free one fails.
SPLITTERS: tuple[Callable[[Line], list[str]], ...] = (_free, _spaced, _fixed)


def sections(lines: list[Line]) -> list[Section]:
    """Return the sections above ENDATA, which must close the file."""
    kept = [line for line in lines if not _is_a_comment(line)]
    found: list[Section] = []
    for line in after_title(kept, r"NAME\b|ROWS$|OBJSENSE?\b"):
        word, *rest = line.text.split(maxsplit=1)
        word, argument = word.upper(), "".join(rest)
        if _DOLLAR_COMMENT.match(argument) and not line.indent:
            argument = ""
        if word.startswith("OBJSENS") and not line.indent:
            argument = re.sub(r"(?i)^((?:min|max)\w*)\s+\$.*", r"\1", argument)
        if found and found[-1].name == "ENDATA":
            if word in _HEADINGS and not line.indent:
                raise line.error(f"the section {word} comes after ENDATA")
            continue  # Some of MIPLIB's files have notes there.
        if word in _UNSUPPORTED and not argument and not line.indent:
            raise line.error(f"the section {word} is not supported")
        if word in _HEADINGS and _is_a_heading(line, word, argument, found):
            found.append(Section(word, argument, line, []))
        elif not found or found[-1].name == "NAME":
            raise line.error(f"expected an MPS section such as ROWS, found {excerpt(line.text)}")
        else:
            found[-1].body.append(line)
    if not found or found[-1].name != "ENDATA":
        raise lines[-1].error("the file has no ENDATA, so it may be cut short")
    return found[:-1]


def _is_a_comment(line: Line) -> bool:
    if line.text[0] == "*":
        return not _is_a_starred_name(line)
    return not line.indent and _DOLLAR_COMMENT.match(line.text) is not None


def _is_a_starred_name(line: Line) -> bool:
    return bool(line.indent and re.fullmatch(r"\*\S+\s+\S+\s+[-+.0-9]\S*(?:\s.*)?", line.text))


def _is_a_heading(line: Line, word: str, argument: str, found: list[Section]) -> bool:
    """A heading starts in the margin, but free files may indent all lines, or none."""
    if word == "NAME":
        return all(section.name.startswith("OBJ") for section in found)
    if not argument:
        return True
    in_margin = not found or len(line.indent) <= len(found[0].heading.indent)
    return in_margin and (len(argument.split()) == 1 or word in ("QCMATRIX", "QSECTION"))
