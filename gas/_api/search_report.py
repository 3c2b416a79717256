"""From a search's state to its Result, with all that a reader must be told about it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from _gas_base.errors import Explained, amended
from gas._api.listing_report import listing_of, note_on
from gas._backends.interface import Backend
from gas._encoding.encoding import Encoding
from gas._model.polynomials.objectives import Bits
from gas._model.starts.space import Space
from gas._search.loop import Search
from gas._search.result import Result


def extent_of(space: Space, resolution: float) -> tuple[int, float | None]:
    """Return one over the least weight to rule out, and the resolution if that leaves any out."""
    if space.bias is None:
        return space.candidates, None
    lightest = math.prod(min(p, 1 - p) for p in space.bias)
    return math.ceil(
        1 / max(lightest, resolution, 1e-300)
    ), resolution if lightest < resolution else None


def result_of(
    encoding: Encoding,
    best: tuple[Bits, int | float] | None,
    certain: bool,
    notes: tuple[str, ...] = (),
    solver_gap: float = 0.0,
    **fields: Any,
) -> Result:
    assignment = None if best is None else encoding.model.layout.assignment(best[0])
    return Result(
        value=None if best is None else best[1],
        bits=None if best is None else tuple(best[0].tolist()),
        assignment=assignment,
        solution=None if assignment is None else encoding.model.decode(assignment, certain),
        queries=fields["trace"][-1].queries,
        measurements=fields["trace"][-1].measurements,
        candidates=encoding.space.candidates,
        rounding_gap=encoding.cost.gap + solver_gap,
        notes=(*encoding.model.notes, *notes),
        **fields,
    )


@dataclass
class Outcome:
    """``skipped`` says that the search began at a list's threshold, below its own."""

    encoding: Encoding
    search: Search
    resolution: float | None
    backend: Backend | None = None
    skipped: bool = False

    def finished(self, failure_probability: float) -> Result:
        status = "infeasible" if self.search.best is None else "converged"
        if self.backend is None or not self.backend.ideal or self.encoding.cost.unrounded:
            return self.result(status)
        if self.resolution is None:
            return self.result(status, failure_probability)
        opening = self.backend.opening
        if opening and opening.optimum is not None:
            return self.result(status)
        if self.skipped and opening and self.search.level == opening.level:
            return self.result(
                status,
                None,
                "Biased start: the search measured nothing below the list's threshold, where the "
                f"candidates together weigh {opening.weight:.2g}. The way there was not simulated, "
                "so the value is only the first sample's, and nothing is promised for it. Lower "
                "the resolution below that weight, or bias the bits towards better candidates.",
            )
        return self.result(
            status,
            None,
            f"Biased start: with probability at least 1 - {failure_probability:g}, any better "
            f"candidates together weigh less than {self.resolution:g} in it. They may still exist.",
        )

    def result(self, status: str, bound: float | None = None, *notes: str) -> Result:
        told = list(self.backend.notes) if self.backend else []
        opening = self.backend.opening if self.backend else None
        listing = None
        if opening is not None:
            lightest = self.resolution or 1 / self.encoding.space.candidates
            listing = listing_of(self.encoding, opening, self.skipped, lightest)
            told.append(note_on(listing, opening, has_answer=self.search.best is not None))
        return result_of(
            self.encoding,
            self.search.best,
            bound is not None,
            status=status,
            failure_probability=bound,
            trace=tuple(self.search.trace),
            samples=tuple(self.search.samples),
            notes=(*told, *notes),
            solver_gap=opening.gap if opening else 0.0,
            listing=listing,
            resolution=self.resolution,
        )

    def carried(self, error: Explained) -> Explained:
        """Give an error the result so far."""
        return amended(error, result=self.result("interrupted"))
