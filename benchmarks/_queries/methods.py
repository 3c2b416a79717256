"""How the searches are run, and what tells one way from another in a log.

A log must never resume one schedule's counts with another's. So a user's schedule is known by a
digest of its source and of what it does on two small problems. Logs hold these digests: a change to
any text that goes into one makes every such log count afresh.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Generator, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from types import FunctionType
from typing import Any

import gas
from _gas_base.errors import InputError
from _gas_base.loading import names_a_file
from _gas_base.validation import checked_probability
from benchmarks._queries.cases import with_absolute_path
from benchmarks._sweep.task import digest_of

Schedule = str | Callable[..., Generator[int | range, bool, None]]
Schedules = Schedule | Iterable[Schedule] | Mapping[str, Schedule]

_SET_BY_THE_SWEEP = ("problem", "schedule", "failure_probability", "seed", "progress")
# The bits of the problems on which a schedule is tried. Arbitrary: two sizes that take no time.
_PROBE_BITS = (6, 14)
# Where such a trial ends, since a schedule may never satisfy the stop rule. Arbitrary.
_PROBE_MEASUREMENTS = 100


@dataclass(frozen=True, kw_only=True)
class SearchMethod:
    """A schedule, with the other options of `gas.solve`.

    Attributes:
        name: The schedule's name in the results.
        schedule: As for `gas.solve`.
        digest: What tells it from others of that name; empty for a built-in one under its own.
        source: Its source when the run began.
        failure_probability: As for `gas.solve`.
        options: The user's other keywords for `gas.solve`.
    """

    name: str
    schedule: Schedule
    digest: str
    source: str
    failure_probability: float
    options: dict[str, Any]

    def keywords(self) -> dict[str, Any]:
        """Return what `gas.solve` takes. Each worker loads a schedule's file for itself."""
        if isinstance(self.schedule, str) and _source(self.schedule) != self.source:
            raise InputError(f"{self.schedule} differs from the file that the run began with")
        return self.options | {
            "schedule": gas.schedules.load(self.schedule),
            "failure_probability": self.failure_probability,
        }

    @property
    def described_options(self) -> str:
        return " ".join(f"{name}={_describe(self.options[name])}" for name in sorted(self.options))


def methods_of(
    schedules: Schedules, failure_probability: float, options: Mapping[str, object] | None = None
) -> list[SearchMethod]:
    """Check the arguments, which are those of `collect_queries`, and return a method a schedule."""
    options = dict(options or {})
    _check_option_names(options)
    failure_probability = checked_probability(failure_probability, "failure_probability")
    methods = []
    for name, schedule in _named(schedules):
        gas.schedules.load(schedule)  # One that is unknown or broken fails here.
        source = _source(schedule)
        is_built_in = source == name
        digest = "" if is_built_in else digest_of(source, _behaviour(schedule))
        if isinstance(schedule, str) and names_a_file(schedule):
            schedule = with_absolute_path(schedule)
        method = SearchMethod(
            name=name,
            schedule=schedule,
            digest=digest,
            source=source,
            failure_probability=failure_probability,
            options=options,
        )
        methods.append(method)
    return methods


def _check_option_names(options: Mapping[str, object]) -> None:
    for name in _SET_BY_THE_SWEEP:
        if name in options:
            raise InputError(f"the sweep sets {name}, so it cannot be among the options")
    unknown = options.keys() - inspect.signature(gas.solve).parameters.keys()
    if unknown:
        raise InputError(f"gas.solve has no option {min(unknown)}")


def _named(schedules: Schedules) -> list[tuple[str, Schedule]]:
    """Pair each distinct schedule with its name in the results."""
    if isinstance(schedules, Mapping):
        return list(schedules.items())
    if isinstance(schedules, str) or callable(schedules):
        schedules = [schedules]
    distinct = list(dict.fromkeys(schedules))
    names = [schedule_name(schedule) for schedule in distinct]
    named: list[tuple[str, Schedule]] = []
    for name, schedule in zip(names, distinct, strict=True):
        if isinstance(schedule, str) and names.count(name) > 1:
            name = schedule  # Files of one name are told apart by their folders.
        named.append((name, schedule))
    return named


def schedule_name(schedule: object) -> str:
    if isinstance(schedule, str):
        return Path(schedule).name
    if isinstance(schedule, partial):
        arguments = [_describe(value) for value in schedule.args]
        arguments += [f"{name}={_describe(value)}" for name, value in schedule.keywords.items()]
        return f"{schedule_name(schedule.func)}({', '.join(arguments)})"
    return getattr(schedule, "__name__", type(schedule).__name__)


def _describe(value: object) -> str:
    """Write an option's value so that different values read differently."""
    if callable(value):
        return f"{schedule_name(value)} {digest_of(_source(value))}"
    if hasattr(value, "tolist"):  # NumPy would shorten a long array.
        return str(value.tolist())
    return str(value)


def _source(code: object) -> str:
    """Return a built-in's name, a file's content, or a function's text and the values it holds."""
    if isinstance(code, str):
        if not names_a_file(code):
            return code
        file, _, function = code.rpartition(":")
        return f"{function} {Path(file).read_bytes()!r}"
    if isinstance(code, partial):
        return schedule_name(code) + _source(code.func)
    if inspect.isfunction(code):
        return _function_source(code)
    return schedule_name(code) + repr(getattr(code, "__dict__", ""))


def _function_source(function: FunctionType) -> str:
    try:
        text = inspect.getsource(function)
    except OSError:  # It was typed at a prompt.
        text = function.__code__.co_code.hex()
    closure = inspect.getclosurevars(function)
    held = [
        function.__defaults__,
        function.__kwdefaults__,
        *function.__code__.co_consts,
        *closure.nonlocals.values(),
        *closure.globals.values(),
    ]
    # Other objects may show their address, which differs from run to run.
    plain = [value for value in held if isinstance(value, int | float | str | tuple | dict)]
    return text + repr(plain)


def _behaviour(schedule: Schedule) -> list[object]:
    """Run two small searches. Their rotations show an edit to code that the schedule imports."""
    outcomes: list[object] = []
    for size in _PROBE_BITS:
        ramp = gas.Polynomial({(bit,): 2**bit for bit in range(size)})
        try:
            result = gas.solve(ramp, schedule=schedule, seed=0, max_jobs=_PROBE_MEASUREMENTS)
        except InputError as error:
            # It may be written for other sizes than these. Its refusal is then what it does.
            outcomes.append(str(error))
        else:
            outcomes.append([step.rotations for step in result.trace])
    return outcomes
