"""What a solver's process is asked and what it answers. It needs only the standard library."""

from __future__ import annotations

import os
import pickle
import sys
import time
from collections.abc import Callable
from typing import NamedTuple


class Term(NamedTuple):
    """The product of some variables, or their parity."""

    variables: tuple[int, ...]
    parity: bool = False


Sum = dict[Term, int]
ONE = Term(())


class Program(NamedTuple):
    """Minimise the largest of the ``objectives`` over ``size`` bits."""

    size: int
    objectives: list[Sum]
    forbidden: list[tuple[int, ...]]
    """Sets of bits that are never all 1."""
    negative: list[Sum]
    zero: list[Sum]


class Question(NamedTuple):
    """List up to ``most`` solutions below ``limit``; or if ``most`` is None, find the best one."""

    program: Program
    limit: int | None
    most: int | None
    seconds: float
    known: tuple[bytes, ...] = ()
    """Some of the solutions, a byte for each bit. They need not be found again."""


class Report(NamedTuple):
    """Solutions, a byte for each bit, and a lower bound. The last report has ``complete``."""

    solutions: bytes = b""
    bound: int | None = None
    whole: int | None = None
    """All solutions below this have been reported."""
    complete: bool | None = None
    steps: int = 0
    seconds: float = 0.0


Send = Callable[[Report], None]


def below(objective: Sum, limit: int) -> Sum:
    """Return a sum that is negative where the objective is below the limit."""
    return objective | {ONE: objective.get(ONE, 0) - limit}


def simplified(table: Sum, forbidden: list[tuple[int, ...]]) -> list[Sum]:
    """Restate "this sum is negative": add to the forbidden sets, and return what row is left."""
    constant = table.get(ONE, 0)
    least = constant + sum(c for term, c in table.items() if c < 0 and term != ONE)
    if least >= 0:
        forbidden.append(())
        return []
    kept = {}
    for term, c in table.items():
        if term != ONE and not term.parity and least + c >= 0:
            forbidden.append(term.variables)
        elif term != ONE and c:
            kept[term] = c
    most = constant + sum(c for c in kept.values() if c > 0)
    if most < 0:
        return []
    if all(c > most and not term.parity for term, c in kept.items()):
        forbidden.append(tuple(sorted({bit for term in kept for bit in term.variables})))
        return []
    return [kept | {ONE: constant}]


def capped(program: Program, limit: int | None) -> Program:
    """Return the program with its limit as constraints."""
    if limit is None:
        return program
    forbidden = list(program.forbidden)
    rows = [r for table in program.objectives for r in simplified(below(table, limit), forbidden)]
    return program._replace(forbidden=forbidden, negative=[*program.negative, *rows])


def coarse(objectives: list[Sum], bits: int = 30) -> tuple[list[Sum], int]:
    """Round down to about ``bits`` bits, and return the shift. No value is then overstated."""
    largest = max(sum(map(abs, objective.values())) for objective in objectives)
    shift = max(0, largest.bit_length() - bits)
    return [{term: c >> shift for term, c in table.items()} for table in objectives], shift


def serve(answer: Callable[[Question, Send], tuple[bool, int]]) -> None:
    """Answer one question from standard input, on a channel that the solver cannot print to."""
    with os.fdopen(os.dup(1), "wb") as channel:
        os.dup2(2, 1)

        def send(report: Report) -> None:
            pickle.dump(report, channel)
            channel.flush()

        question = pickle.load(sys.stdin.buffer)
        send(Report())  # It says that the solver has loaded.
        began = time.process_time()
        complete, steps = answer(question, send)
        send(Report(complete=complete, steps=steps, seconds=time.process_time() - began))
