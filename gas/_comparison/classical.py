"""The classical row: the problem's own method, or else its lister, or else the general solvers."""

from __future__ import annotations

import numbers
import time
from collections.abc import Callable
from itertools import chain
from typing import Any, cast

from _gas_base import defaults
from _gas_base.errors import InputError
from gas._api.encoding import encoding_of
from gas._api.problem import Problem
from gas._comparison.options import CompareOptions
from gas._comparison.records import Method
from gas._comparison.timing import seconds_per_call
from gas._encoding.encoding import Encoding
from gas._encoding.options import Options
from gas._enumeration.rows import INFEASIBLE
from gas._errors import ListingUnfinished
from gas._listing.optimum import Optimum, find_optimum
from gas._listing.own_lister import list_by_own_lister
from gas._listing.shortlist import ListingRequest
from gas._model.own_methods import ClassicalResult, name_of
from gas._model.polynomials.candidates import Bits


def run_classical(problem: Problem, options: CompareOptions) -> tuple[Method, Bits | None]:
    """Return the row, and the best candidate that the method found."""
    encoding = encoding_of(problem, Options(space="all", full_precision=True))
    optimum = _by_own_code(encoding, options)
    if optimum is None:
        optimum = find_optimum(encoding, _new_request(options))
    note = ""
    if not optimum.proven:
        note = f"It had no proof within its limits ({options.classical_seconds:g} s)."
    row = Method(
        method="classical",
        name=optimum.solver,
        value=None if optimum.bits is None else encoding.model.value(optimum.bits),
        finished=optimum.proven,
        steps=optimum.steps,
        seconds=optimum.seconds,
        measured=True,
        note=note,
    )
    return row, optimum.bits


def _new_request(options: CompareOptions) -> ListingRequest:
    """Ask for any feasible candidate. The request's clock starts here."""
    return ListingRequest(
        INFEASIBLE, options.classical_seconds, defaults.MEMORY_LIMIT, options.progress
    )


def _by_own_code(encoding: Encoding, options: CompareOptions) -> Optimum | None:
    """Time the problem's method or lister. Return None if it has neither, or if that declines."""
    method = encoding.model.classical
    lister = encoding.model.lister
    try:
        if method is not None:
            return _timed(name_of(method), lambda: _call_method(encoding, method, options))
        if lister is not None:
            return _timed(name_of(lister), lambda: _call_lister(encoding, lister, options))
    except NotImplementedError:
        pass
    return None


def _timed(name: str, solve: Callable[[], ClassicalResult]) -> Optimum:
    began = time.process_time()
    result = solve()
    seconds = time.process_time() - began
    if result.proven:
        # The first call may have compiled the method, so one that finishes is timed afresh.
        seconds = seconds_per_call(solve)
    bits = cast("Bits | None", result.bits)
    return Optimum(name, bits, proven=result.proven, steps=result.steps, seconds=seconds)


def _call_method(
    encoding: Encoding, method: Callable[[float], Any], options: CompareOptions
) -> ClassicalResult:
    """Call a problem's classical method, and check its answer."""
    try:
        answer = method(options.classical_seconds)
    except TimeoutError:
        return ClassicalResult(bits=None, steps=None, proven=False)
    name = f"the classical method {name_of(method)}"
    if not _has_fields_of_a_result(answer):
        raise InputError(f"{name} must return (bits, steps, proven), got {answer!r}")
    bits, steps, proven = answer
    if bits is not None:
        bits = encoding.model.bits_of(bits)
        if not encoding.model.admits(bits):
            raise InputError(f"{name} returned a candidate that breaks a constraint")
    if steps is not None:
        steps = int(steps)
    return ClassicalResult(bits=bits, steps=steps, proven=bool(proven))


def _has_fields_of_a_result(answer: object) -> bool:
    if not isinstance(answer, tuple | list) or len(answer) != len(ClassicalResult._fields):
        return False
    return isinstance(ClassicalResult(*answer).steps, numbers.Integral | None)


def _call_lister(
    encoding: Encoding, lister: Callable[..., Any], options: CompareOptions
) -> ClassicalResult:
    """Use a lister as a solver, by asking it for a list of one."""
    try:
        listed = list_by_own_lister(encoding, lister, _new_request(options), length=1)
    except ListingUnfinished as error:
        return ClassicalResult(bits=error.bits, steps=None, proven=False)
    best = next(chain(listed.rows, listed.ties), None)
    return ClassicalResult(bits=best, steps=None, proven=True)
