"""`gas.compare`: whether GAS would pay on one problem, or on one family at several sizes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, cast

from _gas_base import defaults
from _gas_base.errors import InputError
from _gas_base.validation import checked_integer, checked_positive, checked_probability
from gas._api.hardware import Hardware
from gas._api.problem import as_problem
from gas._comparison.comparison import Comparison
from gas._comparison.growth import MIN_SIZES, GrowthFits
from gas._comparison.one_problem import compare_methods
from gas._comparison.options import CompareOptions
from gas._model.starts.choice import check_space

if TYPE_CHECKING:
    import numpy as np

    from gas._api.problem import ProblemLike, SpaceName
    from gas._search.baselines import Schedule

_ASSUMPTION_OF_A_FIT = (
    "A fit rests on one instance of each size, and a break-even is an extrapolation. Classical "
    "steps are taken to cost what they do at the largest size that was fitted."
)


def compare(
    problem: ProblemLike | Callable[[int], ProblemLike],
    *,
    sizes: Iterable[int] | None = None,
    seed: int | None = None,
    trials: int | None = None,
    time_limit: float | None = None,
    hardware: Hardware | None = None,
    construction: str = defaults.COMPARED_CONSTRUCTION,
    gap: float | None = None,
    schedule: str | Schedule = defaults.SCHEDULE,
    failure_probability: float = defaults.FAILURE_PROBABILITY,
    space: SpaceName | None = None,
    bias: Sequence[float] | np.ndarray | None = None,
    resolution: float = defaults.RESOLUTION,
    progress: Callable[[str, int, int | None], None] | None = None,
) -> Comparison:
    """Set GAS beside exhaustive search and the best classical method, and check that they agree.

    Args:
        problem: As for `solve`, as are the options not named here. With ``sizes``, a function from
            a size to a problem.
        sizes: At least three sizes, over which to fit the growth and find the break-even.
        trials: The simulated searches to average; by default 1, or 8 with ``sizes``.
        time_limit: The seconds for each classical method, and for listing; by default 20 and 60.
        hardware: The machine that GAS's time is predicted for; by default ``gas.Hardware()``.
        construction: The oracle that is priced. It and ``gap`` are as for `estimate`.

    >>> import gas
    >>> found = gas.compare(gas.Polynomial({(0,): -1, (1,): -2, (0, 1): 4}), seed=1)
    >>> found.value, found.agree, [(row.method, row.measured) for row in found.methods]
    (-2, True, [('gas', False), ('exhaustive', True), ('classical', True)])
    """
    check_space(space)
    if time_limit is not None:
        checked_positive(time_limit, "time_limit")
    if hardware is None:
        hardware = Hardware()
    if not isinstance(hardware, Hardware):
        raise InputError(f"hardware must be a gas.Hardware, got {hardware!r}")
    if seed is not None:
        seed = checked_integer(seed, "seed")
    if trials is None:
        trials = 1 if sizes is None else defaults.TRIALS_FOR_A_FIT
    options = CompareOptions(
        seed=seed,
        trials=checked_integer(trials, "trials", 1),
        classical_seconds=defaults.CLASSICAL_TIME_LIMIT
        if time_limit is None
        else float(time_limit),
        listing_seconds=defaults.TIME_LIMIT if time_limit is None else float(time_limit),
        hardware=hardware,
        construction=construction,
        gap=gap,
        schedule=schedule,
        failure_probability=checked_probability(failure_probability, "failure_probability"),
        space=space,
        bias=bias,
        resolution=checked_probability(resolution, "resolution"),
        progress=progress,
    )
    if sizes is None:
        return compare_methods(as_problem(cast("ProblemLike", problem)), options)
    if not callable(problem) or not isinstance(sizes, Iterable):
        raise InputError("sizes takes a list, and a function from a size to a problem")
    return _compare_sizes(problem, _checked_sizes(sizes), options)


def _checked_sizes(sizes: Iterable[int]) -> list[int]:
    """Return the distinct sizes, smallest first."""
    ordered = sorted({checked_integer(size, "a size", 1) for size in sizes})
    if len(ordered) < MIN_SIZES:
        raise InputError(f"a fit takes at least {MIN_SIZES} different sizes, got {ordered}")
    return ordered


def _compare_sizes(
    family: Callable[[int], ProblemLike], sizes: list[int], options: CompareOptions
) -> Comparison:
    """Return the comparison at the largest size, with the other sizes and the fits attached."""
    # All are built first, so that a size which the family refuses wastes no work.
    problems = {size: as_problem(family(size)) for size in sizes}
    by_size = []
    for size, problem in problems.items():
        by_size.append(replace(compare_methods(problem, options), size=size))
    fits = GrowthFits.of(by_size)
    largest = by_size[-1]
    return replace(
        largest,
        by_size=tuple(by_size),
        growth=tuple(fits.growth.values()),
        break_even=fits.break_even(),
        assumptions=(*largest.assumptions, _ASSUMPTION_OF_A_FIT),
    )
