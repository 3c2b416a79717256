"""DIMACS CNF and WCNF. The value is the weight of the unsatisfied clauses.

PySAT's CNF+ and WCNF+ add hard rows that bound a count of true literals: ``1 -2 3 <= 1``.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from _gas_base.errors import LimitError
from gas._formats.text.lines import Line, after_title, excerpt
from gas._model.modelling.model import Model, Relation, numbered, relation
from gas._model.numbers import Exact
from gas._model.polynomials.algebra import Ring, Terms, add_into
from gas._model.polynomials.objectives import MAX_BITS

MAX_POSITIVE_LITERALS = 16
_COUNT = re.compile(r"([^<>]*)([<>]=)\s*(\S+)")


def parse_cnf(lines: list[Line]) -> Model:
    return _parse(lines, headless_allowed=False)


def parse_wcnf(lines: list[Line]) -> Model:
    """Without a header, this is the form of 2022: hard clauses start with h."""
    return _parse(lines, headless_allowed=True)


def _parse(lines: list[Line], headless_allowed: bool) -> Model:
    body = after_title(
        [line for line in lines if line.text[0] not in "cC"],
        r"p\s|(?:h|[0-9.]+)\s+(?:w\s+)?-?[0-9]",
    )
    if not body:
        raise lines[-1].error("the file holds only comments")
    header, words = body[0], body[0].text.lower().replace("cnf+", "cnf").split()
    size, promised, top, weighted = None, None, None, True
    if words[0] == "p" or not headless_allowed:
        if (words[:2], len(words)) not in (
            (["p", "cnf"], 4),
            (["p", "wcnf"], 4),
            (["p", "wcnf"], 5),
        ):
            raise header.error(
                f"expected 'p cnf VARIABLES CLAUSES' or 'p wcnf VARIABLES CLAUSES [TOP]', "
                f"found {excerpt(header.text)}"
            )
        size = header.integer(words[2], "the number of variables", upper=MAX_BITS)
        promised = header.integer(words[3], "the number of clauses")
        top = header.real(words[4]) if len(words) == 5 else None
        weighted, body = words[1] == "wcnf", body[1:]

    most = MAX_BITS if size is None else size
    counts = [(line, match) for line in body if (match := _COUNT.fullmatch(line.text))]
    relations = [_count(line, match, weighted, top, most) for line, match in counts]
    body = [line for line in body if not _COUNT.fullmatch(line.text)]
    clauses = list(_clauses(body, weighted, most, promised is not None))
    if promised not in (None, found := len(clauses) + len(counts)):
        raise header.error(f"the header promises {promised} clauses, but {found} follow")
    if size is None:
        size = max((abs(literal) for _, _, literals in clauses for literal in literals), default=0)
        size = max([size, *(i + 1 for row in relations for key in row.terms for i in key)])
    ring = Ring(range(size))
    objective: Terms = {}
    for line, weight, literals in clauses:
        falsities: list[Terms] = [
            {(): 1, (literal - 1,): -1} if literal > 0 else {(-literal - 1,): 1}
            for literal in literals
        ]
        if weight is None or (top is not None and weight >= top):
            total: Terms = {(): 1 - len(falsities)}
            for falsity in falsities:
                add_into(total, falsity)
            relations.append(Relation(total, "<="))
        elif sum(literal > 0 for literal in literals) > MAX_POSITIVE_LITERALS:
            message = f"a soft clause may have at most {MAX_POSITIVE_LITERALS} positive literals"
            raise line.error(message, LimitError)
        else:
            add_into(objective, ring.product(falsities), weight)
    return Model(numbered(size, first=1), objective, relations)


def _count(
    line: Line, match: re.Match[str], weighted: bool, top: Exact | None, size: int
) -> Relation:
    """Read ``[h] 1 -2 <= 1``, or with coefficients ``[h] w 3*1 2*-2 <= 4``."""
    words = match[1].lower().split()
    weight = words.pop(0) if weighted and words else "h"
    if weight != "h" and (top is None or line.real(weight) < top):
        raise line.error("a bound on a count of literals must be hard")
    total: Terms = {}
    for word in words[words[:1] == ["w"] :]:
        factor, _, text = word.rpartition("*")
        if not (literal := line.integer(text, "a literal", -size, size)):
            raise line.error("a literal cannot be 0")
        truth: Terms = {(literal - 1,): 1} if literal > 0 else {(): 1, (-literal - 1,): -1}
        add_into(total, truth, line.real(factor or "1"))
    return relation(total, match[2], {(): line.real(match[3])})


def _clauses(
    lines: list[Line], weighted: bool, size: int, counted: bool
) -> Iterator[tuple[Line, Exact | None, list[int]]]:
    """Yield each clause's last line, weight (None if hard) and literals. Clauses may span lines.

    Where a header has ``counted`` the clauses, the last may lack its 0.
    """
    literals: list[int] | None = None
    weight: Exact | None = 1
    for closing in (["%"], ["%", "0"]):  # SATLIB's files end with a % and a stray 0.
        if [line.text for line in lines[-len(closing) :]] == closing:
            lines = lines[: -len(closing)]
    for line in lines:
        for token in line.text.split():
            if literals is None:
                literals = []
                if weighted:
                    weight = None if token.lower() == "h" else line.real(token)
                    continue
            if literal := line.integer(token, "a literal", -size, size):
                literals.append(literal)
            else:
                yield line, weight, list(dict.fromkeys(literals))
                literals = None
    if literals and counted:
        yield lines[-1], weight, list(dict.fromkeys(literals))
    elif literals is not None:
        raise lines[-1].error("the last clause has no closing 0, so the file may be cut short")
