"""A user's function, named as ``path/to/file.py:function``."""

from __future__ import annotations

import importlib.util
import sys
import zlib
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

_MODULE_PREFIX = "_gas_plugin_"


def names_a_file(name: str) -> bool:
    return name.rpartition(":")[0].endswith(".py")


def function_in_file(name: str, what: str) -> Callable[..., Any]:
    """Import the file once, and return its function. ``what`` is its role, such as "schedule"."""
    file, _, attribute = name.rpartition(":")
    path = Path(file)
    if not path.is_file():
        raise ValueError(f"there is no {what} file {path}")
    try:
        module = _imported(path.resolve())
    except (Exception, SystemExit) as error:
        raise ValueError(f"the {what} {name} is broken: {describe(error)}") from error
    if not hasattr(module, attribute):
        raise ValueError(f"{path.name} has no function {attribute!r}")
    if not callable(function := getattr(module, attribute)):
        raise ValueError(f"the {what} {name} is broken: it is not a function")
    return function


def _imported(path: Path) -> ModuleType:
    name = f"{_MODULE_PREFIX}{zlib.crc32(bytes(path) + path.read_bytes()):x}"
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
    return sys.modules[name]


def describe(error: BaseException) -> str:
    """Name an error and the author's last line in it, since no traceback is shown."""
    where, frame = "", error.__traceback__
    while frame is not None:
        if frame.tb_frame.f_globals.get("__name__", "").startswith(_MODULE_PREFIX):
            where = f" (line {frame.tb_lineno})"
        frame = frame.tb_next
    return f"{type(error).__name__}: {error}{where}"
