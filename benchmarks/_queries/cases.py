"""The problem instances that are measured."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import gas
from _gas_base.errors import InputError
from _gas_base.loading import names_a_file
from _gas_commands import plugin_flags
from benchmarks._sweep.task import seed_of

if TYPE_CHECKING:
    Plugin = str | Callable[..., gas.Problem]

# The sizes that are swept if none are given. Arbitrary: each takes seconds.
_DEFAULT_SIZES = (6, 8, 10, 12, 14, 16)
_DEFAULT_SIZES_BY_PLUGIN = {"codebook": (2, 4, 8), "detection": (2, 4, 6, 8, 10)}
# A plugin may hand its seed to NumPy's RandomState, which takes only 32 bits.
_SEED_RANGE = 2**32


@dataclass(frozen=True, eq=False, kw_only=True)
class Case:
    """One instance of a problem.

    Attributes:
        label: The problem's name in the results.
        source: A Problem, or the plugin that builds it. A plugin travels to workers by its name.
        size: The value of the parameter that is varied.
        number: Which of the instances of its size it is, from 0.
        arguments: All of the plugin's arguments, the size and the seed included.
    """

    label: str
    source: Plugin | gas.Problem
    size: int
    number: int
    arguments: dict[str, Any]

    def problem(self, **changes: object) -> gas.Problem:
        """Build the problem, with any ``changes`` to the plugin's arguments."""
        if isinstance(self.source, gas.Problem):
            return self.source
        return gas.plugins.build(self.source, **(self.arguments | changes))


def plugin_name(plugin: Plugin) -> str:
    if not isinstance(plugin, str):
        return getattr(plugin, "__name__", "problem")
    if names_a_file(plugin):
        return plugin.rpartition(":")[2]
    return plugin


def varied_parameter(plugin: Plugin, function: Callable[..., object], vary: str | None) -> str:
    """Name the parameter that a plugin's sizes set."""
    if not vary:
        vary = "codewords" if plugin == "codebook" else "size"
    if vary not in inspect.signature(function).parameters:
        raise InputError(
            f"{plugin_name(plugin)} has no parameter {vary}",
            advice="name one to sweep with --vary or vary=",
        )
    return vary


def with_absolute_path(name: str) -> str:
    """Return ``file.py:function`` as a worker in another folder can find it."""
    file, _, function = name.rpartition(":")
    return f"{Path(file).resolve()}:{function}"


def cases_of(
    source: Plugin | gas.Problem,
    sizes: Iterable[int] | None,
    *,
    instances: int,
    seed: int,
    vary: str | None = None,
    arguments: Mapping[str, object] | None = None,
    label: str | None = None,
) -> list[Case]:
    """Return each size's instances. The arguments are those of `collect_queries`."""
    if isinstance(source, gas.Problem):
        if sizes is not None or vary or arguments or instances > 1:
            raise InputError(
                "a Problem is one instance of one size",
                advice="for sizes, instances or arguments, give a function that builds it",
            )
        label = label or "problem"
        return [Case(label=label, source=source, size=source.size, number=0, arguments={})]

    function = _function_of(source)
    name = plugin_name(source)
    vary = varied_parameter(source, function, vary)
    fixed = dict(arguments or {})
    clashes = fixed.keys() & {vary, "seed"}
    if clashes:
        raise InputError(f"the sweep sets {min(clashes)}, so it cannot be among the arguments")
    is_seeded = "seed" in inspect.signature(function).parameters and vary != "seed"
    if instances > 1 and not is_seeded:
        raise InputError(f"{name} has no parameter seed, so it has one instance of each size")

    if isinstance(source, str) and names_a_file(source):
        source = with_absolute_path(source)
    if not label:
        label = " ".join([name, *(f"{key}={value}" for key, value in fixed.items())])
    if sizes is None:
        sizes = _DEFAULT_SIZES_BY_PLUGIN.get(name, _DEFAULT_SIZES)
    cases = []
    for size in dict.fromkeys(sizes):
        for number in range(instances):
            given = plugin_flags.with_seed(function, fixed, _instance_seed(seed, number)) | {
                vary: size
            }
            case = Case(label=label, source=source, size=size, number=number, arguments=given)
            cases.append(case)
    return cases


def _function_of(plugin: Plugin) -> Callable[..., gas.Problem]:
    if isinstance(plugin, str):
        return gas.plugins.load(plugin)
    if not callable(plugin):
        raise InputError(
            "the problem must be a gas.Problem, a plugin's name, file.py:function or a function, "
            f"got a {type(plugin).__name__}"
        )
    return plugin


def _instance_seed(seed: int, number: int) -> int:
    """The first instance takes the seed itself, so it is the one that ``gas run`` would build."""
    if number == 0:
        return seed
    return seed_of(seed, number) % _SEED_RANGE
