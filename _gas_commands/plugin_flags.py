"""A plugin's signature and docstring, as command-line flags."""

from __future__ import annotations

import argparse
import inspect
import re
import types
import typing
from collections.abc import Callable, Sequence
from enum import Enum
from pathlib import Path
from typing import Any

from _gas_base.errors import InputError
from _gas_commands.options import flag_of

_SCALARS = (int, float, str, Path)
# Sets a plugin's arguments apart from the command's own, among those that argparse has parsed.
_PREFIX = "plugin."
# How a docstring describes a parameter, in each of the usual styles.
_DESCRIPTIONS = (
    r"^(?P<indent> +)(?P<name>\w+)(?: \(.*?\))?: (?P<text>.+(?:\n(?P=indent) +.+)*)",  # Google
    r"^:param (?:\S+ )?(?P<name>\w+): (?P<text>.+(?:\n +.+)*)",  # Sphinx
    r"^(?P<name>\w+)(?: : .*)?\n(?P<text> +.+(?:\n +.+)*)",  # NumPy
)
RESERVED = frozenset(
    "backend construction encoding exhaustive failure_probability gates help json max_queries out "
    "part plot precision problem redraw rotations schedule scheduler sizes threshold trials "
    "value_qubits vary workers".split()
)
"""Flags that no plugin may take. Any other flag of a command gives way to a plugin's parameter,
so that adding one never breaks a plugin."""


def summary(function: Callable[..., Any]) -> str:
    """Return the docstring's first paragraph, on one line."""
    docstring = inspect.getdoc(function) or ""
    first_paragraph, _, _ = docstring.partition("\n\n")
    return _on_one_line(first_paragraph)


def _on_one_line(text: str) -> str:
    return " ".join(text.split())


def _descriptions(function: Callable[..., Any]) -> dict[str, str]:
    """Find each parameter's description, in the Google, Sphinx or NumPy style."""
    docstring = inspect.getdoc(function) or ""
    descriptions = {}
    for pattern in _DESCRIPTIONS:
        for match in re.finditer(pattern, docstring, re.MULTILINE):
            descriptions[match["name"]] = _on_one_line(match["text"])
    return descriptions


def _annotation(function: Callable[..., Any], parameter: inspect.Parameter) -> Any:
    if parameter.annotation is parameter.empty:
        return type(parameter.default)
    # One at a time, since a parameter meant for Python alone may name a type that is not imported.
    holder = types.SimpleNamespace(__annotations__={"value": parameter.annotation})
    try:
        namespace = getattr(inspect.unwrap(function), "__globals__", {})
        return typing.get_type_hints(holder, namespace)["value"]
    except (NameError, AttributeError, TypeError, SyntaxError):
        return None


def _choice(options: dict[str, Any]) -> dict[str, Any]:
    def choose(text: str) -> Any:
        if text not in options:
            raise argparse.ArgumentTypeError(f"choose from {', '.join(options)}; got {text!r}")
        return options[text]

    return {"type": choose, "metavar": "{" + ",".join(options) + "}"}


def _parsing(annotation: Any) -> dict[str, Any] | None:
    """Return argparse's options for a type, or None if it cannot be typed on a command line."""
    origin = typing.get_origin(annotation)
    inner = typing.get_args(annotation)
    if annotation is bool:
        return {"action": argparse.BooleanOptionalAction}
    if annotation in _SCALARS:
        return {"type": annotation, "metavar": annotation.__name__.upper()}
    if origin is typing.Literal:
        return _choice({str(value): value for value in inner})
    if inspect.isclass(annotation) and issubclass(annotation, Enum):
        return _choice({member.name.lower(): member for member in annotation})
    if origin in (typing.Union, types.UnionType):
        return _parsing_of_union(inner)
    if origin in (list, tuple, Sequence) and inner and inner[0] in _SCALARS:
        return {"type": inner[0], "metavar": inner[0].__name__.upper(), "nargs": "+"}
    return None


def _parsing_of_union(members: tuple[Any, ...]) -> dict[str, Any] | None:
    """Take the first member that can be typed, but a float rather than an int."""
    if float in members and int in members:
        return _parsing(float)
    for member in members:
        options = _parsing(member)
        if options is not None:
            return options
    return None


def add_flags(
    parser: argparse.ArgumentParser,
    function: Callable[..., Any],
    *,
    supplied: Sequence[str] = (),
    optional: bool = False,
) -> None:
    """Give a parser one flag for each parameter, except those that the command ``supplied``.

    With ``optional``, no flag is required.

    Raises:
        InputError: A required parameter cannot be a flag, or takes the name of another flag.
    """
    group = parser.add_argument_group("problem", conflict_handler="resolve")
    built_in = {action.dest: action.default for action in parser._actions}
    descriptions = _descriptions(function)
    for name, parameter in inspect.signature(function).parameters.items():
        if name in supplied or parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL):
            continue
        required = parameter.default is parameter.empty
        options = _parsing(_annotation(function, parameter))
        if options is None or parameter.kind is parameter.POSITIONAL_ONLY:
            if required:
                raise InputError(
                    f"the plugin's parameter {name} needs a default, or a keyword with the type "
                    "int, float, str, bool, Path, a Literal, an Enum or a list"
                )
            continue
        text = descriptions.get(name, "")
        if not required and parameter.default is not None:
            text += f" (default: {parameter.default})"
        if name in built_in:
            if name in RESERVED:
                raise InputError(f"the plugin's parameter {name} clashes with a built-in flag")
            parser.set_defaults(**{name: built_in[name]})
        group.add_argument(
            flag_of(name),
            dest=_PREFIX + name,
            required=required and not optional,
            default=argparse.SUPPRESS,
            help=text.replace("%", "%%").strip(),
            **options,
        )


def arguments_from(namespace: argparse.Namespace) -> dict[str, Any]:
    """Return the plugin's arguments among those that a parser found."""
    return {
        name.removeprefix(_PREFIX): value
        for name, value in vars(namespace).items()
        if name.startswith(_PREFIX)
    }


def with_seed(
    function: Callable[..., Any], arguments: dict[str, Any], seed: int | None
) -> dict[str, Any]:
    """One --seed serves both the search and a plugin that takes a seed."""
    parameter = inspect.signature(function).parameters.get("seed")
    if parameter is None:
        return arguments
    if seed is not None:
        return arguments | {"seed": seed}
    if parameter.default is parameter.empty:
        return arguments | {"seed": 0}
    return arguments
