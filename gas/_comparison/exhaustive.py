"""Exhaustive search's row: a complete pass if there is time, or else the rate of a part of one."""

from __future__ import annotations

import copy
import math
import time
from dataclasses import replace
from operator import add

import numpy as np

from _gas_base.errors import LimitError
from gas._api.encoding import encoding_of
from gas._api.exhaustive import exhaustive
from gas._api.problem import Problem
from gas._comparison.options import CompareOptions
from gas._comparison.records import Method
from gas._comparison.timing import seconds_per_call
from gas._encoding.encoding import Encoding
from gas._encoding.options import Options
from gas._enumeration.passes import Enumerator, enumerator_for, run_pass
from gas._enumeration.ranking import Strings
from gas._enumeration.rows import MAX_ENUMERATED, WORST, Row, rows_of
from gas._enumeration.tabulation import ranking_of
from gas._model.polynomials.algebra import Monomial
from gas._model.polynomials.candidates import Bits

# The rate is measured on 2^22 candidates. Arbitrary: that takes some milliseconds.
_SAMPLE_BITS = 22
_SAMPLE_CANDIDATES = 1 << _SAMPLE_BITS
# Derived: an integer of more than 1,023 bits does not convert to a float.
_FLOAT_BITS = 1000


def run_exhaustive(
    problem: Problem, options: CompareOptions
) -> tuple[Method, tuple[int, ...] | None]:
    """Return the row, and the best candidate if a complete pass was made and found one."""
    encoding = encoding_of(problem, Options(space=options.space, full_precision=True))
    candidates = encoding.space.candidates
    seconds, note = _predicted_seconds(encoding)
    row = Method(
        method="exhaustive",
        name="exhaustive search",
        value=None,
        finished=False,
        steps=candidates,
        predicted_steps=candidates,
        seconds=seconds,
        measured=False,
        note=note,
    )
    if seconds is None or seconds > options.classical_seconds or candidates > MAX_ENUMERATED:
        return row, None

    began = time.process_time()
    result = exhaustive(problem, space=options.space, progress=options.progress)
    # A smaller pass has been timed already, in full and without the cost of setting it up.
    if candidates >= _SAMPLE_CANDIDATES:
        seconds = time.process_time() - began
    row = replace(
        row,
        value=result.value,
        finished=True,
        predicted_steps=0,
        seconds=seconds,
        measured=True,
        note="",
    )
    return row, result.bits


def _predicted_seconds(encoding: Encoding) -> tuple[float | None, str]:
    """Return what a pass would take, or None if that is unknown, and a note on how it was found."""
    try:
        enumerator, sample = _enumerator_to_time(encoding)
        seconds_each = _seconds_per_candidate(enumerator)
    except LimitError as error:
        return None, f"It was not timed: {error.explanation}."
    note = f"Predicted from {seconds_each * 1e9:.2g} ns a candidate, measured on {sample}."
    candidates = encoding.space.candidates
    if candidates.bit_length() >= _FLOAT_BITS:
        return math.inf, note
    return seconds_each * candidates, note


def _enumerator_to_time(encoding: Encoding) -> tuple[Enumerator, str]:
    """Return an enumerator of the space or of a stand-in for it, and words that say which."""
    rows = rows_of(encoding)
    space = encoding.space
    if space.candidates <= MAX_ENUMERATED:
        return enumerator_for(rows, ranking_of(space)), "the start of a pass"
    free_bits = min(_SAMPLE_BITS, space.size)
    candidate = space.sample(np.random.default_rng(0))
    restricted = [_restricted(row, free_bits, candidate) for row in rows]
    sample = f"all strings of {free_bits} bits with the others fixed, which is a best case"
    return enumerator_for(restricted, Strings(free_bits)), sample


def _restricted(row: Row, free_bits: int, candidate: Bits) -> Row:
    """Return a row over its first ``free_bits`` bits, with the rest fixed as in the candidate."""
    combine = max if row.role == WORST else add
    terms: dict[Monomial, int] = {}
    for monomial, coefficient in row.terms.items():
        if all(candidate[bit] for bit in monomial if bit >= free_bits):
            free_part = tuple(bit for bit in monomial if bit < free_bits)
            terms[free_part] = combine(terms.get(free_part, 0), coefficient)
    return Row(row.role, terms)


def _seconds_per_candidate(enumerator: Enumerator) -> float:
    """Time a pass over the first candidates."""
    part = copy.copy(enumerator)
    part.candidates = min(part.candidates, _SAMPLE_CANDIDATES)
    run_pass(part)  # This loads the compiled code.
    return seconds_per_call(lambda: run_pass(part)) / part.candidates
