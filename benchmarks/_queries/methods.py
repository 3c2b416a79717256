"""How the searches are run, and what tells one way from another in a log."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Generator, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import gas
from _gas_base.loading import names_a_file
from benchmarks._sweep.task import seed_of

Schedule = str | Callable[..., Generator[int | range, bool, None]]

_SET_BY_THE_SWEEP = ("problem", "schedule", "failure_probability", "seed", "progress")
_PROBE_BITS = (6, 14)
_PROBE_MEASUREMENTS = 100


@dataclass(frozen=True)
class SearchMethod:
    """A schedule, with the other options of `gas.solve`. ``code`` is empty for a built-in one."""

    name: str
    schedule: Schedule
    code: str
    source: str
    failure_probability: float
    options: dict[str, Any]

    def keywords(self) -> dict[str, Any]:
        """Return what `gas.solve` takes. Each worker loads a schedule's file for itself."""
        if isinstance(self.schedule, str) and _source(self.schedule) != self.source:
            raise gas.InputError(f"{self.schedule} differs from the file that the run began with")
        schedule = gas.schedules.load(self.schedule)
        return self.options | {
            "schedule": schedule,
            "failure_probability": self.failure_probability,
        }

    @property
    def described_options(self) -> str:
        return " ".join(f"{name}={_text(self.options[name])}" for name in sorted(self.options))


def methods_of(
    schedules: Schedule | Iterable[Schedule] | Mapping[str, Schedule],
    failure_probability: float,
    options: Mapping[str, object] | None = None,
) -> list[SearchMethod]:
    options = dict(options or {})
    if clash := [name for name in _SET_BY_THE_SWEEP if name in options]:
        raise gas.InputError(f"the sweep sets {clash[0]}, so it cannot be among the options")
    if unknown := options.keys() - inspect.signature(gas.solve).parameters.keys():
        raise gas.InputError(f"gas.solve has no option {min(unknown)}")
    gas.solve(0, failure_probability=failure_probability)
    if isinstance(schedules, Mapping):
        named = list(schedules.items())
    else:
        listed = [schedules] if isinstance(schedules, str) or callable(schedules) else schedules
        asked = list(dict.fromkeys(listed))
        names = [name_of(schedule) for schedule in asked]
        named = [
            (one if isinstance(one, str) and names.count(name) > 1 else name, one)
            for name, one in zip(names, asked, strict=True)
        ]
    methods = []
    for name, schedule in named:
        gas.schedules.load(schedule)
        source = _source(schedule)
        code = "" if source == name else f"x{seed_of(source, _behaviour(schedule)):016x}"
        if isinstance(schedule, str) and names_a_file(schedule):
            file, _, function = schedule.rpartition(":")
            schedule = f"{Path(file).resolve()}:{function}"
        methods.append(
            SearchMethod(name, schedule, code, source, float(failure_probability), options)
        )
    return methods


def name_of(schedule: object) -> str:
    if isinstance(schedule, str):
        return Path(schedule).name
    if isinstance(schedule, partial):
        given = [*map(_text, schedule.args)]
        given += [f"{name}={_text(value)}" for name, value in schedule.keywords.items()]
        return f"{name_of(schedule.func)}({', '.join(given)})"
    return getattr(schedule, "__name__", type(schedule).__name__)


def _text(value: object) -> str:
    if callable(value):
        return f"{name_of(value)} x{seed_of(_source(value)):016x}"
    return str(value.tolist() if hasattr(value, "tolist") else value)


def _source(code: Any) -> str:
    """Return a built-in's name, a file's content, or a function's text and the values it holds."""
    if isinstance(code, str):
        file, _, function = code.rpartition(":")
        return f"{function} {Path(file).read_bytes()!r}" if names_a_file(code) else code
    if isinstance(code, partial):
        return name_of(code) + _source(code.func)
    if not inspect.isfunction(code):
        return name_of(code) + repr(getattr(code, "__dict__", ""))
    text, held = code.__code__.co_code.hex(), inspect.getclosurevars(code)
    with suppress(OSError):
        text = inspect.getsource(code)
    values = [code.__defaults__, code.__kwdefaults__, *code.__code__.co_consts]
    values += [*held.nonlocals.values(), *held.globals.values()]
    return text + repr([v for v in values if isinstance(v, int | float | str | tuple | dict)])


def _behaviour(schedule: Schedule) -> list[object]:
    """Run two small searches. Their rotations show an edit to code that the schedule imports."""
    seen: list[object] = []
    for size in _PROBE_BITS:
        ramp = gas.Polynomial({(bit,): 2**bit for bit in range(size)})
        try:
            result = gas.solve(ramp, schedule=schedule, seed=0, max_jobs=_PROBE_MEASUREMENTS)
            seen.append([step.rotations for step in result.trace])
        except gas.InputError as error:  # It may be written for other sizes than these.
            seen.append(str(error))
    return seen
