"""The .qs files that Zimpl writes for QOBLIB: one triangle of a symmetric Q, to minimise bᵀQb."""

from __future__ import annotations

import re

from gas._formats.text.lines import Line, header_and_body
from gas._model.modelling.model import Model, numbered
from gas._model.polynomials.algebra import Terms, add_into
from gas._model.polynomials.candidates import MAX_BITS

_OFFSET = re.compile(r"[#c]\s*ObjectiveOffset\s+(\S+)", re.IGNORECASE)


def parse(lines: list[Line]) -> Model:
    header, body = header_and_body(
        lines, comment_marks="#cC", header_pattern=r"(?:p\s+)?[0-9]+\s+[0-9]"
    )
    words = header.text.lower().removeprefix("p").split()
    if len(words) != 2:
        raise header.unexpected("'VARIABLES ENTRIES'")
    size = header.integer(words[0], "the number of variables", upper=MAX_BITS)
    if header.integer(words[1], "the number of entries") != len(body):
        raise header.error(f"the header promises {words[1]} entries, but {len(body)} follow")

    # Zimpl has an option to count from 0.
    counts_from_zero = any("0" in line.text.split()[:2] for line in body)
    first = 0 if counts_from_zero else 1
    last = first + size - 1
    entries: Terms = {}
    for line in body:
        row, column, value = line.fields("I J VALUE")
        indices = {line.integer(end, "a variable", first, last) - first for end in (row, column)}
        monomial = tuple(sorted(indices))
        if monomial in entries:
            raise line.error(f"{row} {column} is given a second time", advice="give each pair once")
        entries[monomial] = line.real(value)
        if len(monomial) == 2:  # It stands for its mirror image too.
            entries[monomial] *= 2
    for line in lines:
        offset = _OFFSET.match(line.text)
        if offset:
            entries[()] = line.real(offset[1])
    variables = numbered(size, first)
    nonzero_entries = add_into({}, entries)
    return Model(variables, nonzero_entries, relations=[])
