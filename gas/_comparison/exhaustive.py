"""Exhaustive search's row: a whole pass if there is time, or else the rate of a part of one."""

from __future__ import annotations

import copy
import math
import time
from operator import add
from typing import TYPE_CHECKING

import numpy as np

from _gas_base.errors import LimitError
from gas._api.encoding import encoding_of
from gas._api.exhaustive import exhaustive
from gas._api.problem import Problem
from gas._comparison.classical import SHORTEST_TIMING
from gas._comparison.records import Method
from gas._encoding.encoding import Encoding
from gas._enumeration.paths import Strings
from gas._enumeration.rows import MAX_CANDIDATES, WORST, Progress, Row, rows_of
from gas._enumeration.survey import Enumerator, enumerator_for, survey
from gas._enumeration.tabulation import ranking_of
from gas._model.polynomials.algebra import Monomial
from gas._search.result import Result

if TYPE_CHECKING:
    from gas._api.problem import SpaceName

_SAMPLE_BITS = 22


def by_exhaustion(
    problem: Problem, space: SpaceName | None, seconds: float, progress: Progress | None
) -> tuple[Method, Result | None]:
    """Return the row, and the result if a whole pass was made."""
    encoding = encoding_of(problem, space=space, wide=True)
    total, result, spent = encoding.space.candidates, None, None
    try:
        enumerator, note = _enumerator(encoding)
        rate = _seconds_each(enumerator)
        spent = rate * total if total.bit_length() < 1000 else math.inf
        note = f"Predicted from {rate * 1e9:.2g} ns a candidate, measured on {note}."
    except LimitError as error:
        note = f"It was not timed: {error}."
    if spent is not None and spent <= seconds and total <= MAX_CANDIDATES:
        began = time.process_time()
        result, note = exhaustive(problem, space=space, progress=progress), ""
        # A small pass was timed whole above, and without the cost of setting it up.
        spent = time.process_time() - began if total >> _SAMPLE_BITS else spent
    row = Method(
        method="exhaustive",
        name="exhaustive search",
        value=None if result is None else result.value,
        finished=result is not None,
        steps=total,
        predicted_steps=total if result is None else 0,
        seconds=spent,
        measured=result is not None,
        note=note,
    )
    return row, result


def _enumerator(encoding: Encoding) -> tuple[Enumerator, str]:
    rows, space = rows_of(encoding), encoding.space
    if space.candidates <= MAX_CANDIDATES:
        return enumerator_for(rows, ranking_of(space)), "the start of a pass"
    fixed = space.sample(np.random.default_rng(0))
    free = min(_SAMPLE_BITS, space.size)
    narrowed = []
    for role, terms in rows:
        join = max if role == WORST else add
        left: dict[Monomial, int] = {}
        for monomial, c in terms.items():
            if all(fixed[bit] for bit in monomial if bit >= free):
                inner = tuple(bit for bit in monomial if bit < free)
                left[inner] = join(left.get(inner, 0), c)
        narrowed.append(Row(role, left))
    where = f"all strings of {free} bits with the others fixed, which is a best case"
    return enumerator_for(narrowed, Strings(free)), where


def _seconds_each(enumerator: Enumerator) -> float:
    """Time the first candidates, after a pass that loads the compiled code."""
    part = copy.copy(enumerator)
    part.candidates = min(part.candidates, 1 << _SAMPLE_BITS)
    survey(part)
    began, passes = time.process_time(), 0
    while (spent := time.process_time() - began) < SHORTEST_TIMING:
        survey(part)
        passes += 1
    return spent / passes / part.candidates
