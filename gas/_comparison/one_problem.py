"""Runs the three methods on one problem, and checks that their answers agree."""

from __future__ import annotations

from collections.abc import Iterable

from gas._api.problem import Problem, binary_model_of
from gas._comparison import quantum
from gas._comparison.classical import run_classical
from gas._comparison.comparison import Comparison
from gas._comparison.exhaustive import run_exhaustive
from gas._comparison.options import CompareOptions
from gas._comparison.records import Method
from gas._enumeration.rows import MAX_ENUMERATED
from gas._model.polynomials.candidates import Bits
from gas._model.polynomials.objectives import tables_of

# Two float values agree if they differ by at most this share of the coefficients' total magnitude.
# Arbitrary: far above the rounding of a sum, and what a lister's bound is allowed too.
_FLOAT_ERROR = 1e-11

_Candidate = Bits | tuple[int, ...]


def compare_methods(problem: Problem, options: CompareOptions) -> Comparison:
    """Return the comparison of GAS, exhaustive search and the classical method on one problem."""
    # This comes first, because it checks the options that depend on the problem.
    pricing = quantum.price(problem, options)
    exhaustive_row, exhaustive_bits = run_exhaustive(problem, options)
    classical_row, classical_bits = run_classical(problem, options)
    candidates = exhaustive_row.steps or 0
    if _needs_general_solvers(problem, candidates) and not classical_row.finished:
        simulation = quantum.Simulation(
            [], why_not="listing needs the optimum, which the solver could not prove"
        )
    else:
        simulation = quantum.simulate(problem, options)
    gas_row = quantum.gas_row(problem, simulation, pricing, options.hardware)

    methods = (gas_row, exhaustive_row, classical_row)
    gas_bits = [search.bits for search in simulation.searches]
    best = _best_of(problem, [classical_bits, exhaustive_bits, *gas_bits])
    value = None if best is None else problem.evaluate(best)
    return Comparison(
        value=value,
        methods=methods,
        agree=_agreement(problem, methods, value),
        assignment=None if best is None else problem.assignment(best),
        problem=repr(problem).removeprefix("<Problem: ").removesuffix(">"),
        candidates=candidates,
        assumptions=_assumptions(options),
    )


def _needs_general_solvers(problem: Problem, candidates: int) -> bool:
    """Say whether a search could be simulated only from the general solvers' list."""
    model = binary_model_of(problem)
    has_own_method = model.lister is not None or model.classical is not None
    return candidates > MAX_ENUMERATED and not has_own_method


def _best_of(problem: Problem, answers: Iterable[_Candidate | None]) -> _Candidate | None:
    """Return the best of the candidates that were found; of equals, the first."""
    found = [bits for bits in answers if bits is not None]
    best_of = max if problem.maximize else min
    return best_of(found, key=problem.evaluate, default=None)


def _agreement(problem: Problem, methods: Iterable[Method], best: float | None) -> bool | None:
    """Say whether each method that finished found ``best``; None if there is nothing to compare."""
    tolerance = _tolerance(problem)
    answers = [row.value for row in methods if row.finished]
    for answer in answers:
        if answer == best:
            continue
        if answer is None or best is None or abs(answer - best) > tolerance:
            return False
    if len(answers) < 2:
        return None
    return True


def _tolerance(problem: Problem) -> float:
    """Integers must be equal. Floats may differ by the rounding of their sum."""
    coefficients = [c for table in tables_of(problem.objective) for c in table.terms.values()]
    if all(isinstance(c, int) for c in coefficients):
        return 0
    return _FLOAT_ERROR * sum(abs(float(c)) for c in coefficients)


def _assumptions(options: CompareOptions) -> tuple[str, ...]:
    searches = "one search" if options.trials == 1 else f"a search (the mean of {options.trials})"
    return (
        f"GAS's steps are the Grover rotations of {searches}, until the stop rule ends it at a "
        f"failure probability of {options.failure_probability:g}. Its time is for the "
        f"{options.construction} oracle on one fault-tolerant machine "
        f"({options.hardware}) that never waits for magic states.",
        "Classical times are for one core of this machine. Exhaustive search's steps are "
        "candidates, and a solver's are its own nodes.",
    )
