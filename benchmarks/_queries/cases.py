"""The problem instances that are measured."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import gas
from _gas_base.loading import names_a_file
from _gas_commands import flags
from benchmarks._sweep.task import seed_of

if TYPE_CHECKING:
    Plugin = str | Callable[..., gas.Problem]

_SIZES = {"codebook": (2, 4, 8), "detection": (2, 4, 6, 8, 10)}
_OTHER_SIZES = (6, 8, 10, 12, 14, 16)


@dataclass(frozen=True, eq=False)
class Case:
    """One instance: the ``number``-th of its size. A plugin travels to workers by its name."""

    label: str
    source: Plugin | gas.Problem
    size: int
    number: int
    arguments: dict[str, Any]

    def problem(self, **changes: object) -> gas.Problem:
        if isinstance(self.source, gas.Problem):
            return self.source
        return gas.plugins.build(self.source, **self.arguments | changes)


def varied(plugin: Plugin, function: Callable[..., object], vary: str | None) -> str:
    """Name the parameter that a plugin's sizes set."""
    vary = vary or ("codewords" if plugin == "codebook" else "size")
    if vary not in inspect.signature(function).parameters:
        raise gas.InputError(
            f"{name_of(plugin)} has no parameter {vary}; name one to sweep with --vary or vary="
        )
    return vary


def name_of(plugin: Plugin) -> str:
    if isinstance(plugin, str):
        return plugin.rpartition(":")[2] if names_a_file(plugin) else plugin
    return getattr(plugin, "__name__", "problem")


def cases_of(
    source: Plugin | gas.Problem,
    sizes: Iterable[int] | None = None,
    *,
    vary: str | None = None,
    arguments: Mapping[str, object] | None = None,
    label: str | None = None,
    instances: int = 1,
    seed: int = 0,
) -> list[Case]:
    """Return each size's instances. The first takes the seed itself, as ``gas run`` would."""
    if isinstance(source, gas.Problem):
        if sizes is not None or vary or arguments or instances > 1:
            raise gas.InputError(
                "a Problem is one instance of one size; for sizes, instances or arguments, give a "
                "function that builds it"
            )
        return [Case(label or "problem", source, source.size, 0, {})]
    if not isinstance(source, str) and not callable(source):
        raise gas.InputError(
            "the problem must be a gas.Problem, a plugin's name, file.py:function or a function, "
            f"got a {type(source).__name__}"
        )
    function = gas.plugins.load(source) if isinstance(source, str) else source
    name, vary, fixed = name_of(source), varied(source, function, vary), dict(arguments or {})
    parameters = inspect.signature(function).parameters
    if clash := fixed.keys() & {vary, "seed"}:
        raise gas.InputError(f"the sweep sets {min(clash)}, so it cannot be among the arguments")
    if instances > 1 and ("seed" not in parameters or vary == "seed"):
        raise gas.InputError(f"{name} has no parameter seed, so it has one instance of each size")
    if isinstance(source, str) and names_a_file(source):
        source = f"{Path(source.rpartition(':')[0]).resolve()}:{name}"
    label = label or " ".join([name, *(f"{key}={value}" for key, value in fixed.items())])
    seeds = [seed, *(seed_of(seed, number) % 2**32 for number in range(1, instances))]
    return [
        Case(label, source, size, number, flags.with_seed(function, fixed, own) | {vary: size})
        for size in dict.fromkeys(_SIZES.get(name, _OTHER_SIZES) if sizes is None else sizes)
        for number, own in enumerate(seeds)
    ]
