"""The sections of a CPLEX LP file."""

from __future__ import annotations

import re
from collections.abc import Iterator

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
# A word that goes on like this is a variable or a row's name that only looks like a heading.
_CONTINUES_A_ROW = re.compile(r"\s*(?:[<>=*^:+-]\s*\S|free$)", re.IGNORECASE)


def _uncommented(lines: list[Line]) -> Iterator[Line]:
    for line in lines:
        if text := _COMMENT.sub(" ", line.text).strip():
            yield Line(line.number, text)


def sections(lines: list[Line]) -> list[tuple[str, Line, list[Line]]]:
    """Return each section's name, heading and lines. The file must close with End."""
    found: list[tuple[str, Line, list[Line]]] = []
    for line in after_title(list(_uncommented(lines)), r"(?:min|max)(?:imi[sz]e|imum)?$"):
        match = _HEADING.match(line.text)
        name, rest = (match.lastgroup or "", line.text[match.end() :]) if match else ("", "")
        if not found:
            if re.match(r"\s+multi-objectives?$", rest, re.IGNORECASE):
                raise line.error("the model has several objectives, and only one can be solved")
            # dimod leaves out an empty objective.
            if name not in _SENSES and (name not in ("constraints", "bounds") or rest):
                raise line.error(f"expected Minimize or Maximize, found {excerpt(line.text)}")
        elif found[-1][0] == "end":
            raise line.error(f"found {excerpt(line.text)} after End")
        elif name in _SENSES and not rest:
            raise line.error("a file holds one objective, but this starts another")
        elif not name or name in _SENSES or _is_a_row(name, match.group() if match else "", rest):
            found[-1][2].append(line)
            continue
        elif rest.strip() == ":" and name != "constraints":
            raise line.error(
                f"{excerpt(line.text)} is a heading or a row's name; drop the colon, or rename"
            )
        rest = rest.strip().removeprefix(":").strip()
        found.append((name, line, [Line(line.number, rest)] if rest else []))
    if not found or found[-1][0] != "end":
        raise lines[-1].error("the file has no End, so it may be cut short")
    for name, heading, body in found:
        if name == "unsupported" and body:
            raise heading.error(f"the section {excerpt(heading.text)} is not supported")
    return found


def _is_a_row(name: str, word: str, rest: str) -> bool:
    if name == "end":
        return bool(rest)
    return len(word.split()) == 1 and word.lower() != "s.t." and bool(_CONTINUES_A_ROW.match(rest))
