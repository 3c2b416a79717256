"""The classical row: the problem's own method, or else its lister, or else the general solvers."""

from __future__ import annotations

import numbers
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import Any

from _gas_base.errors import InputError
from gas._api.encoding import encoding_of
from gas._api.problem import Problem
from gas._comparison.records import Method
from gas._encoding.encoding import Encoding
from gas._enumeration.rows import INFEASIBLE, Progress
from gas._errors import ListingUnfinished
from gas._listing.optimum import Optimum, find_best
from gas._listing.own_lister import list_by_own
from gas._listing.shortlist import Request
from gas._model.own_methods import name_of
from gas._model.polynomials.objectives import Bits

SHORTEST_TIMING = 0.05
"""Quicker work is repeated, since some systems count CPU time in steps of 16 ms."""
_MEMORY = 1 << 30

Answer = tuple[Bits | None, int | None, bool]


def by_classical(
    problem: Problem, seconds: float, progress: Progress | None
) -> tuple[Method, Bits | None]:
    """Return the row, and the best candidate that the method found."""
    encoding = encoding_of(problem, space="all", wide=True)
    own, lister = encoding.model.classical, encoding.model.lister
    request, found = partial(Request, INFEASIBLE, seconds, _MEMORY, progress), None
    with suppress(NotImplementedError):
        if own is not None:
            found = _timed(name_of(own), lambda: _by_own(encoding, own, seconds))
        elif lister is not None:
            found = _timed(name_of(lister), lambda: _by_lister(encoding, lister, request()))
    found = found or find_best(encoding, request())
    row = Method(
        method="classical",
        name=found.solver,
        value=None if found.bits is None else encoding.model.value(found.bits),
        finished=found.proven,
        steps=found.steps,
        seconds=found.seconds,
        measured=True,
        note="" if found.proven else f"It had no proof within its limits ({seconds:g} s).",
    )
    return row, found.bits


def _timed(name: str, method: Callable[[], Answer]) -> Optimum:
    """A method that finishes is timed afresh, since its first call may compile it."""
    began = time.process_time()
    bits, steps, proven = method()
    spent, calls = time.process_time() - began, 1
    if proven:
        began, calls = time.process_time(), 0
        while (spent := time.process_time() - began) < SHORTEST_TIMING:
            method()
            calls += 1
    return Optimum(name, bits, proven, steps, spent / calls)


def _by_own(encoding: Encoding, method: Callable[[float], Any], seconds: float) -> Answer:
    try:
        answer = method(seconds)
    except TimeoutError:
        return None, None, False
    name = f"the classical method {name_of(method)}"
    if not (
        isinstance(answer, tuple | list)
        and len(answer) == 3
        and isinstance(answer[1], numbers.Integral | None)
    ):
        raise InputError(f"{name} must return (bits, steps, proven), got {answer!r}")
    given, steps, proven = answer
    bits = None if given is None else encoding.model.bits_of(given)
    if bits is not None and not encoding.model.admits(bits):
        raise InputError(f"{name} returned a candidate that breaks a constraint")
    return bits, None if steps is None else int(steps), bool(proven)


def _by_lister(encoding: Encoding, lister: Callable[..., Any], request: Request) -> Answer:
    try:
        listed = list_by_own(encoding, lister, request, length=1)
    except ListingUnfinished as error:
        return error.bits, None, False
    return next(chain(listed.rows, listed.ties), None), None, True
