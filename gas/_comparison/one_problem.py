"""The three methods on one problem."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from gas._api.hardware import Hardware
from gas._api.problem import Problem, binary_model_of
from gas._comparison.classical import by_classical
from gas._comparison.comparison import Comparison
from gas._comparison.exhaustive import by_exhaustion
from gas._comparison.quantum import by_gas, priced, simulated
from gas._comparison.records import Method
from gas._enumeration.rows import MAX_CANDIDATES, Progress
from gas._model.polynomials.objectives import tables_of

_CLASSICAL_SECONDS, _LISTING_SECONDS = 20.0, 60.0
_FLOAT_ERROR = 1e-11


@dataclass(frozen=True, kw_only=True)
class CompareOptions:
    """`compare`'s options. ``search`` goes to `solve` and `estimate`, ``pricing`` to the latter."""

    seed: int | None
    trials: int
    time_limit: float | None
    hardware: Hardware
    pricing: dict[str, Any]
    search: dict[str, Any]
    progress: Progress | None

    def run(self, problem: Problem) -> Comparison:
        model, seconds = binary_model_of(problem), self.time_limit or _CLASSICAL_SECONDS
        # This comes first, because it checks the options.
        estimate = priced(problem, **self.pricing, **self.search)
        exhaustive, whole_pass = by_exhaustion(
            problem, self.search["space"], seconds, self.progress
        )
        classical, bits = by_classical(problem, seconds, self.progress)
        candidates, own = exhaustive.steps or 0, model.lister or model.classical
        if candidates > MAX_CANDIDATES and not classical.finished and not own:
            searches: Any = "listing needs the optimum, which the solver could not prove"
        else:
            searches = simulated(
                problem,
                self.trials,
                self.seed,
                time_limit=self.time_limit or _LISTING_SECONDS,
                progress=self.progress,
                **self.search,
            )
        methods = by_gas(problem, searches, estimate, self.hardware), exhaustive, classical
        results = [whole_pass, *([] if isinstance(searches, str) else searches)]
        found = [bits, *(result.bits for result in results if result)]
        best = (max if problem.maximize else min)(
            (each for each in found if each is not None), key=problem.evaluate, default=None
        )
        value = None if best is None else problem.evaluate(best)
        return Comparison(
            value=value,
            methods=methods,
            agree=_agreement(problem, methods, value),
            assignment=None if best is None else problem.assignment(best),
            problem=repr(problem).removeprefix("<Problem: ").removesuffix(">"),
            candidates=candidates,
            assumptions=self._assumptions(),
        )

    def _assumptions(self) -> tuple[str, ...]:
        searches = "one search" if self.trials == 1 else f"a search (the mean of {self.trials})"
        return (
            f"GAS's steps are the Grover rotations of {searches}, until the stop rule ends it at a "
            f"failure probability of {self.search['failure_probability']:g}. Its time is for the "
            f"{self.pricing['construction']} oracle on one fault-tolerant machine "
            f"({self.hardware}) that never waits for magic states.",
            "Classical times are for one core of this machine. Exhaustive search's steps are "
            "candidates, and a solver's are its own nodes.",
        )


def _agreement(problem: Problem, methods: tuple[Method, ...], best: float | None) -> bool | None:
    """Integers must be equal. Floats may differ by the rounding of their sum."""
    coefficients = [c for table in tables_of(problem.objective) for c in table.terms.values()]
    exact = all(isinstance(c, int) for c in coefficients)
    error = 0 if exact else _FLOAT_ERROR * sum(abs(float(c)) for c in coefficients)
    answers = [row.value for row in methods if row.finished]
    for answer in answers:
        if answer != best and (answer is None or best is None or abs(answer - best) > error):
            return False
    return True if len(answers) > 1 else None
