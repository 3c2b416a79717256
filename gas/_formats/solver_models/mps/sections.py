"""The sections of an MPS file."""

from __future__ import annotations

import re
from typing import NamedTuple

from gas._formats.text.lines import Line, after_title

_HEADINGS = (
    "NAME OBJSENSE OBJSENS OBJNAME ROWS LAZYCONS USERCUTS COLUMNS RHS RANGES BOUNDS SOS QUADOBJ "
    "QMATRIX QSECTION QCMATRIX INDICATORS GENCONS ENDATA"
).split()
_UNSUPPORTED = "PWLOBJ PWLNAM PWLCON CSECTION SETS SCENARIOS REFROW".split()
_FIRST_LINE = r"NAME\b|ROWS$|OBJSENSE?\b"
# A lone $ and any words. With a number among the first two, it could be a name and its entry.
_DOLLAR_COMMENT = re.compile(r"\$(?:$|\s+(?!(?:\S+\s+)?[-+.0-9])\S)")
_SENSE_AND_COMMENT = re.compile(r"((?:min|max)\w*)\s+\$", re.IGNORECASE)
# A name that starts with a star, then another name and a number.
_STARRED_ENTRY = re.compile(r"\*\S+\s+\S+\s+[-+.0-9]\S*(?:\s.*)?")


class Section(NamedTuple):
    name: str
    argument: str
    """What follows the name on the heading's line."""
    heading: Line
    body: list[Line]


def split_sections(lines: list[Line]) -> list[Section]:
    """Return the sections above ENDATA, which must close the file."""
    uncommented = [line for line in lines if not _is_a_comment(line)]
    sections: list[Section] = []
    for line in after_title(uncommented, _FIRST_LINE):
        word, argument = _word_and_argument(line)
        if sections and sections[-1].name == "ENDATA":
            if word in _HEADINGS and not line.indent:
                raise line.error(f"the section {word} comes after ENDATA")
            continue  # Some of MIPLIB's files have notes there.
        if word in _UNSUPPORTED and not argument and not line.indent:
            raise line.error(f"the section {word} is not supported")
        if word in _HEADINGS and _is_a_heading(line, word, argument, sections):
            sections.append(Section(word, argument, line, []))
        elif not sections or sections[-1].name == "NAME":
            raise line.unexpected("an MPS section such as ROWS")
        else:
            sections[-1].body.append(line)
    if not sections or sections[-1].name != "ENDATA":
        raise lines[-1].error("the file has no ENDATA, so it may be cut short")
    return sections[:-1]


def _is_a_comment(line: Line) -> bool:
    if line.text[0] == "*":
        is_entry = line.indent != "" and _STARRED_ENTRY.fullmatch(line.text) is not None
        return not is_entry
    return not line.indent and _DOLLAR_COMMENT.match(line.text) is not None


def _word_and_argument(line: Line) -> tuple[str, str]:
    """Return a line's first word in capitals, and the rest. In the margin, a comment is dropped."""
    first_word, *rest = line.text.split(maxsplit=1)
    word = first_word.upper()
    argument = rest[0] if rest else ""
    if line.indent:
        return word, argument
    if _DOLLAR_COMMENT.match(argument):
        return word, ""
    sense = _SENSE_AND_COMMENT.match(argument)
    if sense and word.startswith("OBJSENS"):
        return word, sense[1]
    return word, argument


def _is_a_heading(line: Line, word: str, argument: str, earlier: list[Section]) -> bool:
    """Tell a heading from an entry whose first name is a heading's word, such as RHS.

    A heading starts in the margin, but free files may indent all lines, or none.
    """
    if word == "NAME":
        return all(section.name.startswith("OBJ") for section in earlier)
    if not argument:
        return True
    if earlier and len(line.indent) > len(earlier[0].heading.indent):
        return False
    # The argument of these two is a row's name, which may hold spaces.
    return len(argument.split()) == 1 or word in ("QCMATRIX", "QSECTION")
