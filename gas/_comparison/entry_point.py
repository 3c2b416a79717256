"""Whether GAS would pay: one problem, or one family at several sizes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from _gas_base.errors import InputError
from _gas_base.validation import checked_integer, checked_real
from gas._api.hardware import Hardware
from gas._api.problem import Problem
from gas._comparison.comparison import Comparison
from gas._comparison.figures import curves_of
from gas._comparison.growth import MIN_SIZES
from gas._comparison.one_problem import CompareOptions

if TYPE_CHECKING:
    import numpy as np

    from gas._api.problem import ProblemLike, SpaceName
    from gas._search.baselines import Schedule

_TRIALS_FOR_A_FIT = 8
_FITTING = (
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
    construction: str = "arithmetic",
    gap: float | None = None,
    schedule: str | Schedule = "default",
    failure_probability: float = 1e-3,
    space: SpaceName | None = None,
    bias: Sequence[float] | np.ndarray | None = None,
    resolution: float = 1e-9,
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
    if time_limit is not None and checked_real(time_limit, "time_limit") <= 0:
        raise InputError(f"time_limit must be positive, got {time_limit}")
    if not (hardware is None or isinstance(hardware, Hardware)):
        raise InputError(f"hardware must be a gas.Hardware, got {hardware!r}")
    usual = 1 if sizes is None else _TRIALS_FOR_A_FIT
    contest = CompareOptions(
        seed=None if seed is None else checked_integer(seed, "seed"),
        trials=usual if trials is None else checked_integer(trials, "trials", 1),
        time_limit=time_limit,
        hardware=hardware or Hardware(),
        pricing={"construction": construction, "gap": gap},
        search={
            "schedule": schedule,
            "failure_probability": failure_probability,
            "space": space,
            "bias": bias,
            "resolution": resolution,
        },
        progress=progress,
    )
    if sizes is None:
        return contest.run(_as_problem(problem))
    if not callable(problem) or not isinstance(sizes, Iterable):
        raise InputError("sizes takes a list, and a function from a size to a problem")
    ordered = sorted({checked_integer(size, "a size", 1) for size in sizes})
    if len(ordered) < MIN_SIZES:
        raise InputError(f"a fit takes at least {MIN_SIZES} different sizes, got {ordered}")
    problems = [_as_problem(problem(size)) for size in ordered]
    by_size = tuple(replace(contest.run(p), size=n) for n, p in zip(ordered, problems, strict=True))
    curves = curves_of(by_size)
    return replace(
        by_size[-1],
        by_size=by_size,
        growth=tuple(curves.growth.values()),
        break_even=curves.break_even(),
        assumptions=(*by_size[-1].assumptions, _FITTING),
    )


def _as_problem(given: Any) -> Problem:
    return given if isinstance(given, Problem) else Problem(given)
