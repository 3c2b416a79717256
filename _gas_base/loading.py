"""A user's function, named as ``path/to/file.py:function``."""

from __future__ import annotations

import importlib.util
import sys
import traceback
import zlib
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

from _gas_base.errors import InputError

_MODULE_PREFIX = "_gas_plugin_"


def names_a_file(name: str) -> bool:
    file, _, _ = name.rpartition(":")
    return file.endswith(".py")


def function_in_file(name: str, what: str) -> Callable[..., Any]:
    """Import the file once, and return its function. ``what`` is its role, such as "schedule"."""
    file, _, attribute = name.rpartition(":")
    path = Path(file)
    if not path.is_file():
        raise InputError(f"there is no {what} file {path}")
    try:
        module = _imported(path.resolve())
    except (Exception, SystemExit) as error:
        raise InputError(f"the {what} {name} is broken: {describe(error)}") from error
    if not hasattr(module, attribute):
        raise InputError(f"{path.name} has no function {attribute!r}")
    function = getattr(module, attribute)
    if not callable(function):
        raise InputError(f"the {what} {name} is broken: it is not a function")
    return function


def _imported(path: Path) -> ModuleType:
    # The module is named for the file's path and content, so an edited file is imported anew.
    checksum = zlib.crc32(bytes(path) + path.read_bytes())
    name = f"{_MODULE_PREFIX}{checksum:x}"
    if name in sys.modules:
        return sys.modules[name]

    specification = importlib.util.spec_from_file_location(name, path)
    assert specification is not None and specification.loader is not None
    module = importlib.util.module_from_spec(specification)
    sys.modules[name] = module
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # So that it can import the files beside it.
    try:
        specification.loader.exec_module(module)
    except BaseException:
        del sys.modules[name]
        raise
    return sys.modules[name]


def describe(error: BaseException) -> str:
    """Name an error and the author's last line in it, since no traceback is shown."""
    where = ""
    for frame, line in traceback.walk_tb(error.__traceback__):
        if frame.f_globals.get("__name__", "").startswith(_MODULE_PREFIX):
            where = f" (line {line})"
    return f"{type(error).__name__}: {error}{where}"
