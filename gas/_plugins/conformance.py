"""A check that plugin authors can run in their own tests."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from _gas_commands.options import flag_of
from _gas_commands.plugin_flags import RESERVED, add_flags, summary, with_seed
from gas._plugins.loading import build, resolved

if TYPE_CHECKING:
    from gas._api.problem import Problem

# Arbitrary: a pass over this many takes about a second, which suits an author's test.
_MAX_CANDIDATES = 1 << 26
# Arbitrary: so small that a right plugin never fails by chance.
_FAILURE_PROBABILITY = 1e-9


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
    try:
        name, function = resolved(plugin)
        _check_flags(name, function)
        arguments = with_seed(function, arguments, arguments.get("seed"))
        problem = build(plugin, **arguments)
        again = build(plugin, **arguments)
        _require(
            problem.fingerprint == again.fingerprint,
            f"{name} gave two different problems for the same arguments; "
            "draw all randomness from seed",
        )
        _check_search(problem)
    except ValueError as error:
        raise AssertionError(str(error)) from error


def _check_flags(name: str, function: Callable[..., Any]) -> None:
    _require(bool(summary(function)), f"{name} needs a docstring, which becomes its help")
    parser = argparse.ArgumentParser(add_help=False)
    for reserved in RESERVED:
        parser.add_argument(flag_of(reserved))
    add_flags(parser, function, supplied=["seed"])


def _check_search(problem: Problem) -> None:
    from gas._api.exhaustive import exhaustive
    from gas._api.solve import solve

    _require(problem.candidates <= _MAX_CANDIDATES, "check an instance of at most 2^26 candidates")
    truth = exhaustive(problem)
    found = solve(problem, seed=0, failure_probability=_FAILURE_PROBABILITY)
    same_value = math.isclose(found.value or 0, truth.value or 0, abs_tol=truth.rounding_gap)
    _require(
        found.status == truth.status and same_value,
        f"the search found {found.value}, but exhaustive search {truth.value}",
    )
