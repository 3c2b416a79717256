"""From a search's state to its Result, with all that a reader must be told about it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from gas._api.listing_report import listing_of, note_on
from gas._backends.interface import Backend, ListSummary
from gas._encoding.encoding import Encoding
from gas._model.binary_model import BinaryModel
from gas._model.polynomials.candidates import Bits
from gas._search.loop import Search
from gas._search.result import Result


class Answer(NamedTuple):
    """The best candidate in each of a Result's forms. All are None if nothing was feasible."""

    value: int | float | None = None
    bits: tuple[int, ...] | None = None
    assignment: dict[str, int | float] | None = None
    solution: object = None


def answer_of(model: BinaryModel, bits: Bits, is_promised: bool) -> Answer:
    """Decode a candidate. ``is_promised`` tells the decoder that it has a failure probability."""
    assignment = model.layout.assignment(bits)
    solution = model.decode(assignment, is_promised)
    return Answer(model.value(bits), tuple(bits.tolist()), assignment, solution)


@dataclass
class SearchReport:
    """Decides what a search may promise, and writes its Result."""

    encoding: Encoding
    search: Search
    resolution: float | None
    """Set if a biased start has candidates that are too light to be ruled out."""
    backend: Backend | None = None
    """None until it has been opened, which may itself fail or be interrupted."""
    began_at_list: bool = False
    """Whether the search skipped down to the threshold of a solver's list."""

    def stopped(self, status: str) -> Result:
        """Return the result of a search that did not meet the stop rule. It promises nothing."""
        return self._result(status)

    def converged(self, failure_probability: float) -> Result:
        """Return the result of a search that met the stop rule, with the promise that holds."""
        status = "infeasible" if self.search.best is None else "converged"
        is_ideal = self.backend is not None and self.backend.ideal
        if not is_ideal or self.encoding.cost.unrounded:
            return self._result(status)  # The stop rule's proof assumes an exact, noiseless oracle.
        if self.resolution is None:
            return self._result(status, failure_probability)
        return self._result(status, note=self._note_on_bias(failure_probability))

    @property
    def _list_summary(self) -> ListSummary | None:
        return None if self.backend is None else self.backend.list_summary

    def _note_on_bias(self, failure_probability: float) -> str | None:
        summary = self._list_summary
        if summary is not None and summary.optimum is not None:
            return None  # A solver proved the answer, as the note on its list says.
        if summary is not None and self.began_at_list and self.search.level == summary.level:
            return (
                "Biased start: the search measured nothing below the list's threshold, where the "
                f"candidates together weigh {summary.weight:.2g}. The way there was not simulated, "
                "so the value is only the first sample's, and nothing is promised for it. Lower "
                "the resolution below that weight, or bias the bits towards better candidates."
            )
        return (
            f"Biased start: with probability at least 1 - {failure_probability:g}, any better "
            f"candidates together weigh less than {self.resolution:g} in it. They may still exist."
        )

    def _result(
        self, status: str, failure_probability: float | None = None, note: str | None = None
    ) -> Result:
        model = self.encoding.model
        best = self.search.best
        notes = list(model.notes)
        if self.backend is not None:
            notes += self.backend.notes

        listing = None
        solver_gap = 0.0
        summary = self._list_summary
        if summary is not None:
            least_weight = self.resolution or 1 / self.encoding.space.candidates
            listing = listing_of(self.encoding, summary, self.began_at_list, least_weight)
            solver_gap = summary.gap
            notes.append(note_on(listing, summary, has_answer=best is not None))
        if note is not None:
            notes.append(note)

        answer = Answer()
        if best is not None:
            answer = answer_of(model, best[0], is_promised=failure_probability is not None)
        last_step = self.search.trace[-1]
        return Result(
            **answer._asdict(),
            status=status,
            failure_probability=failure_probability,
            queries=last_step.queries,
            measurements=last_step.measurements,
            candidates=self.encoding.space.candidates,
            rounding_gap=self.encoding.cost.gap + solver_gap,
            trace=tuple(self.search.trace),
            samples=tuple(self.search.samples),
            notes=tuple(notes),
            listing=listing,
            resolution=self.resolution,
        )
