"""From a plugin's name to its function, and from its arguments to a Problem."""

from __future__ import annotations

import functools
from collections.abc import Callable
from importlib.metadata import entry_points
from typing import TYPE_CHECKING, Any

from _gas_base.errors import InputError
from _gas_base.loading import describe, function_in_file, names_a_file

if TYPE_CHECKING:
    from gas._api.problem import Problem

_GROUP = "gas.problems"


def names() -> list[str]:
    """Return the names of the installed plugins, without importing any."""
    return sorted(entry_points(group=_GROUP).names)


def load(name: str) -> Callable[..., Problem]:
    """Return the plugin that an entry point's name, or ``path/to/file.py:function``, stands for."""
    if names_a_file(name):
        try:
            return function_in_file(name, "plugin")
        except ValueError as error:
            raise InputError(str(error)) from error
    try:
        function = _installed(name)
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"the plugin {name} is broken: {describe(error)}") from error
    if not callable(function):
        raise InputError(f"the plugin {name} is broken: it is not a function")
    return function


def _installed(name: str) -> Any:
    found = {entry.value: entry for entry in entry_points(group=_GROUP, name=name)}
    if len(found) > 1:
        raise InputError(f"the plugin name {name} is claimed by {' and '.join(sorted(found))}")
    if not found:
        raise InputError(
            f"unknown plugin {name!r}; choose from {', '.join(names())}, "
            "or give path/to/file.py:function"
        )
    return found.popitem()[1].load()


def build(plugin: str | Callable[..., Problem], /, **arguments: object) -> Problem:
    """Call a plugin, by its name or as a function. Any failure is an `InputError` that names it."""
    from gas._api.problem import Problem, binary_model_of, with_changes

    function = load(plugin) if isinstance(plugin, str) else plugin
    name = plugin if isinstance(plugin, str) else getattr(plugin, "__name__", "given")
    try:
        problem = function(**arguments)
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"{name}: {error}") from error
    except (Exception, SystemExit) as error:
        raise InputError(f"the plugin {name} failed: {describe(error)}") from error
    if not isinstance(problem, Problem):
        raise InputError(
            f"the plugin {name} returned a {type(problem).__name__}, not a gas.Problem"
        )
    decoder = binary_model_of(problem).decoder
    return problem if decoder is None else with_changes(problem, decoder=_reporting(name, decoder))


def _reporting(name: str, decoder: Any) -> Callable[..., Any]:
    @functools.wraps(decoder)
    def decode(*arguments: Any, **options: Any) -> Any:
        try:
            return decoder(*arguments, **options)
        except Exception as error:
            raise InputError(f"the decoder of {name} failed: {describe(error)}") from error

    return decode
