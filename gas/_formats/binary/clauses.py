"""DIMACS CNF and WCNF. The value is the weight of the unsatisfied clauses.

A literal is a variable's number, from 1, with a minus sign if it is negated. PySAT's CNF+ and WCNF+
add cardinality rows, which are hard and bound a count of true literals: ``1 -2 3 <= 1``.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from _gas_base.errors import LimitError
from gas._formats.text.lines import Line, after_title, without_comments
from gas._model.modelling.model import Model, Relation, numbered, relation
from gas._model.numbers import Exact
from gas._model.polynomials.algebra import Ring, Terms, add_into
from gas._model.polynomials.candidates import MAX_BITS

# Each positive literal doubles a soft clause's terms. Arbitrary: 65,536 terms for one clause.
MAX_POSITIVE_LITERALS = 16
_FIRST_LINE = r"p\s|(?:h|[0-9.]+)\s+(?:w\s+)?-?[0-9]"
_CARDINALITY_ROW = re.compile(r"(?P<left>[^<>]*)(?P<operator>[<>]=)\s*(?P<right>\S+)")


class _Header(NamedTuple):
    """What the ``p`` line states. The defaults are those of a WCNF file without one."""

    variable_count: int | None = None
    clause_count: int | None = None
    is_weighted: bool = True
    top_weight: Exact | None = None

    @property
    def last_variable(self) -> int:
        return MAX_BITS if self.variable_count is None else self.variable_count

    def is_hard(self, weight: Exact) -> bool:
        return self.top_weight is not None and weight >= self.top_weight


class _Clause(NamedTuple):
    last_line: Line
    weight: Exact | None
    """None if the clause is marked h, for hard."""
    literals: list[int]


def parse_cnf(lines: list[Line]) -> Model:
    return _parse(lines, needs_header=True)


def parse_wcnf(lines: list[Line]) -> Model:
    """Without a header, this is the form of 2022: hard clauses start with h."""
    return _parse(lines, needs_header=False)


def _parse(lines: list[Line], needs_header: bool) -> Model:
    body = after_title(without_comments(lines, "cC"), _FIRST_LINE)
    if not body:
        raise lines[-1].error("the file holds only comments")
    first_line = body[0]
    header = _Header()
    if needs_header or first_line.text.lower().split()[0] == "p":
        header = _read_header(first_line)
        body = body[1:]

    rows = []
    clause_lines = []
    for line in body:
        match = _CARDINALITY_ROW.fullmatch(line.text)
        if match:
            rows.append(_read_cardinality_row(line, match, header))
        else:
            clause_lines.append(line)
    clauses = list(_read_clauses(clause_lines, header))

    found = len(clauses) + len(rows)
    if header.clause_count is not None and header.clause_count != found:
        raise first_line.error(
            f"the header promises {header.clause_count} clauses, but {found} follow"
        )
    return _model(header, clauses, rows)


def _read_header(line: Line) -> _Header:
    words = line.text.lower().replace("cnf+", "cnf").split()
    is_cnf = words[:2] == ["p", "cnf"] and len(words) == 4
    is_wcnf = words[:2] == ["p", "wcnf"] and len(words) in (4, 5)
    if not is_cnf and not is_wcnf:
        raise line.unexpected("'p cnf VARIABLES CLAUSES' or 'p wcnf VARIABLES CLAUSES [TOP]'")
    return _Header(
        variable_count=line.integer(words[2], "the number of variables", upper=MAX_BITS),
        clause_count=line.integer(words[3], "the number of clauses"),
        is_weighted=is_wcnf,
        top_weight=line.real(words[4]) if len(words) == 5 else None,
    )


def _read_cardinality_row(line: Line, match: re.Match[str], header: _Header) -> Relation:
    """Read ``[h] 1 -2 <= 1``, or with coefficients ``[h] w 3*1 2*-2 <= 4``."""
    words = match["left"].lower().split()
    if header.is_weighted and words:
        weight = words.pop(0)
        if weight != "h" and (header.top_weight is None or not header.is_hard(line.real(weight))):
            raise line.error("a bound on a count of literals must be hard")
    if words and words[0] == "w":
        words.pop(0)
    total: Terms = {}
    for word in words:
        coefficient, _, text = word.rpartition("*")
        literal = line.integer(text, "a literal", -header.last_variable, header.last_variable)
        if literal == 0:
            raise line.error("a literal cannot be 0")
        add_into(total, _one_if_true(literal), line.real(coefficient or "1"))
    return relation(total, match["operator"], {(): line.real(match["right"])})


def _read_clauses(lines: list[Line], header: _Header) -> Iterator[_Clause]:
    """Yield the clauses, each of which ends in a 0 and may span lines."""
    lines = _without_satlib_ending(lines)
    last_variable = header.last_variable
    weight: Exact | None = 1
    literals: list[int] | None = None  # None between two clauses.
    for line in lines:
        for token in line.text.split():
            if literals is None:
                literals = []
                if header.is_weighted:
                    weight = None if token.lower() == "h" else line.real(token)
                    continue
            literal = line.integer(token, "a literal", -last_variable, last_variable)
            if literal == 0:
                yield _Clause(line, weight, _distinct(literals))
                literals = None
            else:
                literals.append(literal)
    if literals is None:
        return
    # The last 0 may be missing only where the header's count would show a file that is cut short.
    if not literals or header.clause_count is None:
        raise lines[-1].error("the last clause has no closing 0, so the file may be cut short")
    yield _Clause(lines[-1], weight, _distinct(literals))


def _without_satlib_ending(lines: list[Line]) -> list[Line]:
    """SATLIB's files end with a % and a stray 0."""
    for ending in (["%"], ["%", "0"]):
        if [line.text for line in lines[-len(ending) :]] == ending:
            lines = lines[: -len(ending)]
    return lines


def _distinct(literals: list[int]) -> list[int]:
    return list(dict.fromkeys(literals))


def _one_if_true(literal: int) -> Terms:
    if literal > 0:
        return {(literal - 1,): 1}
    return {(): 1, (-literal - 1,): -1}


def _model(header: _Header, clauses: list[_Clause], cardinality_rows: list[Relation]) -> Model:
    size = header.variable_count
    if size is None:
        size = _last_variable_used(clauses, cardinality_rows)
    ring = Ring(range(size))
    objective: Terms = {}
    relations = list(cardinality_rows)
    for line, weight, literals in clauses:
        negations = [_one_if_true(-literal) for literal in literals]
        if weight is None or header.is_hard(weight):
            relations.append(_not_all(negations))
            continue
        if sum(literal > 0 for literal in literals) > MAX_POSITIVE_LITERALS:
            reason = f"a soft clause may have at most {MAX_POSITIVE_LITERALS} positive literals"
            raise line.error(reason, kind=LimitError)
        add_into(objective, ring.product(negations), weight)
    return Model(numbered(size, first=1), objective, relations)


def _last_variable_used(clauses: list[_Clause], rows: list[Relation]) -> int:
    in_clauses = [abs(literal) for clause in clauses for literal in clause.literals]
    in_rows = [index + 1 for row in rows for monomial in row.terms for index in monomial]
    return max(in_clauses + in_rows, default=0)


def _not_all(indicators: list[Terms]) -> Relation:
    """Return the row that keeps the sum of n indicators at most n − 1."""
    total: Terms = {(): 1 - len(indicators)}
    for indicator in indicators:
        add_into(total, indicator)
    return Relation(total, "<=")
