"""The sections of a CPLEX LP file."""

from __future__ import annotations

import re
from typing import NamedTuple

from gas._formats.text.lines import Line, after_title, excerpt

_HEADINGS = {
    "minimize": r"minimi[sz]e|minimum|min",
    "maximize": r"maximi[sz]e|maximum|max",
    "constraints": r"subject\s+to|such\s+that|s\.t\.|st\.?",
    "lazy": r"lazy\s+constraints(?:\s+-?[0-9]+$)?",
    "cuts": r"user\s+cuts",
    "functions": r"general\s+constraints?|general\s+constrs|gencons|g\.c\.",
    "bounds": r"bounds?",
    "generals": r"generals?|gen|integers?",
    "binaries": r"binary|binaries|bin",
    "semis": r"semi-continuous|semi-integers?|semis?",
    "sets": r"sos",
    "unsupported": r"pwl|pwlobj|scenario\s+\S+$",
    "end": r"end",
}
_HEADING = re.compile(
    "|".join(rf"(?P<{name}>(?:{pattern})(?=\s|:|$))" for name, pattern in _HEADINGS.items()),
    re.IGNORECASE,
)
_COMMENT = re.compile(r"\\\*.*?\*\\|\\.*")
_SENSES = ("minimize", "maximize")
_FIRST_LINE = r"(?:min|max)(?:imi[sz]e|imum)?$"
_MULTI_OBJECTIVE = re.compile(r"\s+multi-objectives?$", re.IGNORECASE)
# A word that goes on like this is a variable or a row's name that only looks like a heading.
_CONTINUES_A_ROW = re.compile(r"\s*(?:[<>=*^:+-]\s*\S|free$)", re.IGNORECASE)


class Section(NamedTuple):
    name: str
    """A key of ``_HEADINGS``."""
    heading: Line
    body: list[Line]


class _Heading(NamedTuple):
    """A line that starts as a heading does: the section's name, its words, and what follows."""

    name: str
    words: str
    rest: str


def split_sections(lines: list[Line]) -> list[Section]:
    """Return the sections above End, which must close the file."""
    sections: list[Section] = []
    for line in after_title(_uncommented(lines), _FIRST_LINE):
        heading = _match_heading(line)
        if not sections:
            sections.append(_first_section(line, heading))
        elif sections[-1].name == "end":
            raise line.error(f"found {excerpt(line.text)} after End")
        elif heading is not None and _starts_a_later_section(line, heading):
            sections.append(_new_section(line, heading))
        else:
            sections[-1].body.append(line)
    if not sections or sections[-1].name != "end":
        raise lines[-1].error("the file has no End, so it may be cut short")
    for section in sections:
        if section.name == "unsupported" and section.body:
            title = excerpt(section.heading.text)
            raise section.heading.error(f"the section {title} is not supported")
    return sections[:-1]


def _uncommented(lines: list[Line]) -> list[Line]:
    kept = []
    for line in lines:
        text = _COMMENT.sub(" ", line.text).strip()
        if text:
            kept.append(Line(line.number, text))
    return kept


def _match_heading(line: Line) -> _Heading | None:
    match = _HEADING.match(line.text)
    if match is None:
        return None
    return _Heading(match.lastgroup or "", match.group(), line.text[match.end() :])


def _new_section(line: Line, heading: _Heading) -> Section:
    """The section's content may start on the heading's own line."""
    rest = heading.rest.strip().removeprefix(":").strip()
    body = [Line(line.number, rest)] if rest else []
    return Section(heading.name, line, body)


def _first_section(line: Line, heading: _Heading | None) -> Section:
    if heading is not None:
        if _MULTI_OBJECTIVE.match(heading.rest):
            raise line.error("the model has several objectives, and only one can be solved")
        # dimod leaves out an empty objective.
        skips_objective = heading.name in ("constraints", "bounds") and not heading.rest
        if heading.name in _SENSES or skips_objective:
            return _new_section(line, heading)
    raise line.unexpected("Minimize or Maximize")


def _starts_a_later_section(line: Line, heading: _Heading) -> bool:
    """Tell a heading from a row that starts with a name such as ``min``, ``end`` or ``bin``."""
    if heading.name in _SENSES:
        if not heading.rest:
            raise line.error("a file holds one objective, but this starts another")
        return False
    if heading.name == "end":
        return not heading.rest
    may_be_a_name = len(heading.words.split()) == 1 and heading.words.lower() != "s.t."
    if may_be_a_name and _CONTINUES_A_ROW.match(heading.rest):
        return False
    if heading.rest.strip() == ":" and heading.name != "constraints":
        raise line.error(
            f"{excerpt(line.text)} is a heading or a row's name", advice="drop the colon, or rename"
        )
    return True
