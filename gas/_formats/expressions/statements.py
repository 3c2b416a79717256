"""A text file that holds an expression, with an optional sense, constraints and declarations."""

from __future__ import annotations

import re
import warnings
from dataclasses import dataclass, field

from gas._formats.expressions.grammar import TOKEN, Arithmetic
from gas._formats.text.lines import Line, after_title, excerpt
from gas._formats.text.tokens import Tokens
from gas._model.modelling.model import Model, Relation, Variable, natural_order, relation, ring_of
from gas._model.polynomials.objectives import check_bit_count

_KEYWORD = re.compile(
    r"(?:(?P<min>min(?:imi[sz]e)?)|(?P<max>max(?:imi[sz]e)?)"
    r"|(?P<constraints>subject\s+to|such\s+that|s\.t\.|st|constraints?)"
    r"|(?P<declaration>binary|binaries|spins?|integers?))(?![\w\[])\s*:?",
    re.IGNORECASE,
)
_WORDS = re.compile(r"[^\W\d_]{3}[\w ]*")
_DANGLING = tuple("+-*/^(<>=≤≥")


@dataclass
class _Statements:
    maximize: bool = False
    objective: list[Line] = field(default_factory=list)
    constraints: list[list[Line]] = field(default_factory=list)
    declarations: list[tuple[str, Line]] = field(default_factory=list)


def parse(lines: list[Line]) -> Model:
    uncommented = [line for line in lines if not line.text.startswith("#")]
    found = _statements(after_title(uncommented, _KEYWORD.pattern))
    first, second = [*found.objective, None, None][:2]
    if first and second and _WORDS.fullmatch(first.text):
        raise first.error(
            "this could be a title or a term; start a title with #, or end the line with its + or -"
        )
    if not found.objective and not found.constraints:
        raise lines[-1].error("the file holds no expression")
    declared: dict[str, Variable] = {}
    for keyword, line in found.declarations:
        for variable in _declare(keyword, line):
            if declared.setdefault(variable.name, variable) != variable:
                raise line.error(f"{variable.name} is declared twice, in different ways")
    streams, spent = [], 0
    for statement in (found.objective, *found.constraints):
        streams.append(Tokens(statement, TOKEN, lines[0], spent))
        spent += len(streams[-1])
    names = {name for stream in streams for name in stream.names()}
    check_bit_count(len(names))
    _warn_of_run_together(names)
    everything = {name: Variable(name) for name in names if not _KEYWORD.fullmatch(name)} | declared
    variables = sorted(everything.values(), key=natural_order)
    arithmetic = Arithmetic({v.name: i for i, v in enumerate(variables)}, ring_of(variables))

    tokens, *rows = streams
    objective = arithmetic.sum(tokens) if tokens else {}
    if tokens:
        raise tokens.unexpected("an operator (constraints go after a line 'subject to')")
    squares = list(arithmetic.squares)  # Those of the constraints are not the objective's.
    relations = [row for stream in rows for row in _chain(stream, arithmetic)]
    return Model(variables, objective, relations, found.maximize, squares=squares)


def _warn_of_run_together(names: set[str]) -> None:
    for name in sorted(names):
        parts = re.findall(r"[^\W\d][0-9]*", name)
        numbered = all(len(part) > 1 for part in parts)
        if len(parts) > 1 and (numbered or names.issuperset(parts)):
            warnings.warn(f"{name} is one variable; a product is {'*'.join(parts)}", stacklevel=4)
            return


def _statements(lines: list[Line]) -> _Statements:
    """Sort lines into statements. A line goes on from the last only across an operator."""
    found = _Statements()
    current: list[Line] | None = found.objective
    stated = constrained = compared = False
    depth = 0
    for whole in lines:
        for piece in whole.text.partition("#")[0].split(";"):
            keyword = _KEYWORD.match(piece.strip())
            kind = keyword.lastgroup if keyword else None
            line = Line(whole.number, piece.strip()[keyword.end() if keyword else 0 :].strip())
            if keyword and kind == "declaration":
                found.declarations.append((keyword.group().lower(), line))
                current = current if not current else None
                continue
            if kind in ("min", "max"):
                if stated or found.objective:
                    raise line.error("a file holds one objective, and its sense comes first")
                found.maximize, stated, constrained = kind == "max", True, False
                current = found.objective
            elif kind == "constraints":
                current, constrained = None, True
            if not line.text:
                continue
            if current is None or (
                current and not _continues(current[-1], line, depth, constrained, compared)
            ):
                if not constrained and not _compares(line):
                    raise line.error(
                        f"{excerpt(line.text)} follows the objective with no + or - between them; "
                        "a title or a note must start with #"
                    )
                current, constrained, compared, depth = [], True, False, 0
                found.constraints.append(current)
            current.append(line)
            compared |= _compares(line)
            depth += line.text.count("(") - line.text.count(")")
    return found


def _compares(line: Line) -> bool:
    return bool(re.search("[<>=≤≥≠]", line.text))


def _continues(last: Line, line: Line, depth: int, is_constraint: bool, compared: bool) -> bool:
    if depth > 0 or last.text.endswith(_DANGLING):
        return True
    if is_constraint:
        return line.text.startswith(_DANGLING) and not compared
    return line.text[0] in "+-*/^" and not _compares(line)


def _chain(tokens: Tokens, arithmetic: Arithmetic) -> list[Relation]:
    if tokens.peek(1).text == ":":  # A label.
        tokens.take()
        tokens.skip(":")
    left = arithmetic.sum(tokens)
    relations: list[Relation] = []
    while tokens or not relations:
        operator = tokens.expect("comparison", "an operator, a comparison or a ;").operator
        right = arithmetic.sum(tokens)
        relations.append(relation(left, operator, right))
        left = right
    return relations


def _declare(keyword: str, line: Line) -> list[Variable]:
    tokens = Tokens([line], TOKEN, line)
    names = [tokens.expect("name", "a variable's name").text]
    while tokens.skip(",") or (tokens.peek().kind == "name" and tokens.peek().text.lower() != "in"):
        names.append(tokens.expect("name", "a variable's name").text)
    if keyword.startswith("integer"):
        form = "bounds, as in 'integer n in 0..7'"
        if not tokens.skip("in"):
            raise tokens.unexpected(form)
        lower = tokens.sign() * line.integer(tokens.expect("number", form).text, "a bound")
        tokens.expect("range", form)
        upper = tokens.sign() * line.integer(tokens.expect("number", form).text, "a bound")
        if lower > upper:
            raise line.error(f"the range {lower}..{upper} is empty")
        variables = [Variable(name, lower, upper) for name in names]
    else:
        spin = keyword.startswith("spin")
        variables = [Variable(name, -1, 1, "spin") if spin else Variable(name) for name in names]
    if tokens:
        raise tokens.unexpected("the line's end")
    return variables
