"""A check that plugin authors can run in their own tests."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable
from typing import Any

from _gas_base.errors import InputError
from _gas_commands.flags import RESERVED, add_flags, summary, with_seed
from gas._plugins.loading import build, load

_MAX_CANDIDATES = 1 << 26


def _require(condition: bool, message: str) -> None:
    if not condition:
        raise AssertionError(message)


def check(plugin: str | Callable[..., Any], /, **arguments: Any) -> None:
    """Check a plugin on a small instance, given by ``arguments``.

    It must have a docstring and parameters that work as flags. The same arguments must give the
    same Problem twice, and a search must agree with exhaustive search and decode its answer.

    Raises:
        AssertionError: With what is wrong.
    """
    from gas._api.exhaustive import exhaustive
    from gas._api.solve import solve

    try:
        function = load(plugin) if isinstance(plugin, str) else plugin
        name = plugin if isinstance(plugin, str) else getattr(plugin, "__name__", "given")
        _require(bool(summary(function)), f"{name} needs a docstring, which becomes its help")
        parser = argparse.ArgumentParser(add_help=False)
        for flag in RESERVED:
            parser.add_argument("--" + flag.replace("_", "-"))
        add_flags(parser, function, supplied=["seed"])
        arguments = with_seed(function, arguments, arguments.get("seed"))
        problem, again = (build(plugin, **arguments) for _ in range(2))
    except ValueError as error:
        raise AssertionError(str(error)) from error
    _require(
        problem.fingerprint == again.fingerprint,
        f"{name} gave two different problems for the same arguments; draw all randomness from seed",
    )
    _require(problem.candidates <= _MAX_CANDIDATES, "check an instance of at most 2^26 candidates")
    try:
        truth, found = exhaustive(problem), solve(problem, seed=0, failure_probability=1e-9)
    except InputError as error:
        raise AssertionError(str(error)) from error
    agree = found.status == truth.status and math.isclose(
        found.value or 0, truth.value or 0, abs_tol=truth.rounding_gap
    )
    _require(agree, f"the search found {found.value}, but exhaustive search {truth.value}")
