"""From a plugin's name to its function, and from its arguments to a Problem."""

from __future__ import annotations

import copy
import functools
import importlib.util
import sys
import zlib
from collections.abc import Callable
from importlib.metadata import entry_points
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gas._errors import InputError

if TYPE_CHECKING:
    from gas._model.problem import Problem

_GROUP = "gas.problems"


def names() -> list[str]:
    """Return the names of the installed plugins, without importing any."""
    return sorted(entry_points(group=_GROUP).names)


def load(name: str) -> Callable[..., Problem]:
    """Return the plugin that an entry point's name, or ``path/to/file.py:function``, stands for."""
    path, colon, attribute = name.rpartition(":")
    try:
        function = (
            _from_file(Path(path), attribute)
            if colon and path.endswith(".py")
            else _installed(name)
        )
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"the plugin {name} is broken: {_describe(error)}") from error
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


def _from_file(path: Path, attribute: str) -> Any:
    if not path.is_file():
        raise InputError(f"there is no plugin file {path}")
    path = path.resolve()
    name = f"_gas_plugin_{zlib.crc32(bytes(path) + path.read_bytes()):x}"
    if name not in sys.modules:
        specification = importlib.util.spec_from_file_location(name, path)
        assert specification is not None and specification.loader is not None
        module = sys.modules[name] = importlib.util.module_from_spec(specification)
        if str(path.parent) not in sys.path:
            sys.path.append(str(path.parent))  # So that it can import the files beside it.
        try:
            specification.loader.exec_module(module)
        except BaseException:
            del sys.modules[name]
            raise
    if not hasattr(sys.modules[name], attribute):
        raise InputError(f"{path.name} has no function {attribute!r}")
    return getattr(sys.modules[name], attribute)


def _describe(error: BaseException) -> str:
    """Name an error and the author's last line in it, since no traceback is shown."""
    where, frame = "", error.__traceback__
    while frame is not None:
        if frame.tb_frame.f_globals.get("__name__", "").startswith("_gas_plugin_"):
            where = f" (line {frame.tb_lineno})"
        frame = frame.tb_next
    return f"{type(error).__name__}: {error}{where}"


def build(name: str, function: Callable[..., Any], arguments: dict[str, Any]) -> Problem:
    """Call a plugin. Whatever goes wrong is reported under its name."""
    from gas._model.problem import Problem

    try:
        problem = function(**arguments)
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"{name}: {error}") from error
    except (Exception, SystemExit) as error:
        raise InputError(f"the plugin {name} failed: {_describe(error)}") from error
    if not isinstance(problem, Problem):
        raise InputError(
            f"the plugin {name} returned a {type(problem).__name__}, not a gas.Problem"
        )
    if problem._decoder is not None:
        problem = copy.copy(problem)
        problem._decoder = _reporting(name, problem._decoder)
    return problem


def _reporting(name: str, decoder: Any) -> Callable[..., Any]:
    @functools.wraps(decoder)
    def decode(*arguments: Any, **options: Any) -> Any:
        try:
            return decoder(*arguments, **options)
        except Exception as error:
            raise InputError(f"the decoder of {name} failed: {_describe(error)}") from error

    return decode
