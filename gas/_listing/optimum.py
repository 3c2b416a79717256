"""The optimum alone, as one would seek it with no search to simulate."""

from __future__ import annotations

import time
from typing import NamedTuple

from gas._encoding.encoding import Encoding
from gas._listing.general import SOLVER
from gas._listing.inquiry import Inquiry
from gas._listing.race import Spent
from gas._listing.shortlist import Request
from gas._model.objectives import Bits


class Optimum(NamedTuple):
    """What a classical method found, and what that took."""

    solver: str
    bits: Bits | None
    proven: bool
    steps: int | None
    seconds: float


def find_best(encoding: Encoding, request: Request) -> Optimum:
    """The seconds are the winning solver's own CPU time, without the start of its process."""
    inquiry, proven = Inquiry(encoding, request), True
    try:
        inquiry.ask(request.limit, None)
        # A solver optimises rounded costs if they are wide, and only then can it be a little off.
        while (
            len(inquiry.rows)
            and not inquiry.is_exact()
            and not inquiry.ask(int(inquiry.costs[0]), 1)
        ):
            continue
    except Spent:
        proven = False
    bits = inquiry.rows[0] if len(inquiry.rows) else None
    if not proven or not inquiry.answers:
        return Optimum(SOLVER, bits, proven, None, time.monotonic() - request.began)
    reports = [report for _, report in inquiry.answers]
    steps, seconds = sum(r.steps for r in reports), sum(r.seconds for r in reports)
    return Optimum(inquiry.answers[0][0].name, bits, True, steps, seconds)
