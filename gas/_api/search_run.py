"""One search from its first candidate to its Result. This is where the parts are joined."""

from __future__ import annotations

import math

from _gas_base.errors import Explained, InputError, LimitError, amended
from gas._api.coverage import coverage_of
from gas._api.search_options import SearchOptions
from gas._api.search_report import SearchReport
from gas._backends.choice import open_backend
from gas._backends.interface import Backend, ListSummary, Task
from gas._cache import Cache
from gas._circuits.workload import can_be_estimated
from gas._encoding.costs import Level
from gas._encoding.encoding import Encoding
from gas._errors import BackendError, JobsSpent, ListingUnfinished, SearchBlocked, SearchInterrupted
from gas._model.polynomials.candidates import Bits
from gas._search import near_misses
from gas._search.controller import MAX_CANDIDATES, RotationController, check_searchable
from gas._search.loop import Search
from gas._search.result import Result

# Derived: a float has 52 bits after its leading one. A finer step is lost in the value's own float.
_FLOAT_STEPS = 2.0**52


class SearchRun:
    """Holds a search's state, so that whatever ends it can hand over the best candidate so far."""

    def __init__(self, encoding: Encoding, options: SearchOptions, first: Bits | None) -> None:
        """Evaluate the first candidate, which is drawn from the start unless one is given."""
        self._encoding = encoding
        self._options = options
        self._coverage = coverage_of(encoding.space, options.resolution)
        is_drawn = first is None
        if first is None:
            first = encoding.space.sample(options.rng)

        # The default schedule assumes that its first threshold is a random candidate's value.
        random_start = is_drawn and options.threshold is None and encoding.model.admits(first)
        self._controller = self._new_controller(random_start)
        self._search = Search(encoding, options.threshold, self._new_near_misses())
        self._report = SearchReport(encoding, self._search, self._coverage.resolution)

        self._search.observe(first, 0)
        if encoding.space.candidates == 1 and not encoding.space.contains(first):
            only_candidate = encoding.space.sample(options.rng)
            self._search.observe(only_candidate, 0)  # No rotation is needed to find it.

    def finish(self, backend: object, cache: Cache) -> Result:
        """Search on a backend, as the user named or gave it, until the stop rule or a budget."""
        try:
            converged = self._run(open_backend(backend, self._task(cache)))
        except KeyboardInterrupt:
            raise self._with_result(SearchInterrupted("interrupted")) from None
        except SearchBlocked as error:
            if error.bits is not None and self._encoding.model.admits(error.bits):
                self._search.consider(error.bits)
            raise self._with_result(_public_twin(error)) from error
        if converged:
            return self._report.converged(self._options.failure_probability)
        return self._report.stopped("budget")

    @property
    def _has_near_misses(self) -> bool:
        """Whether rounding may mark candidates that do not beat the user's threshold."""
        cost = self._encoding.cost
        return (
            self._options.threshold is not None and cost.gap > 0 and cost.magnitude < _FLOAT_STEPS
        )

    def _new_near_misses(self) -> near_misses.NearMisses | None:
        if not self._has_near_misses:
            return None
        return near_misses.NearMisses(self._options.failure_probability)

    def _new_controller(self, random_start: bool) -> RotationController:
        candidates = self._coverage.effective_candidates
        if candidates > MAX_CANDIDATES:
            check_searchable(candidates, advise_estimate=can_be_estimated(self._encoding))
        failure_probability = self._options.failure_probability
        if self._has_near_misses:
            failure_probability *= 1 - near_misses.RISK_SHARE  # They take the rest.
        return RotationController(
            candidates,
            self._options.schedule,
            failure_probability,
            self._options.rng,
            random_start=random_start,
            biased=self._encoding.options.bias is not None,
        )

    def _task(self, cache: Cache) -> Task:
        options = self._options
        most_rotations = math.isqrt(self._coverage.effective_candidates)
        if options.max_queries is not None:
            most_rotations = min(most_rotations, options.max_queries)
        return Task(
            encoding=self._encoding,
            rng=options.rng,
            progress=options.progress,
            level=self._search.level,
            max_jobs=options.max_jobs,
            time_limit=options.time_limit,
            memory_limit=options.memory_limit,
            max_rotations=most_rotations,
            cache=cache,
        )

    def _run(self, backend: Backend) -> bool:
        """Return whether the stop rule ended the search, rather than a budget."""
        self._report.backend = backend
        if backend.list_summary is not None:
            self._begin_at_list(backend.list_summary)

        def measure(level: Level, rotations: int) -> Bits:
            try:
                return backend.measure(level, rotations)
            except (InputError, JobsSpent):
                raise
            except Exception as error:
                raise self._with_result(BackendError(f"the backend failed ({error})")) from error

        options = self._options
        return self._search.run(
            measure, self._controller, options.max_queries, options.max_jobs, options.progress
        )

    def _begin_at_list(self, list_summary: ListSummary) -> None:
        """Move the threshold down to where a solver's list begins, if that is lower."""
        is_lower = self._search.lower_to(list_summary.level)
        if is_lower and list_summary.optimum is not None:
            self._search.adopt(list_summary.optimum)
        # An answer can carry a gap, but "infeasible" cannot.
        if list_summary.gap and self._search.best is None:
            raise SearchBlocked(
                "the solver found nothing that beats the threshold, but its rounding leaves room "
                f"for a candidate that does by up to {list_summary.gap:.2g}",
                advice="move the threshold by more than that, or leave it out",
            )
        if is_lower:
            self._report.began_at_list = True
            self._controller.restart()

    def _with_result(self, error: Explained) -> Explained:
        return amended(error, result=self._report.stopped("interrupted"))


def _public_twin(error: SearchBlocked) -> LimitError:
    """Return an error of a class that users can name, with the same reason and advice."""
    if isinstance(error, ListingUnfinished):
        return ListingUnfinished(error.reason, advice=error.advice)
    return LimitError(error.reason, advice=error.advice)
