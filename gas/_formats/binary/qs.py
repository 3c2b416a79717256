"""The .qs files that Zimpl writes for QOBLIB: one triangle of a symmetric Q, to minimise bᵀQb."""

from __future__ import annotations

import re

from gas._formats.text.lines import Line, after_title, excerpt
from gas._model.modelling.model import Model, numbered
from gas._model.polynomials.algebra import Terms, add_into
from gas._model.polynomials.objectives import MAX_BITS

_OFFSET = re.compile(r"[#c]\s*ObjectiveOffset\s+(\S+)", re.IGNORECASE)


def parse(lines: list[Line]) -> Model:
    kept = [line for line in lines if line.text[0] not in "#cC"]
    header, *body = after_title(kept, r"(?:p\s+)?[0-9]+\s+[0-9]") or [lines[-1]]
    words = header.text.lower().removeprefix("p").split()
    if len(words) != 2:
        raise header.error(f"expected 'VARIABLES ENTRIES', found {excerpt(header.text)}")
    size = header.integer(words[0], "the number of variables", upper=MAX_BITS)
    if header.integer(words[1], "the number of entries") != len(body):
        raise header.error(f"the header promises {words[1]} entries, but {len(body)} follow")
    # Zimpl has an option to count from 0.
    first = 0 if any("0" in line.text.split()[:2] for line in body) else 1
    entries: Terms = {}
    for line in body:
        fields = line.text.split()
        if len(fields) != 3:
            raise line.error(f"expected 'I J VALUE', found {excerpt(line.text)}")
        ends = {line.integer(field, "a variable", first, size - 1 + first) for field in fields[:2]}
        key = tuple(sorted(end - first for end in ends))
        if key in entries:
            raise line.error(f"{fields[0]} {fields[1]} is given a second time; give each pair once")
        entries[key] = len(key) * line.real(fields[2])
    for line in lines:
        if offset := _OFFSET.match(line.text):
            entries[()] = line.real(offset[1])
    return Model(numbered(size, first), add_into({}, entries), [])
