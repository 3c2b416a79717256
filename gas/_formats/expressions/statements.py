"""Sort the lines of a typed problem into its objective, constraints and declarations."""

from __future__ import annotations

import re
from typing import NamedTuple

from gas._formats.text.lines import Line, after_title, excerpt, without_comments

KEYWORD = re.compile(
    r"(?:(?P<min>min(?:imi[sz]e)?)|(?P<max>max(?:imi[sz]e)?)"
    r"|(?P<constraints>subject\s+to|such\s+that|s\.t\.|st|constraints?)"
    r"|(?P<declaration>binary|binaries|spins?|integers?))(?![\w\[])\s*:?",
    re.IGNORECASE,
)
_ONLY_WORDS = re.compile(r"[^\W\d_]{3}[\w ]*")
_COMPARISON = re.compile("[<>=≤≥≠]")
_ARITHMETIC_MARKS = tuple("+-*/^")
# A statement cannot end in one of these, so it goes on in the next line.
_JOINING_MARKS = (*_ARITHMETIC_MARKS, *"(<>=≤≥")


class Declaration(NamedTuple):
    keyword: str
    line: Line
    """What follows the keyword."""


class Statements(NamedTuple):
    """A file's statements. The objective and each constraint are the lines that they span."""

    maximize: bool
    objective: list[Line]
    constraints: list[list[Line]]
    declarations: list[Declaration]


def split_statements(lines: list[Line]) -> Statements:
    """Return a file's statements, without comments and keywords. A semicolon ends a line."""
    splitter = _Splitter()
    for line in after_title(without_comments(lines, "#"), KEYWORD.pattern):
        uncommented = line.text.partition("#")[0]
        for piece in uncommented.split(";"):
            splitter.add(Line(line.number, piece.strip()))

    objective = splitter.objective
    if len(objective) > 1 and _ONLY_WORDS.fullmatch(objective[0].text):
        raise objective[0].error(
            "this could be a title or a term",
            advice="start a title with #, or end the line with its + or -",
        )
    if not objective and not splitter.constraints:
        raise lines[-1].error("the file holds no expression")
    return Statements(splitter.maximize, objective, splitter.constraints, splitter.declarations)


class _Splitter:
    """Adds each line to the open statement, or starts a constraint with it.

    A line goes on from the last only across an operator or an open bracket.
    """

    def __init__(self) -> None:
        self.maximize = False
        self.objective: list[Line] = []
        self.constraints: list[list[Line]] = []
        self.declarations: list[Declaration] = []
        self._has_sense = False
        self._in_constraints = False
        self._open_statement: list[Line] | None = self.objective
        self._has_comparison = False  # In the open statement, as are the brackets.
        self._open_brackets = 0

    def add(self, line: Line) -> None:
        keyword = KEYWORD.match(line.text)
        if keyword:
            line = Line(line.number, line.text[keyword.end() :].strip())
            if keyword.lastgroup == "declaration":
                self._add_declaration(Declaration(keyword.group().lower(), line))
                return
            if keyword.lastgroup == "constraints":
                self._in_constraints = True
                self._open_statement = None
            else:
                self._start_objective(line, maximize=keyword.lastgroup == "max")
        if line.text:
            self._add_to_statement(line)

    def _add_declaration(self, declaration: Declaration) -> None:
        self.declarations.append(declaration)
        if self._open_statement:  # An objective that has no line yet stays open.
            self._open_statement = None

    def _start_objective(self, line: Line, maximize: bool) -> None:
        if self._has_sense or self.objective:
            raise line.error("a file holds one objective, and its sense comes first")
        self.maximize = maximize
        self._has_sense = True
        self._in_constraints = False
        self._open_statement = self.objective

    def _add_to_statement(self, line: Line) -> None:
        statement = self._open_statement
        if statement is None or not self._continues(statement, line):
            statement = self._start_constraint(line)
        statement.append(line)
        if _compares(line):
            self._has_comparison = True
        self._open_brackets += line.text.count("(") - line.text.count(")")

    def _continues(self, statement: list[Line], line: Line) -> bool:
        if not statement or self._open_brackets > 0:
            return True
        if statement[-1].text.endswith(_JOINING_MARKS):
            return True
        if self._in_constraints:
            return line.text.startswith(_JOINING_MARKS) and not self._has_comparison
        return line.text.startswith(_ARITHMETIC_MARKS) and not _compares(line)

    def _start_constraint(self, line: Line) -> list[Line]:
        if not self._in_constraints and not _compares(line):
            raise line.error(
                f"{excerpt(line.text)} follows the objective with no + or - between them",
                advice="a title or a note must start with #",
            )
        constraint: list[Line] = []
        self.constraints.append(constraint)
        self._in_constraints = True
        self._open_statement = constraint
        self._has_comparison = False
        self._open_brackets = 0
        return constraint


def _compares(line: Line) -> bool:
    return _COMPARISON.search(line.text) is not None
