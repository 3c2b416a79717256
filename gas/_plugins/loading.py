"""From a plugin's name to its function, and from its arguments to a Problem."""

from __future__ import annotations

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
        return function_in_file(name, "plugin")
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
            f"unknown plugin {name!r}",
            advice=f"choose from {', '.join(names())}, or give path/to/file.py:function",
        )
    [entry] = found.values()
    return entry.load()


def resolved(plugin: str | Callable[..., Problem]) -> tuple[str, Callable[..., Problem]]:
    """Return a plugin's name and its function, given either."""
    if isinstance(plugin, str):
        return plugin, load(plugin)
    return getattr(plugin, "__name__", "given"), plugin


def build(plugin: str | Callable[..., Problem], /, **arguments: object) -> Problem:
    """Call a plugin, by its name or as a function. Any failure is an `InputError` that names it."""
    from gas._api.problem import Problem, binary_model_of, with_changes

    name, function = resolved(plugin)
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
    if decoder is None:
        return problem
    return with_changes(problem, decoder=_GuardedDecoder(name, decoder))


class _GuardedDecoder:
    """A plugin's decoder, whose failures become an `InputError` that names the plugin."""

    def __init__(self, plugin_name: str, decoder: Callable[..., Any]) -> None:
        self._plugin_name = plugin_name
        self.__wrapped__ = decoder  # By this name, inspect finds the decoder's own parameters.

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        try:
            return self.__wrapped__(*arguments, **options)
        except Exception as error:
            failure = describe(error)
            raise InputError(f"the decoder of {self._plugin_name} failed: {failure}") from error
